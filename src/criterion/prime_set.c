#include "criterion/prime_set.h"

#include "arith/prime.h"

/* The search for the least primes gives up after so many numbers, as the set may be very thin. */
#define LEAST_PRIME_TRIES 4096

void prime_set_init(struct prime_set *set, struct family family)
{
    sign_table_init(&set->signs, family);
    prime_set_adopt(set, &EVERY_PRIME, NULL);
}

void prime_set_adopt(struct prime_set *set, const struct prime_rules *rules,
                     const struct classes *classes)
{
    set->rules = *rules;
    set->classes = classes && classes->count < classes->modulus ? classes : NULL;
    set->restricted = set->classes || rules->least > 3 || rules->most < INT64_MAX ||
                      rules->missing.count || rules->barred.count;
    double share = set->classes ? classes_share(classes) : 1;
    set->share = share > 0 ? share : 1;
    for (uint32_t i = 0; i < rules->barred.count; i++) {
        /* The order of one prime in about so many is a multiple of t. */
        uint64_t t = rules->barred.words[i], odds = t % 2 ? t - 1 : t / 2;
        set->share *= 1 - 1 / (double)MAX_OF(odds, 2);
    }
}

uint128_t prime_set_least_product(const struct prime_set *set, uint32_t count, uint128_t cap)
{
    uint128_t product = 1;
    for (uint64_t p = set->rules.least | 1, tries = 0; count; p += 2, tries++) {
        if (tries < LEAST_PRIME_TRIES && p >> 62 == 0 &&
            !(prime_set_sign(set, p) && is_prime_64(p)))
            continue;
        if (product > cap / p || p > set->rules.most)
            return cap;
        product *= p;
        count--;
    }
    return product;
}
