#include "run/state/folder.h"

#include "run/system.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

bool folder_name_file(struct folder *folder, const char *name, struct failure *failure)
{
    if (snprintf(folder->path, sizeof folder->path, "%s/%s", folder->name, name) < PATH_MAX)
        return true;
    errno = ENAMETOOLONG;
    return fail_system(failure, "use", folder->name);
}

bool folder_load(struct folder *folder, struct failure *failure)
{
    struct job_file *file = &folder->file;
    *file = (struct job_file){.checksum = 0};
    if (!folder_name_file(folder, "job", failure))
        return false;
    int fd = open(folder->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat facts;
    bool good = fd < 0
                    ? errno == ENOENT
                    : fstat(fd, &facts) == 0 &&
                          read_at(fd, file->text, (size_t)MIN_OF(facts.st_size, JOB_FILE_LIMIT), 0);
    if (!good)
        fail_system(failure, "read", folder->path);
    if (fd >= 0)
        close(fd);
    enum job_file_status status = job_file_parse(file, &folder->job);
    folder->has_job = good && status == JOB_FILE_GOOD;
    if (good && status == JOB_FILE_LATER)
        return fail(failure, "%.800s has a state format or a setting that needs a later alpsp",
                    folder->name);
    if (good && status == JOB_FILE_DAMAGED && *file->text && !strstr(file->text, "alpsp-state") &&
        !strstr(file->text, "\nchecksum ") && strlen(file->text) > strlen("alpsp-state"))
        return fail(failure, "%.800s is not a file of alpsp; choose another folder", folder->path);
    return good;
}

bool folder_make(struct folder *folder, struct failure *failure)
{
    if (mkdir(folder->name, 0777) != 0)
        return errno == EEXIST || fail_system(failure, "make the folder", folder->name);
    return folder_name_file(folder, "..", failure) &&
           (sync_folder(folder->path) || fail_system(failure, "write", folder->path));
}

/* A draft is whole before it gets its name. Unlike rename, link never replaces a file, so of two
 * jobs one wins even where the folder cannot be locked. */
static bool store_job(struct folder *folder, const struct job_file *file, bool replace,
                      struct failure *failure)
{
    char draft[PATH_MAX + 8];
    snprintf(draft, sizeof draft, "%s.XXXXXX", folder->path);
    int fd = mkstemp(draft);
    struct stat status;
    bool good = fd >= 0 && stat(folder->name, &status) == 0 &&
                write_at(fd, file->text, strlen(file->text), 0);
    if (good)
        fchmod(fd, status.st_mode & 0666);
    good = good && sync_data(fd) &&
           ((!replace && (link(draft, folder->path) == 0 || errno == EEXIST)) ||
            rename(draft, folder->path) == 0);
    if (!good)
        fail_system(failure, "write", folder->path);
    if (fd >= 0) {
        unlink(draft);
        close(fd);
    }
    return good && (sync_folder(folder->name) || fail_system(failure, "write", folder->name));
}

bool folder_claim(struct folder *folder, const struct job_file *file, struct failure *failure)
{
    int lock = open(folder->name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock >= 0)
        flock(lock, LOCK_EX);
    bool good = folder_load(folder, failure);
    /* First as if there were no file; then, if a damaged one is in the way, in its place. */
    for (uint32_t round = 0; good && !folder->has_job && round < 2; round++)
        good = store_job(folder, file, round, failure) && folder_load(folder, failure);
    if (lock >= 0)
        close(lock);
    return good && (folder->has_job ||
                    fail(failure, "%.800s is damaged as soon as it is written", folder->path));
}
