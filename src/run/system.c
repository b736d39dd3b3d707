#include "run/system.h"

#include <errno.h>
#include <fcntl.h>
#include <time.h>
#include <unistd.h>

static double seconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double wall_seconds(void)
{
    return seconds(CLOCK_MONOTONIC);
}

double thread_cpu_seconds(void)
{
    return seconds(CLOCK_THREAD_CPUTIME_ID);
}

double process_cpu_seconds(void)
{
    return seconds(CLOCK_PROCESS_CPUTIME_ID);
}

size_t read_small_file(const char *path, char *text, size_t room)
{
    int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    ssize_t got = fd < 0 ? 0 : read(fd, text, room - 1);
    size_t size = got > 0 ? (size_t)got : 0;
    if (fd >= 0)
        close(fd);
    text[size] = '\0';
    return size;
}

/* On macOS, fsync only hands the bytes to the drive, which may hold them back. Not every file
 * system there has the stronger call. */
bool sync_data(int fd)
{
#ifdef F_FULLFSYNC
    if (fcntl(fd, F_FULLFSYNC) != -1)
        return true;
#endif
    return fsync(fd) == 0;
}

/* A folder that may be entered but not read, or that its file system cannot sync, is left alone. */
bool sync_folder(const char *path)
{
    int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return errno == EACCES;
    bool good = sync_data(fd) || errno == EINVAL || errno == ENOTSUP || errno == EBADF;
    close(fd);
    return good;
}

/* Adds a count of bytes moved to `done`, or returns false if the transfer cannot go on. */
static bool advance(size_t *done, ssize_t moved)
{
    if (moved == 0)
        errno = EIO;
    if (moved > 0)
        *done += (size_t)moved;
    return moved > 0 || errno == EINTR;
}

bool read_at(int fd, void *bytes, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;)
        if (!advance(&done, pread(fd, (char *)bytes + done, size - done, (off_t)(offset + done))))
            return false;
    return true;
}

bool write_at(int fd, const void *bytes, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;)
        if (!advance(&done,
                     pwrite(fd, (const char *)bytes + done, size - done, (off_t)(offset + done))))
            return false;
    return true;
}
