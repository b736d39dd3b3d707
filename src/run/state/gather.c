/* Reads all journals of a folder, for a merge. */
#include "run/state/state.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

static bool is_running(int fd)
{
    bool running = flock(fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    flock(fd, LOCK_UN);
    return running;
}

static int is_journal(const struct dirent *entry)
{
    return strncmp(entry->d_name, "shard-", 6) == 0;
}

/* One pass over every journal. With no sorter, it only makes sure that they are of this job.
 *
 * A stray is a frame in the journal of another shard, as after a copy to the wrong name. No rerun
 * removes it, so it is no repeat: a second pass takes it if its unit is still lacking. */
struct reading {
    uint32_t shards;
    struct sorter *sorter;
    enum shard_status *statuses;
    bool strays;
};

/* The shard whose journal has that name, or 0. */
static uint32_t owner_of(const char *name, uint32_t shards)
{
    char proper[JOURNAL_NAME_SIZE];
    uint32_t index = (uint32_t)strtoul(name + strlen("shard-"), NULL, 10);
    return index <= shards && !strcmp(name, journal_name(proper, (struct shard){index, shards}))
               ? index
               : 0;
}

static bool read_journal(struct state *state, const struct reading *reading, const char *name,
                         struct failure *failure)
{
    struct journal_reader reader = {.fd = -1};
    struct frame frame;
    enum journal_step step;
    uint32_t owner = owner_of(name, reading->shards);
    uint64_t stored = state->stored_units;
    if (!state_open_journal(state, name, O_RDONLY, &reader, failure))
        return false;
    if (reading->statuses && owner && is_running(reader.fd))
        reading->statuses[owner] = SHARD_RUNNING;
    while ((step = state_next_frame(state, &reader, &frame, failure)) == JOURNAL_FRAME) {
        uint32_t shard = shard_of(frame.unit, reading->shards);
        bool stray = owner && owner != shard;
        if (!reading->sorter || stray != reading->strays || (stray && state->done[frame.unit]))
            continue;
        if (state->done[frame.unit])
            return fail(failure,
                        "%.700s repeats a unit of shard %" PRIu32 "/%" PRIu32
                        "; remove the copy, or rerun that shard if the file is its own",
                        state->folder.path, shard, reading->shards);
        if (!state_take_frame(state, reader.fd, &frame, reading->sorter, failure))
            return false;
    }
    if (stored == state->stored_units)
        close(state->fds[--state->fd_count]);
    return step == JOURNAL_END;
}

static bool read_journals(struct state *state, const struct reading *reading,
                          struct failure *failure)
{
    struct dirent **names;
    int count = scandir(state->folder.name, &names, is_journal, alphasort);
    if (count < 0)
        return fail_system(failure, "read", state->folder.name);
    bool good = true;
    for (int i = 0; i < count; i++) {
        good = good && read_journal(state, reading, names[i]->d_name, failure);
        free(names[i]);
    }
    free(names);
    return good;
}

bool state_inspect(struct state *state, uint32_t shards, struct failure *failure)
{
    return read_journals(state, &(struct reading){shards, NULL, NULL, false}, failure);
}

bool state_gather(struct state *state, struct sorter *sorter, enum shard_status *statuses,
                  struct failure *failure)
{
    struct reading reading = {state->folder.job.shard.count, sorter, statuses, false};
    state->job = state->folder.file.checksum;
    state->units = state->folder.job.units;
    if (!read_journals(state, &reading, failure))
        return false;
    reading.strays = true;
    if (state->stored_units < state->units && !read_journals(state, &reading, failure))
        return false;
    for (size_t unit = 0; unit < state->units; unit++) {
        enum shard_status *status = &statuses[shard_of(unit, reading.shards)];
        if (!(state->done && state->done[unit]) && *status != SHARD_RUNNING)
            *status = SHARD_LACKING;
    }
    return true;
}
