/* The large roots of a narrow question, which need no tree. A unit is a range of multipliers.
 *
 * A large root seldom has a term in a window, or one that the seed M divides. So the roots are
 * listed from their multiplier D instead. With u = s - 1, N = (1 + u)(1 + D u) leaves u a short
 * interval; M divides 1 + D u for one class of u; and lambda(M) divides N - 1 for a few classes of
 * those. */
#include "arith/modular.h"
#include "search/units/kinds.h"
#include "search/units/root_runs.h"
#include "search/units/wheels.h"

#include <math.h>

/* Cycles for each multiplier and side; more with a seed; for each step in search of a class; and
 * for each candidate root, whose cofactor has one lane or two. */
#define MULTIPLIER_CYCLES 35.0
#define SEEDED_CYCLES 250.0
#define STEP_CYCLES 4.0
#define CANDIDATE_CYCLES 30.0
#define WIDE_CANDIDATE_CYCLES 70.0

static uint64_t modulo(int128_t a, uint64_t m)
{
    uint64_t rest = remainder_128(abs_128(a), m);
    return a < 0 && rest ? m - rest : rest;
}

static uint64_t sum_modulo(uint64_t a, uint64_t b, uint64_t m)
{
    return a + b >= m ? a + b - m : a + b;
}

/* Queues the even |u| of a run for which the seed divides x, and its lambda N - 1. Along the first
 * class N - 1 is a quadratic, whose values modulo lambda repeat after lambda/2 steps. */
static void list_multiples(struct root_runs *runs, struct root_run run,
                           const struct progression *node)
{
    const struct preproduct *seed = runs->stepper.descent->asked.seed;
    uint64_t m = (uint64_t)seed->value, lambda = (uint64_t)seed->lambda;
    uint64_t inverse = inverse_64(2 * run.multiplier, m);
    uint64_t half = run.side & SIDE_NEGATIVE_X ? inverse : m - inverse;
    run.first += 2 * modulo((int128_t)half - run.first / 2, m);
    if (!inverse || run.first > run.last)
        return;
    /* Up to sign, N - 1 = v (shift + times v), with v = |u|. */
    int64_t times = run.side & SIDE_NEGATIVE_X ? -(int64_t)run.multiplier : (int64_t)run.multiplier;
    int128_t shift = 1 + (run.side & SIDE_NEGATIVE_U ? -times : times), v = run.first,
             step = 2 * (int128_t)m % lambda;
    uint64_t value = modulo(v * (shift + times * v), lambda);
    uint64_t first = modulo(step * modulo(shift + times * (2 * v + step), lambda), lambda);
    uint64_t second = modulo(step * modulo(2 * step * times, lambda), lambda);
    run.step = (uint128_t)m * lambda;
    for (uint64_t left = lambda / 2; left && run.first <= run.last; left--, run.first += 2 * m) {
        if (left % 65536 == 0 && must_stop())
            return;
        if (!value)
            queue_roots(runs, run, node);
        value = sum_modulo(value, first, lambda);
        first = sum_modulo(first, second, lambda);
    }
}

static uint64_t least_root(const struct plan *plan)
{
    return MAX_OF(plan->choices.first_root, plan->choices.least_root);
}

/* The multipliers are those in [*low, *end). */
static void find_multipliers(const struct plan *plan, uint64_t *low, uint64_t *end)
{
    uint64_t least = least_root(plan), most = plan->choices.most_root;
    *low = least > most ? 0 : (uint64_t)MAX_OF(plan->params.from.capped / most / (most + 2), 1);
    *end = least > most ? 0 : (uint64_t)(plan->params.bound.capped / least / (least - 2)) + 2;
}

double list_cost(const struct plan *plan, uint32_t probes)
{
    const struct search_params *params = &plan->params;
    double bound = (double)params->bound.capped, seed = (double)plan->seed.value,
           lambda = (double)plan->seed.lambda;
    double sides = plan->primes.signs.only_sign ? 1 : 2, cost = 0;
    uint64_t low, end;
    (void)probes;
    find_multipliers(plan, &low, &end);
    if (end >> 32 || plan->seed.value >> 61)
        return NEVER;
    for (uint64_t next; low < end; low = next) {
        next = MIN_OF(low + low / 2 + 1, end);
        double multiplier = (double)(low + next - 1) / 2, top = sqrt(bound / multiplier);
        double width = top * (double)(params->bound.capped - params->from.capped) / bound /
                       (1 + sqrt((double)params->from.capped / bound));
        double above = MAX_OF(top - (double)plan->choices.most_root, 0);
        double steps = MAX_OF(MIN_OF(width, top - (double)least_root(plan)) - above, 0) / 2 / seed;
        double each =
            top * multiplier / seed < COFACTOR_LIMIT ? CANDIDATE_CYCLES : WIDE_CANDIDATE_CYCLES;
        each = seed > 1 ? SEEDED_CYCLES + STEP_CYCLES * MIN_OF(steps, lambda / 2) +
                              each * steps * 2 / lambda
                        : each * steps;
        cost += (double)(next - low) * sides * (MULTIPLIER_CYCLES + each);
    }
    return cost;
}

/* Multipliers go in ranges of one ratio, like roots. */
bool list_cut(struct plan *plan)
{
    uint64_t low, end;
    find_multipliers(plan, &low, &end);
    for (uint64_t next; low < end; low = next) {
        next = MIN_OF(low + low / plan->choices.resolution + 1, end);
        if (!add_unit(plan, UNIT_LIST, low, next - 1, 1))
            return false;
    }
    return true;
}

bool list_owns(const struct plan *plan, const struct record *record)
{
    return root_of(plan, record) >= plan->choices.first_root;
}

bool list_prepare(struct plan *plan)
{
    plan->wheels = wheels_new(&plan->primes.signs, &plan->descent->cofactor_signs);
    return plan->wheels;
}

/* With signs a for u and b for x, |N| = |D| (v + a)(v + b/|D|). So v = sqrt(|N/D|) - (a + b/|D|)/2,
 * to within 1/v. The arithmetic errs by 2^-50 of v. */
void list_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    const struct descent *descent = plan->descent;
    struct root_runs *runs = root_runs_new(plan, sink);
    if (!runs)
        return;
    REQUIRE(unit->high >> 32 == 0);
    struct progression node = {.preproduct = cofactor_sign(plan->params.family, plan->seed.sign) *
                                             (int128_t)plan->seed.value,
                               .high = descent->table.count};
    double lowest = sqrt((double)plan->params.from.capped) * (1 - 0x1p-49);
    double highest = sqrt((double)plan->params.bound.capped) * (1 + 0x1p-49);
    int64_t least = (int64_t)least_root(plan), most = (int64_t)plan->choices.most_root;
    double margin = 2 / (double)least;
    for (uint64_t multiplier = unit->low;
         multiplier <= unit->high && (multiplier % 64 || !must_stop()); multiplier++) {
        const struct wheel_classes *possible = wheel_classes(plan->wheels, multiplier);
        double over = 1 / (double)(int64_t)multiplier, scale = sqrt(over);
#pragma GCC unroll 4
        for (uint32_t side = 0; side < SIDES; side++) {
            if (!possible->bits[side])
                continue;
            int64_t a = side & SIDE_NEGATIVE_U ? -1 : 1;
            double middle = ((double)a + (side & SIDE_NEGATIVE_X ? -over : over)) / 2;
            int64_t low = (int64_t)(lowest * scale - middle - margin) + 1;
            int64_t high = (int64_t)(highest * scale - middle + margin);
            low = MAX_OF(low, least - a);
            high = MIN_OF(high, most - a);
            if (unit->rate < 1 && low <= high) {
                double ends[2] = {(double)low, (double)high};
                double weight =
                    (ends[1] - ends[0]) / (double)(plan->seed.value * plan->seed.lambda) / 64;
                if (!thin_run(unit->rate, weight, SIDES * multiplier + side, &ends[0], &ends[1]))
                    continue;
                low = (int64_t)ends[0], high = (int64_t)ends[1];
            }
            low = (low + 1) & ~1;
            struct root_run run = {multiplier, side, (uint64_t)low, (uint64_t)high, 2};
            if (low <= high)
                (plan->seed.value > 1 ? list_multiples : queue_roots)(runs, run, &node);
        }
    }
    sink->stats.pairs += unit->high - unit->low + 1;
    root_runs_finish(runs);
}

double list_sample(const struct plan *plan, struct unit *unit, double share)
{
    (void)plan;
    return thin_unit(unit, share, 1e3);
}
