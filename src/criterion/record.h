/* A number that a search has found, as its primes. Each of those fits a word, but n need not. */
#ifndef ALPSP_CRITERION_RECORD_H
#define ALPSP_CRITERION_RECORD_H

#include "base/natural.h"

/* No squarefree number below 10^400 has more. */
#define MOST_PRIMES 168

/* It is too large to clear for each use, so hot code makes it with record_set. */
struct record {
    uint128_t n; /* or CAPPED */
    uint32_t count;
    uint64_t primes[MOST_PRIMES]; /* ascending */
};

/* n times p, where either may be CAPPED. */
static inline uint128_t capped_product(uint128_t n, uint128_t p)
{
    return __builtin_mul_overflow(n, p, &n) ? CAPPED : n;
}

static inline void record_set(struct record *record, uint32_t count, const uint64_t *primes)
{
    record->n = 1;
    record->count = count;
    for (uint32_t i = 0; i < count; i++)
        record->n = capped_product(record->n, record->primes[i] = primes[i]);
}

/* n itself, however large. */
void record_to_mpz(mpz_t n, const struct record *record);

/* Negative, 0 or positive, as the difference of their n is. */
int record_compare(const struct record *a, const struct record *b);

#endif
