/* Judges from the gaps in an ascending list whether it is a whole table, or only a part of one. */
#ifndef ALPSP_TEXT_COVERAGE_H
#define ALPSP_TEXT_COVERAGE_H

#include "criterion/williams.h"

#define COVERAGE_NUMBERS 64

/* Starts as {0}. */
struct coverage {
    uint64_t count;
    uint128_t first[COVERAGE_NUMBERS];
    uint128_t recent[COVERAGE_NUMBERS]; /* a ring, by count */
    uint32_t fewest_primes;             /* among the first */
    uint128_t hole[2];                  /* the ends of the first gap that is far too wide, or 0 */
    /* Of the numbers with four primes or more: how many, and the range of their preproducts. */
    uint64_t long_count;
    double least_preproduct, most_preproduct;
};

void coverage_add(struct coverage *coverage, const struct record *record);

static inline uint128_t coverage_last(const struct coverage *coverage)
{
    return coverage->recent[(coverage->count - 1) % COVERAGE_NUMBERS];
}

/* Whether the first numbers lie much closer together than those at the start of a table. */
bool coverage_starts_late(const struct coverage *coverage);

/* Whether the gap from the last number to `end` is too wide for the list to have got there. */
bool coverage_ends_early(const struct coverage *coverage, double end);

/* Whether a list that reaches `end` is only the part of a table on one side of its crossover. */
bool coverage_lacks_large(const struct coverage *coverage, double end);
bool coverage_lacks_small(const struct coverage *coverage, double end);

#endif
