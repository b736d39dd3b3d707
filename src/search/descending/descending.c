/* 1. Each prime r <= sqrt(B) + 1 is a root: the node of the n whose largest prime is r.
 * 2. A node either steps through the terms of its progression (stepping.c) or branches on one more
 *    prime (branching.c), the largest or the least of its cofactor. strategy.c chooses.
 * 3. Twin primes are read off the stream of roots, and three primes are left to triples.c. The
 *    cofactor of a root then has three primes or more, so its least is below (B/r)^(1/3).
 * 4. A root well above B^(1/3) tries only small primes as the second largest of its cofactor. The
 *    larger ones are found from the other side, by multipliers.c.
 *
 * Step 3 is why this is fast: a root near B^(1/3) tries a few thousand least primes where it would
 * try a million next ones. doc/algorithms.md shows that nothing is missed or found twice. */
#include "arith/modular.h"
#include "arith/roots.h"
#include "search/descending/multipliers.h"
#include "search/descending/tree.h"
#include "search/prime_stream.h"
#include "search/triples.h"

#include <stdlib.h>

/* A root within the table can branch on its next prime. For a root r beyond it, every prime of a
 * cofactor but the largest is below sqrt(B/r), and the table must reach that. B^(1/3) does for all
 * roots. */
static uint64_t table_limit(const struct search_params *params, const struct shape *shape)
{
    uint64_t limit = root_floor(params->bound, 3) + 2;
    if (params->largest_low > limit && !shape->triples)
        return root_floor(params->bound / params->largest_low, 2);
    return MIN_OF(limit, params->largest_high);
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
}

struct descent *descent_new(const struct search_params *params, const struct shape *shape,
                            const struct kernels *kernels)
{
    assert(params->bound <= BOUND_LIMIT);
    struct descent *descent = calloc(1, sizeof *descent);
    if (!descent)
        return NULL;
    descent->params = descent->tree_params = *params;
    uint32_t least = search_wants_triples(params) && !shape->triples ? 3 : 4;
    descent->tree_params.least_factors = MAX_OF(params->least_factors, least);
    descent->tree_params.most_factors = MIN_OF(params->most_factors, MOST_FACTORS);
    descent->shape = *shape;
    descent->kernels = kernels;
    choose_ladder(descent);
    sign_table_init(&descent->signs, params->family);
    cofactor_table_init(&descent->cofactor_signs, params->family);
    if (!prime_table_extend(&descent->table, &descent->signs, table_limit(params, shape))) {
        descent_free(descent);
        return NULL;
    }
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

/* The other primes of n are at least the first ones of the table. */
static uint64_t last_root(const struct descent *descent)
{
    uint128_t room = descent->params.bound;
    for (uint32_t i = 0; i + 1 < descent->params.least_factors && i < descent->table.count; i++)
        room /= prime_table_at(&descent->table, i);
    return (uint64_t)MIN_OF(room, UINT64_MAX);
}

/* Lowers tree->second_end past the primes that the scan takes from the root r. It is left a little
 * high, as accept.c has the exact rule. */
static void cap_second_primes(struct tree *tree, uint64_t r)
{
    const struct descent *descent = tree->descent;
    if (!descent->shape.scans || r < descent->shape.first_root)
        return;
    if (r >= tree->capped_until) {
        uint128_t by_terms = descent->shape.least_square_product / r / r;
        uint128_t by_hits = descent->shape.least_product / r;
        tree->second_end = prime_table_rank(&descent->table, (uint64_t)MAX_OF(by_terms, by_hits));
        tree->capped_until = r + r / 128;
    }
}

static void plant_roots(struct tree *tree)
{
    const struct descent *descent = tree->descent;
    const struct unit *unit = tree->unit;
    bool grow = descent->tree_params.least_factors <= descent->tree_params.most_factors;
    double bound = (double)descent->params.bound * LIMIT_SLACK;
    uint32_t rank = prime_table_rank(&descent->table, MAX_OF(unit->low, 1) - 1);
    uint64_t last = MIN_OF(unit->high, last_root(descent));
    if (unit->low > last)
        return;
    struct prime_stream stream;
    prime_stream_open(&stream, MAX_OF(unit->low, 2) - 2, last);
    for (uint64_t q = 0, r; prime_stream_next(&stream, &r) && !tree->sink->out_of_memory; q = r) {
        int32_t sign = sign_lookup(&descent->signs, r);
        if (!sign || r < unit->low)
            continue;
        bool twin = r == q + 2 && sign > 0;
        if (twin && unit->part == 0 && sign_lookup(&descent->signs, q) < 0) {
            struct record record = {.n = (uint128_t)q * r, .count = 2, .primes = {q, r}};
            search_offer(&descent->params, &record, tree->sink);
        }
        struct node root = {
            .preproduct = sign * (int64_t)r,
            .lambda = (double)((int64_t)r - sign),
            .residue = 1,
            .limit = bound / (double)(int64_t)r,
            .root = r,
            .ceiling = r,
            .high = rank,
            .depth = 1,
            .twin = twin,
        };
        rank += rank < descent->table.count;
        cap_second_primes(tree, r);
        if (grow)
            place_node(tree, &root);
        if (tree->ready_count)
            branch_full_groups(tree);
    }
    tree->sink->out_of_memory |= !prime_stream_close(&stream);
}

static void run_roots(const struct descent *descent, const struct unit *unit, struct sink *sink)
{
    assert(unit->parts == 1 || (unit->low == unit->high && unit->high <= descent->table.limit));
    struct tree *tree = aligned_alloc(_Alignof(struct tree), sizeof *tree);
    if (!tree) {
        sink->out_of_memory = true;
        return;
    }
    memset(&tree->descent, 0, sizeof *tree - offsetof(struct tree, descent));
    stepper_start(&tree->stepper, descent, unit, sink);
    tree->descent = descent;
    tree->unit = unit;
    tree->sink = sink;
    tree->second_end = UINT32_MAX;
    plant_roots(tree);
    branch_everything(tree);
    finish_stepping(&tree->stepper);
    for (uint32_t i = 0; i < BUCKETS; i++)
        free(tree->buckets[i].nodes);
    free(tree->ready);
    free(tree);
}

static void run_triples(const struct descent *descent, const struct unit *unit, struct sink *sink)
{
    const struct prime_table *table = &descent->table;
    uint32_t end = prime_table_rank(table, unit->high);
    for (uint32_t i = prime_table_rank(table, unit->low - 1); i < end; i++)
        triples_of_prime(&descent->params, &descent->signs, descent->kernels,
                         prime_table_at(table, i), sink);
}

void descent_run(const struct descent *descent, const struct unit *unit, struct sink *sink)
{
    if (unit->kind == UNIT_TRIPLES)
        run_triples(descent, unit, sink);
    else if (unit->kind == UNIT_SCAN)
        run_multipliers(descent, unit, sink);
    else
        run_roots(descent, unit, sink);
}
