/* State folders: finished units on disk, so that a run can be resumed and shards can be merged.
 *
 * A folder has one job file, and one journal for each shard. Shards never write to each other's
 * files, so they can share a folder, or be copied into one. */
#ifndef ALPSP_RUN_STATE_H
#define ALPSP_RUN_STATE_H

#include "run/sorter.h"
#include "run/state/folder.h"
#include "run/state/journal.h"

/* Start with {0}, name the folder, and load it. */
struct state {
    struct folder folder; /* its path is that of the journal opened last */
    /* The job whose journals are read: its checksum, and its number of units. */
    uint64_t job;
    size_t units;
    bool foreign; /* reading failed at a unit of another job, and not for an error of the system */
    /* The rest is what state_close lets go of. */
    bool *done; /* by unit */
    int *fds;   /* the open journals; a resumed shard has just its own */
    size_t fd_count, fd_capacity;
    uint64_t end; /* of the good frames in that journal */
    double synced_at;
    uint64_t damaged;      /* bytes */
    uint64_t stored_units; /* found on opening */
    double stored_seconds; /* the CPU time that they took */
};

/* claim.c: makes the folder the job's, unless it has a job; that must then ask the same. The job
 * becomes the stored one, but for its shard. Returns its plan, or NULL on a failure. */
struct plan *state_claim(struct state *state, struct job *job, struct failure *failure);

/* state.c: locks the shard's journal, mends it, and gives the sorter its units. */
bool state_resume(struct state *state, struct shard shard, struct sorter *sorter,
                  struct failure *failure);

/* Stores a finished unit, and gives it to the sorter. */
bool state_record(struct state *state, size_t unit, const struct batch *batch, double cpu_seconds,
                  struct sorter *sorter, struct failure *failure);

/* Makes sure that all that was recorded is on the disk. */
bool state_sync(struct state *state, struct failure *failure);

/* Closes the journals. */
void state_close(struct state *state);

enum shard_status { SHARD_FINISHED, SHARD_LACKING, SHARD_RUNNING };

/* gather.c: gives the sorter the units of all shards, and sets the status of each shard, by index.
 * Fails if a unit is there twice. Needs no plan, writes nothing, and keeps every journal open. */
bool state_gather(struct state *state, struct sorter *sorter, enum shard_status *statuses,
                  struct failure *failure);

/* The rest is for those three files. */

/* Whether every journal in the folder is of state->job. */
bool state_inspect(struct state *state, uint32_t shards, struct failure *failure);

#define JOURNAL_NAME_SIZE 64
const char *journal_name(char name[JOURNAL_NAME_SIZE], struct shard shard);

bool state_open_journal(struct state *state, const char *name, int flags,
                        struct journal_reader *reader, struct failure *failure);

/* Like journal_next, but a frame of another job is an error. */
enum journal_step state_next_frame(struct state *state, struct journal_reader *reader,
                                   struct frame *frame, struct failure *failure);

/* Marks a stored unit as done, and gives it to the sorter. */
bool state_take_frame(struct state *state, int fd, const struct frame *frame, struct sorter *sorter,
                      struct failure *failure);

#endif
