#include "run/state/state.h"

#include "arith/array.h"
#include "run/system.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

/* A kill loses nothing that was written; this bounds what a power cut loses. */
#define SYNC_SECONDS 10

static bool set_path(struct state *state, const char *name, struct failure *failure)
{
    if (snprintf(state->path, sizeof state->path, "%s/%s", state->folder, name) < PATH_MAX)
        return true;
    errno = ENAMETOOLONG;
    return fail_system(failure, "use", state->folder);
}

/* A missing file reads as an empty one. */
static bool load_job_file(struct state *state, struct job_file *file, struct job *job,
                          enum job_file_status *status, struct failure *failure)
{
    *file = (struct job_file){.checksum = 0};
    if (!set_path(state, "job", failure))
        return false;
    int fd = open(state->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    bool good = fd < 0 ? errno == ENOENT : read(fd, file->text, JOB_FILE_LIMIT) >= 0;
    if (!good)
        fail_system(failure, "read", state->path);
    if (fd >= 0)
        close(fd);
    *status = job_file_parse(file, job);
    if (good && *status == JOB_FILE_OTHER_VERSION)
        return fail(failure, "%.800s has a state format other than %d; it needs a later alpsp",
                    state->folder, STATE_VERSION);
    if (good && *status == JOB_FILE_DAMAGED && *file->text && !strstr(file->text, "alpsp-state") &&
        !strstr(file->text, "\nchecksum ") && strlen(file->text) > strlen("alpsp-state"))
        return fail(failure, "%.800s is not a file of alpsp; choose another folder", state->path);
    return good;
}

/* Shards may race to do this, and each renames a whole file into place. */
static bool store_job_file(struct state *state, struct failure *failure)
{
    char draft[PATH_MAX + 8];
    if (!set_path(state, "job", failure))
        return false;
    snprintf(draft, sizeof draft, "%s.XXXXXX", state->path);
    int fd = mkstemp(draft);
    struct stat folder;
    bool good = fd >= 0 && stat(state->folder, &folder) == 0 &&
                write_at(fd, state->job_file.text, strlen(state->job_file.text), 0) &&
                fsync(fd) == 0;
    if (good)
        fchmod(fd, folder.st_mode & 0666);
    good = good && rename(draft, state->path) == 0;
    if (!good) {
        fail_system(failure, "write", state->path);
        unlink(draft);
    }
    if (fd >= 0)
        close(fd);
    return good;
}

static bool open_journal(struct state *state, const char *name, int flags,
                         struct journal_reader *reader, struct failure *failure)
{
    struct stat status;
    if (!ARRAY_RESERVE(state->fds, state->fd_capacity, state->fd_count + 1))
        return fail_memory(failure);
    if (!set_path(state, name, failure))
        return false;
    int fd = open(state->path, flags | O_NONBLOCK | O_CLOEXEC, 0666);
    if (fd < 0)
        return fail_system(failure, "open", state->path);
    state->fds[state->fd_count++] = fd;
    if (flags != O_RDONLY && flock(fd, LOCK_EX | LOCK_NB) != 0)
        return errno == EWOULDBLOCK
                   ? fail(failure, "%.800s is locked by another run of alpsp-tabulate", state->path)
                   : fail_system(failure, "lock", state->path);
    if (fstat(fd, &status) != 0)
        return fail_system(failure, "read", state->path);
    *reader = (struct journal_reader){.fd = fd, .size = (uint64_t)status.st_size};
    return true;
}

/* Like journal_next, but a frame of another job is an error. */
static enum journal_step next_frame(struct state *state, struct journal_reader *reader,
                                    const struct plan *plan, struct frame *frame,
                                    struct failure *failure)
{
    enum journal_step step = journal_next(reader, frame);
    if (step == JOURNAL_ERROR)
        fail_system(failure, "read", state->path);
    if (step == JOURNAL_FRAME &&
        (frame->job != state->job_file.checksum || frame->unit >= plan->count)) {
        fail(failure,
             "%.800s holds units of a run with another discriminant, bound, filter or number "
             "of shards",
             state->path);
        return JOURNAL_ERROR;
    }
    return step;
}

static bool take_frame(struct state *state, int fd, const struct frame *frame,
                       struct sorter *sorter, struct failure *failure)
{
    state->done[frame->unit] = true;
    return sorter_add_extent(
        sorter, (struct extent){fd, frame->offset + FRAME_HEADER_SIZE, frame->size}, failure);
}

static bool take_stored_frame(struct state *state, int fd, const struct frame *frame,
                              struct sorter *sorter, struct failure *failure)
{
    state->stored_units++;
    state->stored_seconds += (double)frame->cpu_microseconds / 1e6;
    return take_frame(state, fd, frame, sorter, failure);
}

static int is_journal(const struct dirent *entry)
{
    return strncmp(entry->d_name, "shard-", 6) == 0;
}

/* Reads every journal of the folder. With no sorter, only makes sure that they are of this job. */
static bool read_journals(struct state *state, const struct plan *plan, uint32_t shards,
                          struct sorter *sorter, struct failure *failure)
{
    struct dirent **names;
    int count = scandir(state->folder, &names, is_journal, alphasort);
    if (count < 0)
        return fail_system(failure, "read", state->folder);
    enum journal_step step = JOURNAL_END;
    for (int i = 0; i < count && step == JOURNAL_END; i++) {
        struct journal_reader reader = {.fd = -1};
        struct frame frame;
        step = JOURNAL_ERROR;
        bool good = open_journal(state, names[i]->d_name, O_RDONLY, &reader, failure);
        while (good &&
               (step = next_frame(state, &reader, plan, &frame, failure)) == JOURNAL_FRAME) {
            if (sorter && state->done[frame.unit])
                good = fail(failure,
                            "%.700s repeats a unit of shard %" PRIu32 "/%" PRIu32
                            "; remove the copy, or rerun that shard if the file is its own",
                            state->path, shard_of(frame.unit, shards), shards);
            else if (sorter)
                good = take_stored_frame(state, reader.fd, &frame, sorter, failure);
        }
        if (sorter)
            state->damaged += reader.damaged;
        else if (state->fd_count)
            close(state->fds[--state->fd_count]);
    }
    for (int i = 0; i < count; i++)
        free(names[i]);
    free(names);
    return step == JOURNAL_END;
}

/* Takes the shard's own units. Damage and repeats are blanked, and a torn end is cut off. */
static bool mend_journal(struct state *state, struct journal_reader *reader, struct shard shard,
                         const struct plan *plan, struct sorter *sorter, struct failure *failure)
{
    struct frame frame;
    enum journal_step step;
    while ((step = next_frame(state, reader, plan, &frame, failure)) == JOURNAL_FRAME) {
        bool repeat = state->done[frame.unit];
        if (!journal_blank(reader->fd, state->end, repeat ? reader->offset : frame.offset))
            return fail_system(failure, "write", state->path);
        state->end = reader->offset;
        if (!repeat && shard_of(frame.unit, shard.count) == shard.index &&
            !take_stored_frame(state, reader->fd, &frame, sorter, failure))
            return false;
    }
    state->damaged = reader->damaged;
    if (step == JOURNAL_END && state->end < reader->size &&
        ftruncate(reader->fd, (off_t)state->end) != 0)
        return fail_system(failure, "write", state->path);
    return step == JOURNAL_END;
}

bool state_resume(struct state *state, const char *folder, const struct job *job,
                  const struct plan *plan, struct sorter *sorter, struct failure *failure)
{
    struct job_file stored;
    struct job stored_job;
    enum job_file_status status = JOB_FILE_DAMAGED;
    state->folder = folder;
    state->synced_at = wall_seconds();
    job_file_compose(&state->job_file, job, plan);
    if (!(state->done = calloc(plan->count + 1, sizeof *state->done)))
        return fail_memory(failure);
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return fail_system(failure, "make the folder", folder);
    if (!load_job_file(state, &stored, &stored_job, &status, failure))
        return false;
    /* Every frame names its job, so a lost job file can be written again if none disagrees. */
    if (status == JOB_FILE_GOOD ? !job_file_match(&stored, &state->job_file, folder, failure)
                                : !read_journals(state, plan, job->shard.count, NULL, failure) ||
                                      !store_job_file(state, failure))
        return false;
    char name[64];
    struct journal_reader reader = {.fd = -1};
    snprintf(name, sizeof name, "shard-%" PRIu32 "-of-%" PRIu32, job->shard.index,
             job->shard.count);
    return open_journal(state, name, O_RDWR | O_CREAT, &reader, failure) &&
           mend_journal(state, &reader, job->shard, plan, sorter, failure);
}

bool state_sync(struct state *state, struct failure *failure)
{
    state->synced_at = wall_seconds();
    return fdatasync(state->fds[0]) == 0 || fail_system(failure, "write", state->path);
}

bool state_record(struct state *state, size_t unit, const struct batch *batch, double cpu_seconds,
                  struct sorter *sorter, struct failure *failure)
{
    struct frame frame = {state->job_file.checksum, unit, (uint64_t)(cpu_seconds * 1e6),
                          batch->size, state->end};
    if (!journal_write(state->fds[0], &frame, batch->bytes))
        return fail_system(failure, "write", state->path);
    state->end += FRAME_HEADER_SIZE + frame.size;
    return take_frame(state, state->fds[0], &frame, sorter, failure) &&
           (wall_seconds() < state->synced_at + SYNC_SECONDS || state_sync(state, failure));
}

bool state_read_job(struct state *state, const char *folder, struct job *job, struct plan *plan,
                    struct failure *failure)
{
    struct job_file stored;
    enum job_file_status status = JOB_FILE_DAMAGED;
    state->folder = folder;
    if (access(folder, R_OK) != 0)
        return fail_system(failure, "read", folder);
    if (!load_job_file(state, &stored, job, &status, failure))
        return false;
    if (status != JOB_FILE_GOOD)
        return fail(failure, "%.800s is missing or damaged; rerun any shard to write it again",
                    state->path);
    if (!plan_make(plan, job) || !(state->done = calloc(plan->count + 1, sizeof *state->done)))
        return fail_memory(failure);
    job_file_compose(&state->job_file, job, plan);
    return job_file_match(&stored, &state->job_file, folder, failure);
}

bool state_gather(struct state *state, const struct job *job, const struct plan *plan,
                  struct sorter *sorter, bool *lacking, struct failure *failure)
{
    /* Every journal stays open until the merge is over. */
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
    if (!read_journals(state, plan, job->shard.count, sorter, failure))
        return false;
    for (size_t unit = 0; unit < plan->count; unit++)
        lacking[shard_of(unit, job->shard.count)] |= !state->done[unit];
    return true;
}

void state_close(struct state *state)
{
    while (state->fd_count)
        close(state->fds[--state->fd_count]);
    free(state->fds);
    free(state->done);
}
