#include "run/state/state.h"

#include "base/array.h"
#include "run/system.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* A kill loses nothing that was written; this bounds what a power cut loses. */
#define SYNC_SECONDS 10

/* A merge holds a shared lock for a moment, to see whether the shard is running. */
static bool lock_journal(int fd)
{
    for (uint32_t tries = 0; tries < 20; tries++) {
        if (flock(fd, LOCK_EX | LOCK_NB) == 0)
            return true;
        if (errno != EWOULDBLOCK)
            return false;
        nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL);
    }
    return false;
}

const char *journal_name(char name[JOURNAL_NAME_SIZE], struct shard shard)
{
    snprintf(name, JOURNAL_NAME_SIZE, "shard-%" PRIu32 "-of-%" PRIu32, shard.index, shard.count);
    return name;
}

bool state_open_journal(struct state *state, const char *name, int flags,
                        struct journal_reader *reader, struct failure *failure)
{
    struct stat status;
    if (!state->done)
        state->done = calloc(state->units + 1, sizeof *state->done);
    if (!state->done || !ARRAY_RESERVE(state->fds, state->fd_capacity, state->fd_count + 1))
        return fail_memory(failure);
    if (!folder_name_file(&state->folder, name, failure))
        return false;
    int fd = open(state->folder.path, flags | O_NONBLOCK | O_CLOEXEC, 0666);
    if (fd < 0)
        return fail_system(failure, "open", state->folder.path);
    state->fds[state->fd_count++] = fd;
    if (flags != O_RDONLY && !lock_journal(fd))
        return errno == EWOULDBLOCK
                   ? fail(failure, "%.800s is locked by another run of alpsp-tabulate",
                          state->folder.path)
                   : fail_system(failure, "lock", state->folder.path);
    if (fstat(fd, &status) != 0)
        return fail_system(failure, "read", state->folder.path);
    *reader = (struct journal_reader){.fd = fd, .size = (uint64_t)status.st_size};
    return true;
}

enum journal_step state_next_frame(struct state *state, struct journal_reader *reader,
                                   struct frame *frame, struct failure *failure)
{
    enum journal_step step = journal_next(reader, frame);
    if (step == JOURNAL_ERROR)
        fail_system(failure, "read", state->folder.path);
    if (step == JOURNAL_FRAME && (frame->job != state->job || frame->unit >= state->units)) {
        state->foreign = true;
        fail(failure,
             "%.800s holds units of a run with another discriminant, bound, filter or number "
             "of shards, or of a release that cut it otherwise; move it out of the folder",
             state->folder.path);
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

bool state_take_frame(struct state *state, int fd, const struct frame *frame, struct sorter *sorter,
                      struct failure *failure)
{
    state->stored_units++;
    state->stored_seconds += (double)frame->cpu_microseconds / 1e6;
    return take_frame(state, fd, frame, sorter, failure);
}

/* Takes the shard's own units. Damage and repeats are blanked, and a torn end is cut off. */
static bool mend_journal(struct state *state, struct journal_reader *reader, struct shard shard,
                         struct sorter *sorter, struct failure *failure)
{
    struct frame frame;
    enum journal_step step;
    while ((step = state_next_frame(state, reader, &frame, failure)) == JOURNAL_FRAME) {
        bool repeat = state->done[frame.unit];
        if (!journal_blank(reader->fd, state->end, repeat ? reader->offset : frame.offset))
            return fail_system(failure, "write", state->folder.path);
        state->end = reader->offset;
        if (!repeat && shard_of(frame.unit, shard.count) == shard.index &&
            !state_take_frame(state, reader->fd, &frame, sorter, failure))
            return false;
    }
    state->damaged = reader->damaged;
    if (step == JOURNAL_END && state->end < reader->size &&
        ftruncate(reader->fd, (off_t)state->end) != 0)
        return fail_system(failure, "write", state->folder.path);
    return step == JOURNAL_END;
}

bool state_resume(struct state *state, struct shard shard, struct sorter *sorter,
                  struct failure *failure)
{
    const char *folder = state->folder.name;
    char name[JOURNAL_NAME_SIZE];
    struct journal_reader reader = {.fd = -1};
    state->synced_at = wall_seconds();
    return state_open_journal(state, journal_name(name, shard), O_RDWR | O_CREAT, &reader,
                              failure) &&
           (sync_folder(folder) || fail_system(failure, "write", folder)) &&
           mend_journal(state, &reader, shard, sorter, failure);
}

bool state_sync(struct state *state, struct failure *failure)
{
    state->synced_at = wall_seconds();
    return sync_data(state->fds[0]) || fail_system(failure, "write", state->folder.path);
}

bool state_record(struct state *state, size_t unit, const struct batch *batch, double cpu_seconds,
                  struct sorter *sorter, struct failure *failure)
{
    struct frame frame = {state->job, unit, (uint64_t)(cpu_seconds * 1e6), batch->size, state->end};
    if (!journal_write(state->fds[0], &frame, batch->bytes))
        return fail_system(failure, "write", state->folder.path);
    state->end += FRAME_HEADER_SIZE + frame.size;
    return take_frame(state, state->fds[0], &frame, sorter, failure) &&
           (wall_seconds() < state->synced_at + SYNC_SECONDS || state_sync(state, failure));
}

void state_close(struct state *state)
{
    while (state->fd_count)
        close(state->fds[--state->fd_count]);
    free(state->fds);
    free(state->done);
    memset(&state->done, 0, sizeof *state - offsetof(struct state, done));
}
