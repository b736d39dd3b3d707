/* The search by orders as a kind of unit, for a question without a family. A unit is a range of
 * roots; or one root, in one of several equal slices of the range of n. So a number's owner follows
 * from its second largest prime and its size. */
#include "arith/prime.h"
#include "arith/roots.h"
#include "search/orders/element.h"
#include "search/orders/worker.h"
#include "search/units/kinds.h"

/* A rough model of the whole, in cycles, which sets the size of the units and the stretches of
 * --first. One test costs so much for each n in range, and two so much for the 2/3 power of their
 * number; a search for a sequence beside a base costs that for the square root. Each root costs a
 * little too. */
#define ONE_TEST_CYCLES 0.004
#define TWO_TESTS_CYCLES 0.5
#define SEARCHED_CYCLES 30.0
#define ROOT_CYCLES 400.0
#define SET_UP_CYCLES 3e6

/* Roots may branch up to so many times the cube root of the range, but not past the second. */
#define BRANCHED_FACTOR 2
#define MOST_BRANCHED (1 << 22)

double orders_cost(const struct plan *plan, uint32_t probes)
{
    const struct search_params *params = &plan->params;
    struct description description;
    describe_tests(&description, &params->tests);
    double size = MAX_OF(rough_128(params->bound.capped - params->from.capped) /
                             rough_128(params->multiple.value.capped),
                         1);
    double roots = rough_prime_count((double)plan->choices.most_root),
           cycles = TWO_TESTS_CYCLES * rough_power(size, 2.0 / 3);
    struct element first = description.base_count
                               ? (struct element){.base = *description.bases}
                               : (struct element){.pair = description.levels->pair};
    (void)probes;
    if (!has_two_tests(&description))
        cycles = 30 * cycles +
                 ONE_TEST_CYCLES * size * element_growth(&first) * (description.base_count ? 1 : 4);
    else if (searches_sequence(&description))
        cycles = SEARCHED_CYCLES * rough_power(size, 0.5);
    return SET_UP_CYCLES + cycles + roots * ROOT_CYCLES * (1 + plan->choices.levels);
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

bool orders_prepare(struct plan *plan)
{
    uint64_t most = plan->choices.most_root,
             branched = BRANCHED_FACTOR *
                        root_floor(plan->params.bound.capped - plan->params.from.capped, 3);
    return (plan->groundwork = groundwork_new(&plan->params, plan->kernels, most,
                                              MIN_OF(MIN_OF(branched, most), MOST_BRANCHED)));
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
