/* Records packed into bytes: about a fifth of their size as text. doc/state.md has the packing,
 * which is part of the state format. */
#ifndef ALPSP_RUN_BATCH_H
#define ALPSP_RUN_BATCH_H

#include "criterion/williams.h"

/* A byte holds seven bits of a gap, and the primes of a record have at most 3.33 bits a digit. */
#define PACKED_RECORD_LIMIT (2 + MOST_PRIMES + 333 * NATURAL_DIGITS / 700)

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

/* As record_compare, for two records that are known to be good. */
int packed_compare(const uint8_t *a, const uint8_t *b);

/* Reads one record from at most `size` bytes. Returns its length, or 0 if it is malformed. */
size_t unpack_record(const uint8_t *bytes, size_t size, struct record *record);

#endif
