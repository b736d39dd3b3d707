/* Each n in turn, for a question without a family: a sieve, a ladder, and then the tests
 * themselves. Its parts are equal slices of the range of n.
 *
 * Alone, it serves a short window or a large multiple, for which most roots would have no term.
 * Beside the roots, it takes the n whose search for a sequence passes `levels` symbols, which leave
 * very few. */
#include "search/orders/worker.h"
#include "search/units/kinds.h"

/* Cycles for an n that the sieve leaves: if a ladder in lanes ends nearly all; if it needs one in a
 * word, or the tests; and if it needs two words. */
#define LANE_TRIAL_CYCLES 50.0
#define TRIAL_CYCLES 500.0
#define WIDE_TRIAL_CYCLES 4000.0

#define SIEVE_CYCLES 0.04 /* for one that it passes over */

/* A wheel divides the terms to sieve by their count to this power, once they are so many. */
#define WHEEL_EXPONENT 0.33
#define WHEELED_TERMS 4e4

double trials_cost(const struct plan *plan, uint32_t probes)
{
    const struct search_params *params = &plan->params;
    struct description description;
    struct congruences congruences;
    struct terms terms;
    describe_tests(&description, params);
    list_congruences(&congruences, params, &description);
    (void)probes;
    if (!multiples_within(params, &description, &congruences, params->from.capped,
                          params->bound.capped - 1, &terms))
        return 0;
    bool in_lanes = terms.last < (uint128_t)POWER_MODULUS_LIMIT && params->multiple.count &&
                    (description.base_count || description.sequence == FIXED_SEQUENCE);
    double count = terms_size(&terms), each = in_lanes                     ? LANE_TRIAL_CYCLES
                                              : params->bound.capped >> 64 ? WIDE_TRIAL_CYCLES
                                                                           : TRIAL_CYCLES;
    double wheel =
        plan->choices.levels ? rough_power(MAX_OF(count / WHEELED_TERMS, 1), WHEEL_EXPONENT) : 1;
    return count * (SIEVE_CYCLES / wheel + each / rough_power(2, plan->choices.levels));
}

bool trials_cut(struct plan *plan)
{
    return add_unit(plan, UNIT_TRIALS, 0, 0, plan->choices.trial_parts);
}

bool trials_owns(const struct plan *plan, const struct record *record)
{
    return !plan->choices.levels ||
           levels_passed(&plan->groundwork->description, record->n) >= plan->choices.levels;
}

bool trials_prepare(struct plan *plan)
{
    if (!plan->groundwork)
        plan->groundwork = groundwork_new(&plan->params, plan->kernels, 0, 0);
    return plan->groundwork;
}

void trials_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    struct worker *worker = worker_new(plan->groundwork, unit->part, unit->parts, unit->rate, sink);
    if (!worker)
        return;
    try_each(worker, plan->choices.levels);
    worker_free(worker);
}

/* One true part, as a narrower slice would have a shorter wheel. It leaves the rate to the caller.
 */
double trials_sample(const struct plan *plan, struct unit *unit, double share)
{
    (void)share;
    unit->parts = plan->choices.trial_parts;
    unit->part = unit->parts / 2;
    return unit->parts;
}
