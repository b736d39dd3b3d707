/* The ascending search as a kind of unit. It is a second method, to check the others by, so it runs
 * only when it is asked for. A unit is one part of the whole. */
#include "search/units/ascent.h"
#include "search/units/kinds.h"

double ascending_cost(const struct plan *plan, uint32_t probes)
{
    (void)plan, (void)probes;
    return NEVER;
}

bool ascending_cut(struct plan *plan)
{
    return add_unit(plan, UNIT_ASCENDING, 0, 0, plan->choices.parts);
}

bool ascending_owns(const struct plan *plan, const struct record *record)
{
    (void)plan, (void)record;
    return true;
}

bool ascending_prepare(struct plan *plan)
{
    plan->ascent = ascent_new(&plan->params, &plan->primes);
    return plan->ascent;
}

void ascending_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    ascent_run(plan->ascent, unit->part, unit->parts, sink);
}

double ascending_sample(const struct plan *plan, struct unit *unit, double share)
{
    unit->parts = (uint32_t)MIN_OF(1 / share, plan->choices.parts);
    return unit->parts;
}
