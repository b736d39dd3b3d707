/* The signed primes delta(p) p, for the p up to a limit that do not divide 2d. */
#ifndef ALPSP_SEARCH_PRIME_TABLE_H
#define ALPSP_SEARCH_PRIME_TABLE_H

#include "criterion/signs.h"

#include <stddef.h>

/* {0} is the empty table. */
struct prime_table {
    int32_t *halves; /* (s - 1)/2 for each signed prime s: by size, and padded for the kernels */
    size_t capacity;
    uint32_t count;
    uint64_t limit;
};

/* Extends the table to `limit` < LANE_PRIME_LIMIT. Returns false when memory runs out. */
bool prime_table_extend(struct prime_table *table, const struct sign_table *signs, uint64_t limit);

/* Takes p out, if it is there. */
void prime_table_remove(struct prime_table *table, uint64_t p);
void prime_table_free(struct prime_table *table);

/* How many of its primes are at most `value`. */
uint32_t prime_table_rank(const struct prime_table *table, uint64_t value);

static inline int64_t prime_table_signed(const struct prime_table *table, uint32_t index)
{
    return 2 * (int64_t)table->halves[index] + 1;
}

static inline uint32_t prime_table_at(const struct prime_table *table, uint32_t index)
{
    return (uint32_t)abs_64(prime_table_signed(table, index));
}

#endif
