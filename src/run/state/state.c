#include "run/state/state.h"

#include "base/array.h"
#include "run/system.h"

#include <dirent.h>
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

static bool is_running(int fd)
{
    bool running = flock(fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    flock(fd, LOCK_UN);
    return running;
}

#define NAME_SIZE 64

static const char *journal_name(char name[NAME_SIZE], struct shard shard)
{
    snprintf(name, NAME_SIZE, "shard-%" PRIu32 "-of-%" PRIu32, shard.index, shard.count);
    return name;
}

static bool open_journal(struct state *state, const char *name, int flags,
                         struct journal_reader *reader, struct failure *failure)
{
    struct stat status;
    if (!ARRAY_RESERVE(state->fds, state->fd_capacity, state->fd_count + 1))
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

/* Like journal_next, but a frame of another job is an error. */
static enum journal_step next_frame(struct state *state, struct journal_reader *reader,
                                    const struct plan *plan, struct frame *frame,
                                    struct failure *failure)
{
    enum journal_step step = journal_next(reader, frame);
    if (step == JOURNAL_ERROR)
        fail_system(failure, "read", state->folder.path);
    if (step == JOURNAL_FRAME &&
        (frame->job != state->job_file.checksum || frame->unit >= plan->count)) {
        state->foreign = true;
        fail(failure,
             "%.800s holds units of a run with another discriminant, bound, filter or number "
             "of shards; move it out of the folder",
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

/* One pass over every journal. With no sorter, it only makes sure that they are of this job.
 *
 * A stray is a frame in the journal of another shard, as after a copy to the wrong name. No rerun
 * removes it, so it is no repeat: a second pass takes it if its unit is still lacking. */
struct reading {
    const struct plan *plan;
    uint32_t shards;
    struct sorter *sorter;
    enum shard_status *statuses;
    bool strays;
};

/* The shard whose journal has that name, or 0. */
static uint32_t owner_of(const char *name, uint32_t shards)
{
    char proper[NAME_SIZE];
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
    if (!open_journal(state, name, O_RDONLY, &reader, failure))
        return false;
    if (reading->statuses && owner && is_running(reader.fd))
        reading->statuses[owner] = SHARD_RUNNING;
    while ((step = next_frame(state, &reader, reading->plan, &frame, failure)) == JOURNAL_FRAME) {
        uint32_t shard = shard_of(frame.unit, reading->shards);
        bool stray = owner && owner != shard;
        if (!reading->sorter || stray != reading->strays || (stray && state->done[frame.unit]))
            continue;
        if (state->done[frame.unit])
            return fail(failure,
                        "%.700s repeats a unit of shard %" PRIu32 "/%" PRIu32
                        "; remove the copy, or rerun that shard if the file is its own",
                        state->folder.path, shard, reading->shards);
        if (!take_stored_frame(state, reader.fd, &frame, reading->sorter, failure))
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

/* Takes the shard's own units. Damage and repeats are blanked, and a torn end is cut off. */
static bool mend_journal(struct state *state, struct journal_reader *reader, struct shard shard,
                         const struct plan *plan, struct sorter *sorter, struct failure *failure)
{
    struct frame frame;
    enum journal_step step;
    while ((step = next_frame(state, reader, plan, &frame, failure)) == JOURNAL_FRAME) {
        bool repeat = state->done[frame.unit];
        if (!journal_blank(reader->fd, state->end, repeat ? reader->offset : frame.offset))
            return fail_system(failure, "write", state->folder.path);
        state->end = reader->offset;
        if (!repeat && shard_of(frame.unit, shard.count) == shard.index &&
            !take_stored_frame(state, reader->fd, &frame, sorter, failure))
            return false;
    }
    state->damaged = reader->damaged;
    if (step == JOURNAL_END && state->end < reader->size &&
        ftruncate(reader->fd, (off_t)state->end) != 0)
        return fail_system(failure, "write", state->folder.path);
    return step == JOURNAL_END;
}

static bool make_plan(struct state *state, const struct job *job, struct plan *plan,
                      struct failure *failure)
{
    free(plan->units);
    free(state->done);
    state->done = plan_make(plan, job) ? calloc(plan->count + 1, sizeof *state->done) : NULL;
    if (state->done)
        job_file_compose(&state->job_file, job, plan);
    else
        fail_memory(failure);
    return state->done;
}

/* Every frame names its job, so a lost job file can be written again if none disagrees. The same
 * question may have been stored as a window, as a whole table, or in format 1. */
static bool write_job_file(struct state *state, struct job *job, struct plan *plan,
                           struct failure *failure)
{
    struct job ways[3] = {*job, *job, *job};
    ways[1].params.from = job->params.from ? 0 : job->from;
    size_t count = job_to_format_1(&ways[2]) ? 3 : 2;
    for (size_t i = 0; i < count; i++) {
        *job = ways[i];
        state->foreign = false;
        if (!make_plan(state, job, plan, failure))
            return false;
        if (read_journals(state, &(struct reading){plan, job->shard.count, NULL, NULL, false},
                          failure))
            return folder_claim(&state->folder, &state->job_file, failure);
        if (!state->foreign)
            return false;
        while (state->fd_count)
            close(state->fds[--state->fd_count]);
    }
    return false;
}

bool state_resume(struct state *state, const char *folder, struct job *job, struct plan *plan,
                  struct sorter *sorter, struct failure *failure)
{
    struct job_file stored;
    struct job stored_job;
    enum job_file_status status = JOB_FILE_DAMAGED;
    state->folder.name = folder;
    state->synced_at = wall_seconds();
    if (!folder_make(&state->folder, failure) ||
        !folder_load_job(&state->folder, &stored, &stored_job, &status, failure))
        return false;
    if (status == JOB_FILE_GOOD ? !job_adopt(job, &stored_job, folder, failure) ||
                                      !make_plan(state, job, plan, failure) ||
                                      !job_file_match(&stored, &state->job_file, folder, failure)
                                : !write_job_file(state, job, plan, failure))
        return false;
    char name[NAME_SIZE];
    struct journal_reader reader = {.fd = -1};
    return open_journal(state, journal_name(name, job->shard), O_RDWR | O_CREAT, &reader,
                        failure) &&
           (sync_folder(folder) || fail_system(failure, "write", folder)) &&
           mend_journal(state, &reader, job->shard, plan, sorter, failure);
}

bool state_sync(struct state *state, struct failure *failure)
{
    state->synced_at = wall_seconds();
    return sync_data(state->fds[0]) || fail_system(failure, "write", state->folder.path);
}

bool state_record(struct state *state, size_t unit, const struct batch *batch, double cpu_seconds,
                  struct sorter *sorter, struct failure *failure)
{
    struct frame frame = {state->job_file.checksum, unit, (uint64_t)(cpu_seconds * 1e6),
                          batch->size, state->end};
    if (!journal_write(state->fds[0], &frame, batch->bytes))
        return fail_system(failure, "write", state->folder.path);
    state->end += FRAME_HEADER_SIZE + frame.size;
    return take_frame(state, state->fds[0], &frame, sorter, failure) &&
           (wall_seconds() < state->synced_at + SYNC_SECONDS || state_sync(state, failure));
}

bool state_read_job(struct state *state, const char *folder, struct job *job, struct plan *plan,
                    struct failure *failure)
{
    struct job_file stored;
    enum job_file_status status = JOB_FILE_DAMAGED;
    state->folder.name = folder;
    if (access(folder, R_OK) != 0)
        return fail_system(failure, "read", folder);
    if (!folder_load_job(&state->folder, &stored, job, &status, failure))
        return false;
    if (status != JOB_FILE_GOOD)
        return fail(failure, "%.800s is missing or damaged; rerun any shard to write it again",
                    state->folder.path);
    return make_plan(state, job, plan, failure) &&
           job_file_match(&stored, &state->job_file, folder, failure);
}

bool state_gather(struct state *state, const struct job *job, const struct plan *plan,
                  struct sorter *sorter, enum shard_status *statuses, struct failure *failure)
{
    struct reading reading = {plan, job->shard.count, sorter, statuses, false};
    if (!read_journals(state, &reading, failure))
        return false;
    reading.strays = true;
    if (state->stored_units < plan->count && !read_journals(state, &reading, failure))
        return false;
    for (size_t unit = 0; unit < plan->count; unit++) {
        enum shard_status *status = &statuses[shard_of(unit, job->shard.count)];
        if (!state->done[unit] && *status != SHARD_RUNNING)
            *status = SHARD_LACKING;
    }
    return true;
}

void state_close(struct state *state)
{
    while (state->fd_count)
        close(state->fds[--state->fd_count]);
    free(state->fds);
    free(state->done);
}
