/* Records packed into bytes: about a fifth of their size as text. doc/state.md has the packing,
 * which is part of the state format. */
#ifndef ALPSP_RUN_BATCH_H
#define ALPSP_RUN_BATCH_H

#include "criterion/williams.h"

#define PACKED_RECORD_LIMIT (1 + 10 * FACTORS_MAX)

/* Records on their way to being sorted. {0} is empty. */
struct batch {
    uint8_t *bytes;
    size_t size, capacity;
    struct batch_key *keys;
    size_t count, key_capacity;
};

/* Both return false when memory runs out. batch_add fits struct sink. */
bool batch_add(void *batch, const struct record *record);
bool batch_sort(struct batch *batch);

void batch_free(struct batch *batch);

/* Reads one record from at most `size` bytes. Returns its length, or 0 if it is malformed. */
size_t unpack_record(const uint8_t *bytes, size_t size, struct record *record);

#endif
