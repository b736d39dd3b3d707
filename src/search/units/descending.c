/* 1. Each prime r <= sqrt(B) + 1 is a root: the node of the n whose largest prime is r.
 * 2. A node either steps through the terms of its progression (stepping.c) or branches on one more
 *    prime (branching.c), the largest or the least of its cofactor. strategy.c chooses.
 * 3. Twin primes are read off the stream of roots, and three primes are left to triples.c. The
 *    cofactor of a root then has three primes or more, so its least is below (B/r)^(1/3).
 * 4. A root well above B^(1/3) tries only small primes as the second largest of its cofactor. The
 *    larger ones are found from the other side, by multipliers.c.
 * 5. In a narrow question, the nodes keep to the window and start from the seed (roots.c), and the
 *    large roots are listed by their multiplier (listing.c).
 * 6. If only numbers with many primes are wanted, stems take the place of roots (stems.c).
 *
 * Step 3 is why this is fast: a root near B^(1/3) tries a few thousand least primes where it would
 * try a million next ones. doc/algorithms.md shows that nothing is missed or found twice. */
#include "arith/modular.h"
#include "arith/roots.h"
#include "search/tree/tree.h"
#include "search/triples.h"
#include "search/units/list.h"
#include "search/units/roots.h"
#include "search/units/scan.h"
#include "search/units/stems.h"

#include <stdlib.h>

#define WINDOW_TABLE 32
#define LEAST_TABLE 1000 /* for the sieves, and past the primorials */

/* A root within the table can branch on its next prime. For a root r beyond it, every prime of a
 * cofactor but the largest is below sqrt(B/r), and the table must reach that. B^(1/3) does for all
 * roots. In a window, the roots beyond WINDOW_TABLE W^(1/3) have so few terms that they step. */
static uint64_t table_limit(const struct descent *descent)
{
    const struct shape *shape = &descent->shape;
    uint64_t limit = descent->cube_root + 2;
    if (shape->stems)
        return MIN_OF(MAX_OF(shape->most_second, LEAST_TABLE), shape->most_root);
    if (shape->triples)
        return MIN_OF(limit, descent->params.largest_high);
    if (shape->windowed)
        limit = MIN_OF(limit, WINDOW_TABLE * (root_floor(shape->size, 3) + 64));
    else if (shape->least_root > limit)
        limit = root_floor(descent->params.bound / shape->seed.value / shape->least_root, 2);
    return shape->steps_seed ? MIN_OF(limit, LEAST_TABLE) : MIN_OF(limit, shape->most_root);
}

/* No one discriminant is known to suit every prime of a Lucas-Carmichael number. */
static void choose_ladder(struct descent *descent)
{
    struct family family = descent->params.family;
    if (family.kind == FAMILY_LUCAS) {
        descent->ladder = (struct ladder){family_only_sign(family) ? LADDER_FERMAT : LADDER_LUCAS,
                                          lucas_first(family.discriminant)};
        return;
    }
    descent->ladder.kind = LADDER_GCD;
    trace_table_init(&descent->traces);
}

/* The first primes, as far as the common multiple of their orders fits a lane. */
static void ladder_screen_init(struct descent *descent)
{
    struct screen *screen = &descent->screen;
    uint64_t modulus = 1;
    for (; screen->count < MIN_OF(descent->table.count, SCREEN_PRIMES); screen->count++) {
        int64_t s = prime_table_signed(&descent->table, screen->count);
        uint64_t order = abs_64(s - 1), growth = order / gcd_64(modulus, order);
        if ((double)modulus * (double)growth >= COFACTOR_LIMIT)
            break;
        modulus *= growth;
        screen->over_primes[screen->count] = 1 / (double)abs_64(s);
        screen->over_orders[screen->count] = 1 / (double)order;
    }
    screen->modulus = (double)modulus;
    descent->wide_screen = *screen;
    descent->wide_screen.count = 0;
    descent->wide_sieve = 1;
    for (uint32_t i = 0;
         i < screen->count &&
         (descent->wide_sieve * prime_table_at(&descent->table, i)) >> LIMB_BITS == 0;
         i++) {
        descent->wide_sieve *= prime_table_at(&descent->table, i);
        descent->wide_screen.count++;
    }
}

struct descent *descent_new(const struct search_params *params, const struct shape *shape,
                            const struct kernels *kernels)
{
    REQUIRE(params->bound <= BOUND_LIMIT);
    struct descent *descent = calloc(1, sizeof *descent);
    if (!descent)
        return NULL;
    descent->params = descent->tree_params = *params;
    uint32_t least = search_wants_triples(params) && !shape->triples ? 3 : 4;
    descent->tree_params.least_factors = MAX_OF(params->least_factors, shape->narrow ? 2 : least);
    descent->tree_params.most_factors = MIN_OF(params->most_factors, MOST_FACTORS);
    descent->shape = *shape;
    descent->kernels = kernels;
    descent->cube_root = root_floor(params->bound / shape->seed.value, 3);
    choose_ladder(descent);
    sign_table_init(&descent->signs, params->family);
    cofactor_table_init(&descent->cofactor_signs, params->family);
    if (!prime_table_extend(&descent->table, &descent->signs, table_limit(descent))) {
        descent_free(descent);
        return NULL;
    }
    for (uint32_t i = 0; i < shape->seed.factors.count; i++)
        prime_table_remove(&descent->table, shape->seed.factors.primes[i]);
    sieves_init(&descent->sieves, &descent->table, &descent->cofactor_signs, params->bound);
    wheels_init(&descent->wheels, &descent->signs, &descent->cofactor_signs);
    ladder_screen_init(descent);
    strategy_init(descent);
    return descent;
}

void descent_free(struct descent *descent)
{
    if (descent)
        prime_table_free(&descent->table);
    free(descent);
}

static void run_triples(const struct descent *descent, const struct unit *unit, struct sink *sink)
{
    const struct prime_table *table = &descent->table;
    uint32_t end = prime_table_rank(table, unit->high);
    for (uint32_t i = prime_table_rank(table, unit->low - 1); i < end && !must_stop(); i++)
        triples_of_prime(&descent->params, &descent->signs, descent->kernels,
                         prime_table_at(table, i), sink);
}

void descent_run(const struct descent *descent, const struct unit *unit, struct sink *sink)
{
    if (unit->kind == UNIT_TRIPLES)
        run_triples(descent, unit, sink);
    else if (unit->kind == UNIT_SCAN)
        run_multipliers(descent, unit, sink);
    else if (unit->kind == UNIT_LIST)
        run_listing(descent, unit, sink);
    else if (unit->kind == UNIT_SEED)
        run_seed(descent, unit, sink);
    else if (unit->kind == UNIT_STEMS)
        run_stems(descent, unit, sink);
    else
        run_roots(descent, unit, sink);
}
