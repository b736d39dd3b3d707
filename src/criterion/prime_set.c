#include "criterion/prime_set.h"

#include "arith/modular.h"
#include "arith/prime.h"

/* The search for the least primes gives up after so many numbers, as the set may be very thin. */
#define LEAST_PRIME_TRIES 4096

void prime_set_init(struct prime_set *set, struct family family)
{
    sign_table_init(&set->signs, family);
    prime_set_reset(set);
}

void prime_set_reset(struct prime_set *set)
{
    set->least = 3;
    set->most = UINT64_MAX;
    set->known.count = set->required.count = 0;
    set->lambda = 1;
    set->restricted = false;
}

void prime_set_limit(struct prime_set *set, uint64_t least, uint64_t most)
{
    set->least = MAX_OF(set->least, least);
    set->most = MIN_OF(set->most, most);
    set->restricted |= set->least > 3 || set->most < INT64_MAX;
}

void prime_set_remove(struct prime_set *set, const struct factors *known)
{
    set->known = *known;
    set->restricted |= known->count > 0;
}

void prime_set_require(struct prime_set *set, const struct preproduct *multiple)
{
    set->required = multiple->factors;
    set->lambda = multiple->lambda;
    set->restricted |= multiple->factors.count > 0;
}

bool prime_set_passes(const struct prime_set *set, uint64_t p, int32_t sign)
{
    if (p < set->least || p > set->most || (p < set->lambda && !remainder_128(set->lambda, p)))
        return false;
    for (uint32_t i = 0; i < set->known.count; i++)
        if (p == set->known.primes[i])
            return false;
    for (uint32_t i = 0; i < set->required.count; i++)
        if (!remainder_64(p - (uint64_t)sign, set->required.primes[i]))
            return false;
    return true;
}

double prime_set_share(const struct prime_set *set)
{
    double share = 1;
    for (uint32_t i = 0; i < set->required.count; i++)
        share *= 1 - 1 / ((double)set->required.primes[i] - 1);
    return share;
}

uint128_t prime_set_least_product(const struct prime_set *set, uint32_t count, uint128_t cap)
{
    uint128_t product = 1;
    for (uint64_t p = set->least | 1, tries = 0; count; p += 2, tries++) {
        if (tries < LEAST_PRIME_TRIES && p >> 62 == 0 &&
            !(prime_set_sign(set, p) && is_prime_64(p)))
            continue;
        if (product > cap / p)
            return cap;
        product *= p;
        count--;
    }
    return product;
}
