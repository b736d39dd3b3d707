/* With many primes, all but the last few are small, and a search from the roots would go through
 * the same small ones for every root. So the tree starts from the seed and branches on the least
 * prime.
 *
 * The work below a node falls about as the cube of its last prime, whatever its depth. So every
 * part walks the products of the first few primes. A stem is such a product times a later prime,
 * and the parts take the stems in turn. */
#include "arith/roots.h"
#include "search/tree/probe.h"
#include "search/tree/tree.h"
#include "search/units/kinds.h"

#define STEM_CYCLES 2000.0 /* to plant one */
#define PART_CYCLES 3e6    /* to walk the shared products */

/* The table must have every prime of a cofactor but the largest. */
static struct tree_question stems_question(const struct plan *plan)
{
    uint128_t quotient = plan->params.bound.capped / plan->seed.value;
    uint32_t needed = plan->params.least_factors - plan->seed.factors.count;
    uint64_t second =
        root_floor(quotient / prime_set_least_product(&plan->primes, needed - 2, quotient + 1), 2);
    return tree_question_of(plan, MIN_OF(MAX_OF(second, LEAST_TABLE), plan->choices.most_root));
}

static struct node stem_node(const struct plan *plan, const struct descent *descent,
                             const struct preproduct *stem, uint32_t low)
{
    return (struct node){
        .preproduct = stem->sign * (int128_t)stem->value,
        .lambda = (double)stem->lambda,
        .root = 1,
        .ceiling = plan->choices.most_root + 1,
        .low = low,
        .high = descent->table.count,
        .depth = (uint8_t)stem->factors.count,
        .least_first = true,
        .chance = 1,
    };
}

double stems_cost(const struct plan *plan, uint32_t probes)
{
    struct tree_question asked = stems_question(plan);
    double cost = prime_table_cost(asked.table_limit), sum = 0;
    struct descent *sketch = cost < NEVER ? new_sketch(&asked) : NULL;
    if (!sketch)
        return NEVER;
    struct window window = window_of(&plan->params);
    struct node top = stem_node(plan, sketch, &plan->seed, 0);
    bound_node(sketch, &window, &top, 1);
    uint64_t random = 0;
    /* A path is long here, and its weight varies widely, so it takes many. */
    probes *= 32;
    for (uint32_t i = 0; i < probes; i++)
        sum += probe_node(sketch, top, &random);
    /* The stems of two primes that are not among the shared ones are the most. */
    uint32_t needed = asked.params.least_factors - plan->seed.factors.count;
    double firsts = prime_table_rank(
        &sketch->table, root_floor(plan->params.bound.capped / plan->seed.value, needed));
    cost +=
        sum / probes * (possible_sides(sketch) == 3 ? 2 : 1) + STEM_CYCLES * firsts * firsts / 2;
    descent_free(sketch);
    return cost + PART_CYCLES;
}

bool stems_cut(struct plan *plan)
{
    return add_unit(plan, UNIT_STEMS, 0, plan->choices.most_root, plan->choices.parts);
}

bool stems_owns(const struct plan *plan, const struct record *record)
{
    (void)plan, (void)record;
    return true;
}

bool stems_prepare(struct plan *plan)
{
    struct tree_question asked = stems_question(plan);
    plan->descent = descent_new(&asked, plan->kernels);
    return plan->descent;
}

struct growth {
    const struct plan *plan;
    const struct unit *unit;
    struct tree *tree;
    uint64_t turn; /* how many stems have been dealt */
};

/* Sets `longer` to `known` times the prime of that index. Returns whether that is admissible. */
static bool extend(const struct plan *plan, const struct preproduct *known, uint32_t index,
                   struct preproduct *longer)
{
    uint64_t p = prime_table_at(&plan->descent->table, index);
    *longer = (struct preproduct){.value = known->value * p, .factors = known->factors};
    factors_include(&longer->factors, p, 1);
    return preproduct_examine(plan->params.family, longer) == ADMISSIBLE;
}

/* The children of `known`, whose primes have an index from `low`. No stem is a single prime. */
static void grow_stems(struct growth *growth, const struct preproduct *known, uint32_t low)
{
    const struct plan *plan = growth->plan;
    uint32_t needed = plan->params.least_factors - known->factors.count,
             parts = growth->unit->parts;
    uint32_t end = prime_table_rank(&plan->descent->table,
                                    root_floor(plan->params.bound.capped / known->value, needed));
    end = MAX_OF(end, low);
    uint32_t first = !known->factors.count ? end
                     : needed <= plan->choices.stem_needs + 1
                         ? low
                         : MIN_OF(MAX_OF(plan->choices.shared_primes, low), end);
    struct preproduct longer;
    for (uint32_t i = low; i < first && !must_stop(); i++)
        if (extend(plan, known, i, &longer))
            grow_stems(growth, &longer, i + 1);
    uint64_t own = first + (growth->unit->part + parts - growth->turn % parts) % parts;
    growth->turn += end - first;
    for (; own < end && !growth->tree->sink->out_of_memory && !must_stop(); own += parts) {
        if (!extend(plan, known, (uint32_t)own, &longer))
            continue;
        struct node stem = stem_node(plan, plan->descent, &longer, (uint32_t)own + 1);
        plant_node(growth->tree, &stem, longer.lambda, possible_sides(plan->descent));
        branch_full_groups(growth->tree);
    }
}

void stems_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    struct growth growth = {plan, unit, tree_new(plan->descent, unit->high, unit->rate, sink), 0};
    if (!growth.tree)
        return;
    grow_stems(&growth, &plan->seed, 0);
    tree_finish(growth.tree);
}

double stems_sample(const struct plan *plan, struct unit *unit, double share)
{
    (void)plan;
    unit->rate = (float)share;
    return 1 / unit->rate;
}
