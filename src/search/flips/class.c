#include "search/flips/class.h"

#include "arith/modular.h"

uint64_t modulus_growth(uint64_t modulus, uint64_t order)
{
    uint64_t growth = order / gcd_64(remainder_64(modulus, order), order);
    return (uint128_t)modulus * growth >> 63 ? 1 : growth;
}

static void join_order(struct class *class, uint64_t order)
{
    uint64_t growth = modulus_growth(class->modulus, order);
    struct factors factors;
    factors.count = 0;
    factor_64(&factors, growth);
    class->units *= (double)growth;
    for (uint32_t i = 0; i < factors.count; i++)
        if (remainder_64(class->modulus, factors.primes[i]))
            class->units *= 1 - 1 / (double)factors.primes[i];
    class->modulus *= growth;
}

struct class whole_class(const struct ground *ground, int32_t need)
{
    const struct multiple *multiple = &ground->params->multiple;
    struct class class = {.need = need, .room = ground->room, .modulus = 2, .units = 1};
    for (uint32_t i = 0; i < multiple->count; i++)
        join_order(&class, multiple->primes[i] -
                               (uint64_t)sign_lookup(&ground->set->signs, multiple->primes[i]));
    return class;
}

bool class_decide(const struct ground *ground, struct class *class, uint32_t index, bool in)
{
    const struct listed_prime *prime = &ground->primes[index];
    REQUIRE(index < MODEL_PRIMES && index >= class->first);
    class->closed |= bit_of(index);
    if (index >= MASKED_PRIMES)
        class->first = index + 1;
    if (!in)
        return true;
    for (uint32_t i = 0; i < class->count; i++)
        if (class->members[i] >= MASKED_PRIMES &&
            order_of(prime) % ground->primes[class->members[i]].p == 0)
            return false;
    class->room -= prime->log;
    if (class->room < 0 || !class->need)
        return false;
    class->in |= bit_of(index);
    class->closed |= prime->clashes;
    class->need -= class->need != ANY_NUMBER;
    class->members[class->count++] = (uint16_t)index;
    join_order(class, order_of(prime));
    return true;
}

/* A prime and the one that is tied to it give n at most one prime, which is at least the first. */
int32_t class_least(const struct ground *ground, const struct class *class, uint128_t *contested)
{
    struct free_walk walk = walk_free(ground, class, MODEL_PRIMES);
    uint128_t taken = 0;
    int32_t least = 0, need = class->need;
    *contested = 0;
    for (struct free_prime prime; need > 0 && least <= class->room && next_free(&walk, &prime);) {
        if (prime.tie >= 0)
            continue;
        offer_tie(&walk, prime.index);
        *contested |= ground->primes[prime.index].clashes & taken;
        taken |= bit_of(prime.index);
        least += ground->primes[prime.index].log;
        need--;
    }
    if (need > 0 && least <= class->room)
        least +=
            model_sees_all(ground) ? class->room + 1 : need * ground->primes[MODEL_PRIMES - 1].log;
    return least;
}
