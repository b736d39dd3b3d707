/* Factoring words, and listing their divisors. */
#ifndef ALPSP_ARITH_FACTOR_H
#define ALPSP_ARITH_FACTOR_H

#include "base/integers.h"

#include <stddef.h>

/* No two-word integer has more distinct primes. */
#define FACTORS_MAX 26

/* Distinct primes, ascending, with their exponents. {0} is the number 1. */
struct factors {
    uint32_t count;
    uint8_t exponents[FACTORS_MAX];
    uint64_t primes[FACTORS_MAX];
};

/* Multiplies `factors` by prime^exponent. */
void factors_include(struct factors *factors, uint64_t prime, uint32_t exponent);

/* Multiplies `factors` by n >= 1. */
void factor_64(struct factors *factors, uint64_t n);

/* Whether the odd n may have a prime up to `limit`. Exact for a limit below 8192, and else true. */
bool may_have_prime_up_to(uint64_t n, uint64_t limit);

/* As factor_64, for 1 <= n < 2^90. Returns the prime of n that does not fit a word, or 1 if there
 * is none. From PRIME_PROOF_LIMIT up, that is a probable prime. */
uint128_t factor_wide(struct factors *factors, uint128_t n);

/* The same, where such a prime is of no use. Returns whether there is none. */
static inline bool factor_128(struct factors *factors, uint128_t n)
{
    return factor_wide(factors, n) == 1;
}

/* Looks for a proper divisor of the odd composite n for `steps` steps of Pollard's rho. */
bool split_mpz(mpz_t divisor, const mpz_t n, uint64_t steps);

bool factors_squarefree(const struct factors *factors);
size_t divisor_count(const struct factors *factors);

/* Writes the divisor_count divisors of a one-word number, in no useful order. */
void list_divisors(const struct factors *factors, uint64_t *divisors);

#endif
