/* The signed primes delta(p) p of a set, up to a limit. */
#ifndef ALPSP_SEARCH_PRIME_TABLE_H
#define ALPSP_SEARCH_PRIME_TABLE_H

#include "criterion/prime_set.h"

#include <stddef.h>

/* {0} is the empty table. */
struct prime_table {
    int32_t *halves; /* (s - 1)/2 for each signed prime s: by size, and padded for the kernels */
    size_t capacity;
    uint32_t count;
    uint64_t limit;
    /* A sketch serves a model of costs. It stores only its first primes, and takes the others to be
     * a share of all primes. In a true table these two equal the two above. */
    uint32_t stored;
    uint64_t stored_limit;
    double share;
};

/* Extends the table to `limit` < LANE_PRIME_LIMIT. Returns false when memory runs out. */
bool prime_table_extend(struct prime_table *table, const struct prime_set *set, uint64_t limit);

/* The same for an empty table, which becomes a sketch. That takes microseconds. */
bool prime_table_sketch(struct prime_table *table, const struct prime_set *set, uint64_t limit);

void prime_table_free(struct prime_table *table);

/* How many of its primes are at most `value`. */
uint32_t prime_table_rank(const struct prime_table *table, uint64_t value);

/* These two need a stored prime. */
static inline int64_t prime_table_signed(const struct prime_table *table, uint32_t index)
{
    return 2 * (int64_t)table->halves[index] + 1;
}

static inline uint32_t prime_table_at(const struct prime_table *table, uint32_t index)
{
    return (uint32_t)abs_64(prime_table_signed(table, index));
}

/* The size of a prime that a sketch does not store. */
double prime_table_guess(const struct prime_table *table, uint32_t index);

static inline double prime_table_size(const struct prime_table *table, uint32_t index)
{
    return index < table->stored ? prime_table_at(table, index) : prime_table_guess(table, index);
}

#endif
