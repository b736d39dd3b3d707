/* The set of primes that a question allows, with their signs. A search takes all its primes from
 * it, so a filter that is put here narrows every kind of search. Each record still meets the
 * filters themselves, so the set may hold too many primes, but never too few. */
#ifndef ALPSP_CRITERION_PRIME_SET_H
#define ALPSP_CRITERION_PRIME_SET_H

#include "arith/classes.h"
#include "criterion/signs.h"
#include "criterion/williams.h"

#define MOST_BARRED 64

struct prime_set {
    struct sign_table signs; /* a prime without a sign is not in the set */
    uint64_t least, most;
    const struct classes *classes; /* each prime is in one of these, if not NULL */
    struct factors missing;        /* and is none of these */
    uint128_t lambda;              /* and does not divide this */
    uint64_t barred[MOST_BARRED];  /* and none of these divides its order */
    uint32_t barred_count;
    double share;    /* about which share of the large primes in its range it has; above 0 */
    bool restricted; /* by anything but the signs */
};

/* Every odd prime that has a sign. */
void prime_set_init(struct prime_set *set, struct family family);

/* The same, for a set that already has its signs. */
void prime_set_reset(struct prime_set *set);

void prime_set_limit(struct prime_set *set, uint64_t least, uint64_t most);
void prime_set_remove(struct prime_set *set, const struct factors *known);

/* Keeps the primes in those classes, which must outlast the set. */
void prime_set_confine(struct prime_set *set, const struct classes *classes);

/* These two remove primes that no n can have: if it is a multiple of the admissible M, or if it
 * lies in one of the classes. */
void prime_set_require(struct prime_set *set, const struct preproduct *multiple);
void prime_set_aim(struct prime_set *set, const struct classes *classes);

bool prime_set_passes(const struct prime_set *set, uint64_t p, int32_t sign);

/* The sign of an odd prime below 2^63, or 0 if it is not in the set. */
static inline int32_t prime_set_sign(const struct prime_set *set, uint64_t p)
{
    int32_t sign = sign_lookup(&set->signs, p);
    return !set->restricted || (sign && prime_set_passes(set, p, sign)) ? sign : 0;
}

/* At most the product of its `count` least primes, but not above `cap`, which is below 2^100. */
uint128_t prime_set_least_product(const struct prime_set *set, uint32_t count, uint128_t cap);

#endif
