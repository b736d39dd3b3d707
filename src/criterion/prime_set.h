/* The set of primes that a question allows, with their signs. A search takes all its primes from
 * it, so a filter that is put here narrows every kind of search. Each record still meets the
 * filters themselves, so the set may hold too many primes, but never too few. */
#ifndef ALPSP_CRITERION_PRIME_SET_H
#define ALPSP_CRITERION_PRIME_SET_H

#include "criterion/signs.h"
#include "criterion/williams.h"

struct prime_set {
    struct sign_table signs; /* a prime without a sign is not in the set */
    uint64_t least, most;
    struct factors known; /* the primes of a part of n that is already in hand */
    /* If n is a multiple of some M, no order may have a prime of M, and no prime may divide the
     * lambda of M. */
    struct factors required;
    uint128_t lambda;
    bool restricted; /* by anything but the signs */
};

/* Every odd prime that has a sign. */
void prime_set_init(struct prime_set *set, struct family family);

/* The same, for a set that already has its signs. */
void prime_set_reset(struct prime_set *set);

void prime_set_limit(struct prime_set *set, uint64_t least, uint64_t most);
void prime_set_remove(struct prime_set *set, const struct factors *known);

/* Removes the primes that no multiple of the admissible M can have. */
void prime_set_require(struct prime_set *set, const struct preproduct *multiple);

bool prime_set_passes(const struct prime_set *set, uint64_t p, int32_t sign);

/* The sign of an odd prime below 2^63, or 0 if it is not in the set. */
static inline int32_t prime_set_sign(const struct prime_set *set, uint64_t p)
{
    int32_t sign = sign_lookup(&set->signs, p);
    return !set->restricted || (sign && prime_set_passes(set, p, sign)) ? sign : 0;
}

/* About which share of the large primes in its range it has. */
double prime_set_share(const struct prime_set *set);

/* At most the product of its `count` least primes, but not above `cap`, which is below 2^100. */
uint128_t prime_set_least_product(const struct prime_set *set, uint32_t count, uint128_t cap);

#endif
