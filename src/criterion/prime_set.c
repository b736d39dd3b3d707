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
    set->classes = NULL;
    set->missing.count = set->barred_count = 0;
    set->share = 1;
    set->lambda = 1;
    set->restricted = false;
}

void prime_set_limit(struct prime_set *set, uint64_t least, uint64_t most)
{
    set->least = MAX_OF(set->least, least);
    set->most = MIN_OF(set->most, most);
    set->restricted |= set->least > 3 || set->most < INT64_MAX;
}

static void remove_prime(struct prime_set *set, uint64_t p)
{
    if (set->missing.count < FACTORS_MAX)
        factors_include(&set->missing, p, 1);
    set->restricted = true;
}

void prime_set_remove(struct prime_set *set, const struct factors *known)
{
    for (uint32_t i = 0; i < known->count; i++)
        remove_prime(set, known->primes[i]);
}

/* A class that is not prime to the modulus has at most one prime, which divides that. */
void prime_set_confine(struct prime_set *set, const struct classes *classes)
{
    if (classes->count == classes->modulus)
        return;
    double share = classes_share(classes);
    set->classes = classes;
    set->restricted = true;
    if (share > 0)
        set->share *= share;
    else
        prime_set_limit(set, 3, classes->modulus);
}

/* The order of one prime in about `odds` is a multiple of the divisor. */
static void bar_orders(struct prime_set *set, uint64_t divisor, double odds)
{
    for (uint32_t i = 0; i < set->barred_count; i++)
        if (divisor % set->barred[i] == 0)
            return;
    if (set->barred_count < MOST_BARRED)
        set->barred[set->barred_count++] = divisor;
    set->share *= 1 - 1 / MAX_OF(odds, 2);
    set->restricted = true;
}

/* No order has a prime of M, and no prime divides the lambda of M. */
void prime_set_require(struct prime_set *set, const struct preproduct *multiple)
{
    set->lambda = multiple->lambda;
    for (uint32_t i = 0; i < multiple->factors.count; i++)
        bar_orders(set, multiple->factors.primes[i], (double)multiple->factors.primes[i] - 1);
}

/* Let t divide the modulus. If it is a prime of n, then n = 0 (mod t). If it divides the order of
 * one, then n = delta(n) (mod t). */
void prime_set_aim(struct prime_set *set, const struct classes *classes)
{
    int32_t only_sign = set->signs.only_sign;
    uint64_t divisors[256]; /* no modulus has more */
    struct factors factors = {0};
    factor_64(&factors, classes->modulus);
    for (uint32_t i = 0; i < factors.count; i++)
        if (factors.primes[i] > 2 && !classes_within(classes, 0, (uint32_t)factors.primes[i]))
            remove_prime(set, factors.primes[i]);
    list_divisors(&factors, divisors);
    for (size_t i = 0, count = divisor_count(&factors); i < count; i++) {
        uint32_t t = (uint32_t)divisors[i];
        if (!(only_sign >= 0 && classes_within(classes, 1, t)) &&
            !(only_sign <= 0 && classes_within(classes, t - 1, t)))
            bar_orders(set, t, t % 2 ? t - 1 : t / 2);
    }
}

bool prime_set_passes(const struct prime_set *set, uint64_t p, int32_t sign)
{
    if (p < set->least || p > set->most || (p < set->lambda && !remainder_128(set->lambda, p)) ||
        (set->classes && !classes_have(set->classes, p)))
        return false;
    for (uint32_t i = 0; i < set->missing.count; i++)
        if (p == set->missing.primes[i])
            return false;
    for (uint32_t i = 0; i < set->barred_count; i++)
        if (!remainder_64(p - (uint64_t)sign, set->barred[i]))
            return false;
    return true;
}

uint128_t prime_set_least_product(const struct prime_set *set, uint32_t count, uint128_t cap)
{
    uint128_t product = 1;
    for (uint64_t p = set->least | 1, tries = 0; count; p += 2, tries++) {
        if (tries < LEAST_PRIME_TRIES && p >> 62 == 0 &&
            !(prime_set_sign(set, p) && is_prime_64(p)))
            continue;
        if (product > cap / p || p > set->most)
            return cap;
        product *= p;
        count--;
    }
    return product;
}
