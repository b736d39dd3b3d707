/* 1. Each prime r <= sqrt(B) + 1 is a root: the node of the n whose largest prime is r.
 * 2. A node either steps through the terms of its progression (stepping.c) or branches on one more
 *    prime (branching.c), the largest or the least of its cofactor. strategy.c chooses.
 * 3. Twin primes are read off the stream of roots, and three primes are left to triples.c. The
 *    cofactor of a root then has three primes or more, so its least is below (B/r)^(1/3).
 *
 * Step 3 is why this is fast: a root near B^(1/3) tries a few thousand least primes where it would
 * try a million next ones. doc/algorithms.md shows that nothing is missed or found twice. */
#include "arith/roots.h"
#include "search/descending/tree.h"
#include "search/prime_stream.h"
#include "search/triples.h"

#include <stdlib.h>

/* The triples cost a few percent of a whole table, whatever the range of largest primes. They pay
 * once that range takes in a good part of the roots between B^(1/3) and this multiple of it. */
#define TRIPLES_ROOT_SPAN 16

static bool wants_triples(const struct search_params *params)
{
    return search_wants_count(params, 3) && params->crossover <= root_floor(params->bound, 3);
}

bool descent_separates_triples(const struct search_params *params)
{
    uint64_t cube_root = root_floor(params->bound, 3);
    return wants_triples(params) && params->largest_low <= TRIPLES_ROOT_SPAN * cube_root &&
           params->largest_high >= params->largest_low + 2 * cube_root;
}

/* A root within the table can branch on its next prime. For a root r beyond it, every prime of a
 * cofactor but the largest is below sqrt(B/r), and the table must reach that. B^(1/3) does for all
 * roots. */
static uint64_t table_limit(const struct search_params *params)
{
    uint64_t limit = root_floor(params->bound, 3) + 2;
    if (params->largest_low > limit && !descent_separates_triples(params))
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

struct descent *descent_new(const struct search_params *params, const struct kernels *kernels)
{
    assert(params->bound <= BOUND_LIMIT);
    struct descent *descent = calloc(1, sizeof *descent);
    if (!descent)
        return NULL;
    descent->params = descent->tree_params = *params;
    uint32_t least = wants_triples(params) && !descent_separates_triples(params) ? 3 : 4;
    descent->tree_params.least_factors = MAX_OF(params->least_factors, least);
    descent->tree_params.most_factors = MIN_OF(params->most_factors, MOST_FACTORS);
    descent->kernels = kernels;
    choose_ladder(descent);
    sign_table_init(&descent->signs, params->family);
    cofactor_table_init(&descent->cofactor_signs, params->family);
    if (!prime_table_extend(&descent->table, &descent->signs, table_limit(params))) {
        descent_free(descent);
        return NULL;
    }
    sieves_init(&descent->sieves, &descent->table, &descent->cofactor_signs, params->bound);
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
    memset(tree, 0, sizeof *tree);
    tree->descent = tree->stepper.descent = descent;
    tree->unit = unit;
    tree->sink = tree->stepper.sink = sink;
    tree->stepper.last_root = unit->high;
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
    else
        run_roots(descent, unit, sink);
}
