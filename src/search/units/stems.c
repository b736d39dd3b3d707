/* With many primes, all but the last few are small, and a search from the roots would go through
 * the same small ones for every root. So the tree starts from the seed and branches on the least
 * prime.
 *
 * The work below a node falls about as the cube of its last prime, whatever its depth. So every
 * part walks the products of the first few primes. A stem is such a product times a later prime,
 * and the parts take the stems in turn. */
#include "search/units/stems.h"

#include "arith/roots.h"
#include "search/tree/tree.h"

/* These say which part has which stem, so they belong to the state format. */
#define SHARED_PRIMES 13
#define STEM_NEEDS 3 /* more primes, at least */

static void plant_stem(struct tree *tree, const struct preproduct *stem, uint32_t low)
{
    const struct descent *descent = tree->descent;
    struct node node = {
        .preproduct = stem->sign * (int128_t)stem->value,
        .root = 1,
        .ceiling = descent->shape.most_root + 1,
        .low = low,
        .high = descent->table.count,
        .depth = (uint8_t)stem->factors.count,
    };
    plant_node(tree, &node, stem->lambda, descent->shape.windowed ? possible_sides(descent) : 1);
    branch_full_groups(tree);
}

/* The children of `known`, whose primes have an index from `low`. A node of one prime would be
 * taken for a root, so no stem is that short. */
static void grow_stems(struct tree *tree, const struct preproduct *known, uint32_t low,
                       uint64_t *turn)
{
    const struct descent *descent = tree->descent;
    uint32_t needed = descent->params.least_factors - known->factors.count;
    uint32_t end =
        prime_table_rank(&descent->table, root_floor(descent->params.bound / known->value, needed));
    for (uint32_t i = low; i < end && !tree->sink->out_of_memory && !must_stop(); i++) {
        uint64_t p = prime_table_at(&descent->table, i);
        bool is_stem = known->factors.count && (i >= SHARED_PRIMES || needed <= STEM_NEEDS + 1);
        if (is_stem && (*turn)++ % tree->unit->parts != tree->unit->part)
            continue;
        struct preproduct longer = {.value = known->value * p, .factors = known->factors};
        factors_include(&longer.factors, p, 1);
        if (preproduct_examine(descent->params.family, &longer) != ADMISSIBLE)
            continue;
        if (is_stem)
            plant_stem(tree, &longer, i + 1);
        else
            grow_stems(tree, &longer, i + 1, turn);
    }
}

void run_stems(const struct descent *descent, const struct unit *unit, struct sink *sink)
{
    struct tree *tree = tree_new(descent, unit, sink);
    uint64_t turn = 0;
    if (!tree)
        return;
    grow_stems(tree, &descent->shape.seed, 0, &turn);
    tree_finish(tree);
}
