/* A number that a search has found, as its primes. n need not fit a word, or two. Its primes
 * do fit one; but for the last, where n fits two. */
#ifndef ALPSP_CRITERION_RECORD_H
#define ALPSP_CRITERION_RECORD_H

#include "base/natural.h"

/* No squarefree number below 10^400 has more. */
#define MOST_PRIMES 168

/* It is too large to clear for each use, so hot code makes it with record_set. */
struct record {
    uint128_t n; /* or CAPPED */
    uint32_t count;
    uint64_t primes[MOST_PRIMES]; /* ascending, with their repeats */
};

/* In the last place of `primes`, this stands for any prime from 2^64 up. It is no prime itself. */
#define WIDE_PRIME UINT64_MAX

static inline uint128_t record_prime(const struct record *record, size_t place)
{
    uint128_t prime = record->primes[place];
    if (__builtin_expect(prime == WIDE_PRIME && place + 1 == record->count && record->n != CAPPED,
                         0))
        for (prime = record->n; place--;)
            prime /= record->primes[place];
    return prime;
}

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
