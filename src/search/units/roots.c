#include "search/units/roots.h"

#include "arith/modular.h"
#include "search/prime_stream.h"
#include "search/tree/tree.h"

#include <math.h>

/* The other primes of n are at least the first ones of the table. */
static uint64_t last_root(const struct descent *descent)
{
    const struct preproduct *seed = &descent->shape.seed;
    uint128_t room = descent->params.bound / seed->value;
    for (uint32_t i = 0;
         i + 1 + seed->factors.count < descent->params.least_factors && i < descent->table.count;
         i++)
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

/* N = s (mod r (s - 1)), so most large roots have no term in the window. The quotient errs by
 * 2^-50. */
static bool may_meet(const struct window *window, int32_t side, int64_t s, double over)
{
    double turns = (side * window->rough_middle - (double)s) * over;
    double reach = window->radius * over + fabs(turns) * 0x1p-49;
    return reach >= 0.5 || fabs(turns - ((turns + 0x1.8p52) - 0x1.8p52)) <= reach;
}

/* The sides on which a root may meet the window: bit 0 for N < 0, and bit 1 for N > 0. */
static uint32_t sides_met(const struct descent *descent, const struct window *window, int64_t s)
{
    double over = 1 / ((double)s * (double)(s - 1));
    uint32_t sides = possible_sides(descent);
    return (uint32_t)(sides & 1 && may_meet(window, -1, s, over)) |
           (uint32_t)(sides & 2 && may_meet(window, 1, s, over)) << 1;
}

/* A root of a narrow question, joined to the seed. */
static void plant_narrow(struct tree *tree, struct node root, uint32_t sides)
{
    const struct preproduct *seed = &tree->descent->shape.seed;
    uint64_t order = abs_64((int64_t)root.preproduct - 1);
    uint128_t lambda = order;
    if (seed->value > 1) {
        root.preproduct *=
            cofactor_sign(tree->descent->params.family, seed->sign) * (int128_t)seed->value;
        lambda = seed->lambda * (order / gcd_64(remainder_128(seed->lambda, order), order));
        root.depth = (uint8_t)(seed->factors.count + 1);
    }
    plant_node(tree, &root, lambda, sides);
}

/* Twins are read off the stream of roots. */
static bool offer_twins(struct tree *tree, uint64_t q, uint64_t r, int32_t sign)
{
    bool twin = r == q + 2 && sign > 0;
    if (twin && tree->unit->part == 0 && sign_lookup(&tree->descent->signs, q) < 0) {
        struct record record = {.n = (uint128_t)q * r, .count = 2, .primes = {q, r}};
        search_offer(&tree->descent->params, &record, tree->sink);
    }
    return twin;
}

static bool divides_seed(const struct preproduct *seed, uint64_t r)
{
    return r <= seed->largest && remainder_128(seed->value, r) == 0;
}

static void plant_roots(struct tree *tree)
{
    const struct descent *descent = tree->descent;
    const struct search_params *params = &descent->params;
    const struct unit *unit = tree->unit;
    bool grow = descent->tree_params.least_factors <= descent->tree_params.most_factors;
    double bound = (double)params->bound * LIMIT_SLACK;
    uint32_t rank = prime_table_rank(&descent->table, MAX_OF(unit->low, 1) - 1);
    uint64_t last = MIN_OF(unit->high, last_root(descent));
    if (unit->low > last)
        return;
    struct prime_stream stream;
    prime_stream_open(&stream, MAX_OF(unit->low, 2) - 2, last);
    for (uint64_t q = 0, r;
         prime_stream_next(&stream, &r) && !tree->sink->out_of_memory && !tree->stepper.stopped;
         q = r) {
        int32_t sign = sign_lookup(&descent->signs, r);
        if (!sign || r < unit->low || divides_seed(&descent->shape.seed, r))
            continue;
        uint32_t high = rank;
        rank += rank < descent->table.count;
        uint32_t sides =
            descent->shape.windowed ? sides_met(descent, &tree->window, sign * (int64_t)r) : 1;
        if (!sides)
            continue;
        struct node root = {
            .preproduct = sign * (int64_t)r,
            .lambda = (double)((int64_t)r - sign),
            .residue = 1,
            .limit = bound / (double)(int64_t)r,
            .root = r,
            .ceiling = r,
            .high = high,
            .depth = 1,
            .is_root = true,
            .twin = !descent->shape.narrow && offer_twins(tree, q, r, sign),
        };
        cap_second_primes(tree, r);
        if (descent->shape.narrow)
            plant_narrow(tree, root, sides);
        else if (grow)
            place_node(tree, &root);
        if (tree->ready_count)
            branch_full_groups(tree);
    }
    tree->sink->out_of_memory |= !prime_stream_close(&stream);
}

void run_roots(const struct descent *descent, const struct unit *unit, struct sink *sink)
{
    REQUIRE(unit->parts == 1 || (unit->low == unit->high && unit->high <= descent->table.limit));
    struct tree *tree = tree_new(descent, unit, sink);
    if (!tree)
        return;
    plant_roots(tree);
    tree_finish(tree);
}
