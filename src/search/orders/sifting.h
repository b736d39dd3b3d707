/* Which patterns sieve one progression, and at which phases. */
#ifndef ALPSP_SEARCH_ORDERS_SIFTING_H
#define ALPSP_SEARCH_ORDERS_SIFTING_H

#include "search/orders/worker.h"

/* The symbols whose odd primes l must have -1 for the product of their (n|l), by the last word of
 * n. */
static inline uint64_t minus_symbols(const struct patterns *patterns, const struct lineage *lineage,
                                     uint64_t n)
{
    return lineage->minus ^ patterns->twisted[n >> 1 & 3] ^
           ((n - 1) >> lineage->most_twos & 1 ? lineage->top : 0);
}

/* Whether n has the right sign for each known symbol that has no odd prime. */
static inline bool has_bare_symbols(const struct patterns *patterns, const struct lineage *lineage,
                                    uint64_t n)
{
    return !(minus_symbols(patterns, lineage, n) & lineage->ruled & patterns->bare);
}

/* A progression of n, and what is asked of it. */
struct sifting {
    const struct patterns *patterns;
    const struct lineage *lineage;
    uint128_t first, step;
    uint64_t banned; /* the small primes that the cofactor may not have */
    double count;    /* of the terms */
    double ladder;   /* what each that is kept will cost, in nanoseconds */
};

/* Takes as many patterns as pay. Returns the share of the terms that they leave, which is 0 only if
 * none can be an n. */
double set_up_strike(struct strike *strike, const struct sifting *sifting);

#endif
