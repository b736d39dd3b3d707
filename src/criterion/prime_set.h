/* The set of primes that a question allows, with their signs. A search takes all its primes from
 * it, so a rule that is put here narrows every kind of search. */
#ifndef ALPSP_CRITERION_PRIME_SET_H
#define ALPSP_CRITERION_PRIME_SET_H

#include "criterion/prime_rules.h"
#include "criterion/signs.h"

struct prime_set {
    struct sign_table signs; /* a prime without a sign is not in the set */
    struct prime_rules rules;
    const struct classes *classes; /* each prime is in one of these, if not NULL */
    double share;    /* about which share of the large primes in its range it has; above 0 */
    bool restricted; /* by anything but the signs */
};

/* Every odd prime that has a sign. */
void prime_set_init(struct prime_set *set, struct family family);

/* Makes it the primes with a sign that pass the rules, and lie in the classes. Those may be NULL,
 * and else must outlast the set. */
void prime_set_adopt(struct prime_set *set, const struct prime_rules *rules,
                     const struct classes *classes);

static inline bool prime_set_passes(const struct prime_set *set, uint64_t p, int32_t sign)
{
    return (!set->classes || classes_have(set->classes, p)) && rules_allow(&set->rules, p, sign);
}

/* The sign of an odd prime below 2^63, or 0 if it is not in the set. */
static inline int32_t prime_set_sign(const struct prime_set *set, uint64_t p)
{
    int32_t sign = sign_lookup(&set->signs, p);
    return !set->restricted || (sign && prime_set_passes(set, p, sign)) ? sign : 0;
}

/* At most the product of its `count` least primes, but not above `cap`, which is below 2^100. */
uint128_t prime_set_least_product(const struct prime_set *set, uint32_t count, uint128_t cap);

#endif
