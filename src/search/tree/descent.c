#include "search/tree/descent.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "search/tree/strategy.h"

#include <stdlib.h>
#include <string.h>

/* No one discriminant is known to suit every prime of a Lucas-Carmichael number. */
static void choose_ladder(struct descent *descent)
{
    struct family family = descent->asked.params.family;
    if (family.kind == FAMILY_LUCAS) {
        descent->ladder = (struct ladder){descent->only_sign ? LADDER_FERMAT : LADDER_LUCAS,
                                          lucas_first(family.discriminant)};
        return;
    }
    descent->ladder.kind = LADDER_GCD;
    trace_table_init(&descent->traces);
}

/* The first primes that have a sign, as far as the common multiple of their orders fits a lane. One
 * that the question forbids gets the order 0, which divides no index. */
static void choose_screens(struct descent *descent)
{
    const struct prime_set *set = descent->asked.primes;
    struct screen *screen = &descent->screen;
    uint64_t modulus = 1;
    uint32_t wide_count = 0;
    descent->wide_sieve = 1;
    for (uint64_t p = 3; screen->count < SCREEN_PRIMES; p += 2) {
        int32_t sign = is_prime_64(p) ? sign_lookup(&set->signs, p) : 0;
        if (!sign)
            continue;
        bool allowed = prime_set_sign(set, p);
        uint64_t order = p - (uint64_t)sign, growth = allowed ? order / gcd_64(modulus, order) : 1;
        if ((double)modulus * (double)growth >= COFACTOR_LIMIT)
            break;
        modulus *= growth;
        if (wide_count == screen->count && (descent->wide_sieve * p) >> LIMB_BITS == 0) {
            descent->wide_sieve *= p;
            wide_count++;
        }
        screen->primes[screen->count] = divisor_of(p);
        screen->orders[screen->count++] = divisor_of(allowed ? order : 0);
    }
    screen->modulus = (double)MAX_OF(modulus, 2);
    descent->wide_screen = *screen;
    descent->wide_screen.count = wide_count;
}

struct descent *descent_new(const struct tree_question *asked, const struct kernels *kernels)
{
    REQUIRE(asked->params.bound.capped <= BOUND_LIMIT);
    struct descent *descent = malloc(sizeof *descent);
    if (!descent)
        return NULL;
    memset(descent, 0, offsetof(struct descent, traces));
    descent->asked = *asked;
    descent->asked.params.most_factors = MIN_OF(asked->params.most_factors, MOST_FACTORS);
    descent->only_sign = asked->primes->signs.only_sign;
    descent->kernels = kernels;
    descent->is_sketch = !kernels;
    if (!(kernels ? prime_table_extend : prime_table_sketch)(&descent->table, asked->primes,
                                                             asked->table_limit)) {
        descent_free(descent);
        return NULL;
    }
    if (kernels) {
        choose_ladder(descent);
        cofactor_table_init(&descent->cofactor_signs, asked->params.family);
        choose_screens(descent);
    }
    /* With one sign for all primes, no negative term is ever laid out. */
    sieves_init(&descent->sieves, asked->primes, &descent->table,
                descent->only_sign ? NULL : &descent->cofactor_signs, asked->params.bound.capped);
    if (kernels)
        sieves_multiply(&descent->sieves);
    strategy_init(descent);
    return descent;
}

void descent_free(struct descent *descent)
{
    if (descent)
        prime_table_free(&descent->table);
    free(descent);
}
