#include "search/flips/cohort.h"

#include "arith/modular.h"

uint64_t modulus_growth(uint64_t modulus, uint64_t order)
{
    uint64_t growth = order / gcd_64(remainder_64(modulus, order), order);
    return (uint128_t)modulus * growth >> 63 ? 1 : growth;
}

/* The order of a prime that is in divides n - delta(n), and so joins the modulus. */
static void join_order(struct cohort *cohort, uint64_t order)
{
    uint64_t growth = modulus_growth(cohort->modulus, order);
    struct factors factors;
    factors.count = 0;
    factor_64(&factors, growth);
    cohort->totient *= (double)growth;
    for (uint32_t i = 0; i < factors.count; i++)
        if (remainder_64(cohort->modulus, factors.primes[i]))
            cohort->totient *= 1 - 1 / (double)factors.primes[i];
    cohort->modulus *= growth;
}

struct cohort whole_cohort(const struct ground *ground, int32_t need)
{
    const struct multiple *multiple = &ground->params->multiple;
    struct cohort cohort = {
        .need = need, .allowance = ground->allowance, .modulus = 2, .totient = 1};
    for (uint32_t i = 0; i < multiple->count; i++)
        join_order(&cohort, multiple->primes[i] -
                                (uint64_t)sign_lookup(&ground->set->signs, multiple->primes[i]));
    return cohort;
}

bool cohort_decide(const struct ground *ground, struct cohort *cohort, uint32_t index, bool in)
{
    const struct listed_prime *prime = &ground->primes[index];
    REQUIRE(index < MODEL_PRIMES && index >= cohort->first);
    cohort->closed |= bit_of(index);
    if (index >= MASKED_PRIMES)
        cohort->first = index + 1;
    if (!in)
        return true;
    for (uint32_t i = 0; i < cohort->count; i++)
        if (cohort->members[i] >= MASKED_PRIMES &&
            order_of(prime) % ground->primes[cohort->members[i]].p == 0)
            return false;
    cohort->allowance -= prime->log;
    if (cohort->allowance < 0 || !cohort->need)
        return false;
    cohort->in |= bit_of(index);
    cohort->closed |= prime->clashes;
    cohort->need -= cohort->need != ANY_NUMBER;
    cohort->members[cohort->count++] = (uint16_t)index;
    join_order(cohort, order_of(prime));
    return true;
}

/* A prime and the one that is tied to it give n at most one prime, which is at least the first. */
int32_t cohort_least(const struct ground *ground, const struct cohort *cohort, uint128_t *contested)
{
    struct free_walk walk = walk_free(ground, cohort, MODEL_PRIMES);
    uint128_t taken = 0;
    int32_t least = 0, need = cohort->need;
    *contested = 0;
    for (struct free_prime prime;
         need > 0 && least <= cohort->allowance && next_free(&walk, &prime);) {
        if (prime.tie >= 0)
            continue;
        offer_tie(&walk, prime.index);
        *contested |= ground->primes[prime.index].clashes & taken;
        taken |= bit_of(prime.index);
        least += ground->primes[prime.index].log;
        need--;
    }
    if (need > 0 && least <= cohort->allowance)
        least += model_sees_all(ground) ? cohort->allowance + 1
                                        : need * ground->primes[MODEL_PRIMES - 1].log;
    return least;
}
