/* The search by orders as a kind of unit, for a question without a family. A unit is a range of
 * roots; or one root, in one of several equal slices of the range of n. So a number's owner follows
 * from its second largest prime and its size. */
#include "arith/prime.h"
#include "arith/roots.h"
#include "search/orders/element.h"
#include "search/orders/worker.h"
#include "search/units/kinds.h"

/* A rough model of the whole, in cycles, which sets the size of the units and the stretches of
 * --first. The trees cost so much for the 2/3 power of the number of n in range; or, for a base
 * and a sequence with the symbol -1, for its square root. */
#define TREE_CYCLES 12.0
#define OPPOSED_CYCLES 150.0

/* With one test, closing costs so much for each n, and each bit by which the terms of its element
 * grow. A limit on the largest prime leaves as much as this many n for each number below it. */
#define CLOSING_CYCLES 0.004
#define N_FOR_EACH_PRIME 1000.0

#define ROOT_CYCLES 400.0 /* for each root, and again for each of its levels */
#define SET_UP_CYCLES 3e6 /* for the groundwork */

/* Each of the first few strong tests divides the cost by this. */
#define STRONG_GAIN 2.5
#define MOST_STRONG 4

/* Roots may branch up to so many times the cube root of the range, but not past the second. */
#define BRANCHED_FACTOR 2
#define MOST_BRANCHED (1 << 22)

/* Where the roots end well below the cube root of the range, only smooth products have nodes. */
static double smooth_share(double size, double most_root)
{
    double u = rough_log2(size) / (3 * rough_log2(most_root + 1));
    return u > 1 ? 1 / rough_power(u, 3 * u) : 1;
}

double orders_cost(const struct plan *plan, uint32_t probes)
{
    const struct search_params *params = &plan->params;
    struct description description;
    describe_tests(&description, params);
    struct element first = description.base_count
                               ? (struct element){.base = *description.bases}
                               : (struct element){.pair = description.levels->pair};
    double multiple = rough_128(params->multiple.value.capped),
           most_root = (double)plan->choices.most_root, growth = element_growth(&first),
           size = MAX_OF(rough_128(params->bound.capped - params->from.capped) / multiple, 1);
    double cycles = TREE_CYCLES * (1 + growth / 8) * rough_power(size, 2.0 / 3);
    if (has_opposed_tests(&description))
        cycles = OPPOSED_CYCLES * STRONG_GAIN * STRONG_GAIN * rough_power(size, 0.5);
    cycles *= smooth_share(size, most_root);
    if (!has_two_tests(&description))
        cycles += CLOSING_CYCLES * growth * (description.base_count ? 1 : 2) *
                  (params->largest_high < INT64_MAX
                       ? MIN_OF(size, N_FOR_EACH_PRIME * (double)params->largest_high)
                       : size);
    int32_t strong = __builtin_popcount(description.strong_bases) + description.strong_sequence;
    cycles /= rough_power(STRONG_GAIN, MIN_OF(strong, MOST_STRONG));
    /* The cofactors of a high window outgrow the lanes. */
    cycles *= 1 + rough_log2(MAX_OF(rough_128(params->bound.capped) / multiple /
                                        MAX_OF(size, POWER_MODULUS_LIMIT),
                                    1)) /
                      2;
    (void)probes;
    return SET_UP_CYCLES + cycles +
           rough_prime_count(most_root) * ROOT_CYCLES * (1 + plan->choices.levels);
}

/* The cost is spread over the logarithm of the root, within a small factor. So a root r has about
 * `parts` log r/r slices. */
bool orders_cut(struct plan *plan)
{
    const struct choices *choices = &plan->choices;
    uint64_t root = choices->least_root;
    for (uint64_t parts; root <= choices->most_root && root &&
                         (parts = (uint64_t)choices->parts * bit_length_128(root) / root) > 1;
         root++)
        if (is_prime_64(root) && !add_unit(plan, UNIT_ORDERS, root, root, parts))
            return false;
    return add_range(plan, UNIT_ORDERS, root, choices->most_root, choices->resolution, false);
}

bool orders_owns(const struct plan *plan, const struct record *record)
{
    (void)plan, (void)record;
    return true;
}

uint64_t orders_branched(const struct plan *plan)
{
    uint64_t branched =
        BRANCHED_FACTOR * root_floor(plan->params.bound.capped - plan->params.from.capped, 3);
    return MIN_OF(MIN_OF(branched, plan->choices.most_root), MOST_BRANCHED);
}

bool orders_prepare(struct plan *plan)
{
    return (plan->groundwork = groundwork_new(&plan->params, plan->kernels, plan->choices.most_root,
                                              orders_branched(plan)));
}

void orders_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    struct worker *worker = worker_new(plan->groundwork, unit->part, unit->parts, unit->rate, sink);
    if (!worker)
        return;
    worker->least_root = unit->low;
    worker->most_root = unit->high;
    search_roots(worker, plan->choices.levels);
    worker_free(worker);
}

/* The roots in the middle of the range. It leaves the rate to the caller. */
double orders_sample(const struct plan *plan, struct unit *unit, double share)
{
    double weight = thin_unit(unit, share, 64) * unit->rate;
    (void)plan;
    unit->rate = 1;
    return weight;
}
