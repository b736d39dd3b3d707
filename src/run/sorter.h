/* An external merge sort of records, in memory that does not grow with their number. */
#ifndef ALPSP_RUN_SORTER_H
#define ALPSP_RUN_SORTER_H

#include "base/failure.h"
#include "run/batch.h"

/* Some ascending packed records. */
struct extent {
    int fd; /* -1 for the sorter's own spool */
    uint64_t offset, size;
};

/* {0} is empty. The spool is in memory while it is small, and then in a temporary file. */
struct sorter {
    struct extent *extents;
    size_t count, capacity;
    uint8_t *memory;
    size_t memory_capacity;
    uint64_t spool_size;
    bool spilled;
    int spool_fd;
    /* While they are read: a heap of the extents that have records left, and their buffers. */
    struct cursor *heap;
    uint8_t *buffers;
    size_t live, room;
};

/* Makes sure that the temporary file can be written, before any work depends on it. */
bool sorter_try_spool(struct failure *failure);

/* Copies a sorted batch to the spool. */
bool sorter_add_batch(struct sorter *sorter, const struct batch *batch, struct failure *failure);

/* Takes in records that are in a file already. It must stay open until the merge is over. */
bool sorter_add_extent(struct sorter *sorter, struct extent extent, struct failure *failure);

enum merge_step { MERGE_RECORD, MERGE_END, MERGE_FAILED };

/* Gives the next record by ascending n, repeats included. Nothing may be added after the first. */
enum merge_step sorter_next(struct sorter *sorter, struct record *record, struct failure *failure);

void sorter_free(struct sorter *sorter);

#endif
