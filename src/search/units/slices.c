/* A narrow window, or the sparse multiples of a large number, at any height: by ../flips/slice.c.
 * It runs alone. Its parts cut the range of n into equal slices. */
#include "search/flips/slice.h"
#include "search/units/kinds.h"

/* Stops the work when memory runs out. The ground must be freed in any case. */
static bool lay_ground(struct ground *ground, const struct plan *plan)
{
    struct flips_tuning tuning = {.largest_prime = plan->params.largest_high};
    if (!ground_init(ground, &plan->params, &plan->primes, tuning, false))
        stop_for(stopped_by_memory);
    return !stop_reason();
}

double slices_cost(const struct plan *plan, uint32_t probes)
{
    struct ground ground;
    double cycles = lay_ground(&ground, plan) ? slices_cycles(&ground, plan->choices.parts) : NEVER;
    (void)probes;
    ground_free(&ground);
    return cycles;
}

bool slices_cut(struct plan *plan)
{
    return add_unit(plan, UNIT_SLICES, 0, 0, plan->choices.parts);
}

bool slices_owns(const struct plan *plan, const struct record *record)
{
    (void)plan, (void)record;
    return true;
}

bool slices_prepare(struct plan *plan)
{
    (void)plan;
    return true;
}

void slices_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    struct ground ground;
    if (lay_ground(&ground, plan))
        search_slice(&ground, unit->part, unit->parts, sink);
    ground_free(&ground);
}

double slices_sample(const struct plan *plan, struct unit *unit, double share)
{
    (void)plan;
    unit->parts = (uint32_t)MIN_OF(1 / share, UINT32_MAX);
    unit->part = unit->parts / 2;
    return unit->parts;
}
