/* State folders: finished units on disk, so that a run can be resumed and shards can be merged.
 *
 * A folder has one job file, and one journal for each shard. Shards never write to each other's
 * files, so they can share a folder, or be copied into one. */
#ifndef ALPSP_RUN_STATE_H
#define ALPSP_RUN_STATE_H

#include "run/sorter.h"
#include "run/state/folder.h"
#include "run/state/journal.h"

/* {0} is closed. */
struct state {
    struct folder folder; /* its path is that of the journal opened last */
    struct job_file job_file;
    bool foreign; /* reading failed at a unit of another job, and not for an error of the system */
    bool *done;   /* by unit */
    int *fds;     /* the open journals; a resumed shard has just its own */
    size_t fd_count, fd_capacity;
    uint64_t end; /* of the good frames in that journal */
    double synced_at;
    uint64_t damaged;      /* bytes */
    uint64_t stored_units; /* found on opening */
    double stored_seconds; /* the CPU time that they took */
};

/* Opens or makes the folder, locks the shard's journal, mends it, and gives the sorter its units.
 * The job takes the folder's format, and gets its plan, which starts as {0}.
 */
bool state_resume(struct state *state, const char *folder, struct job *job, struct plan *plan,
                  struct sorter *sorter, struct failure *failure);

/* Stores a finished unit, and gives it to the sorter. One thread at a time. */
bool state_record(struct state *state, size_t unit, const struct batch *batch, double cpu_seconds,
                  struct sorter *sorter, struct failure *failure);

/* Makes sure that all that was recorded is on the disk. */
bool state_sync(struct state *state, struct failure *failure);

/* Reads a folder's job. */
bool state_read_job(struct state *state, const char *folder, struct job *job, struct plan *plan,
                    struct failure *failure);

enum shard_status { SHARD_FINISHED, SHARD_LACKING, SHARD_RUNNING };

/* Then gives the sorter the units of all shards, and sets the status of each shard, by index. Fails
 * if a unit is there twice. Writes nothing, and keeps every journal open. */
bool state_gather(struct state *state, const struct job *job, const struct plan *plan,
                  struct sorter *sorter, enum shard_status *statuses, struct failure *failure);

void state_close(struct state *state);

#endif
