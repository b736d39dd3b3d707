#include "search/units/list.h"

#include "arith/modular.h"
#include "search/tree/accept.h"
#include "search/units/root_runs.h"

#include <math.h>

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
    const struct preproduct *seed = &runs->stepper.descent->shape.seed;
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

/* With signs a for u and b for x, |N| = |D| (v + a)(v + b/|D|). So v = sqrt(|N/D|) - (a + b/|D|)/2,
 * to within 1/v. The arithmetic errs by 2^-50 of v. */
void run_listing(const struct descent *descent, const struct unit *unit, struct sink *sink)
{
    const struct shape *shape = &descent->shape;
    struct root_runs *runs = root_runs_new(descent, unit, sink);
    if (!runs)
        return;
    REQUIRE(unit->high >> 32 == 0);
    struct progression node = {.preproduct =
                                   cofactor_sign(descent->params.family, shape->seed.sign) *
                                   (int128_t)shape->seed.value,
                               .high = descent->table.count};
    double lowest = sqrt((double)descent->params.from) * (1 - 0x1p-49);
    double highest = sqrt((double)descent->params.bound) * (1 + 0x1p-49);
    int64_t least = (int64_t)MAX_OF(shape->first_root, shape->least_root),
            most = (int64_t)shape->most_root;
    double margin = 2 / (double)least;
    for (uint64_t multiplier = unit->low; multiplier <= unit->high && !must_stop(); multiplier++) {
        const struct wheel_classes *possible = wheel_classes(&descent->wheels, multiplier);
        double over = 1 / (double)(int64_t)multiplier, scale = sqrt(over);
        for (uint32_t side = 0; side < SIDES; side++) {
            if (!possible->bits[side])
                continue;
            int64_t a = side & SIDE_NEGATIVE_U ? -1 : 1;
            double middle = ((double)a + (side & SIDE_NEGATIVE_X ? -over : over)) / 2;
            int64_t low = (int64_t)(lowest * scale - middle - margin) + 1;
            int64_t high = (int64_t)(highest * scale - middle + margin);
            low = (MAX_OF(low, least - a) + 1) & ~1;
            high = MIN_OF(high, most - a);
            struct root_run run = {multiplier, side, (uint64_t)low, (uint64_t)high, 2};
            if (low <= high)
                (shape->seed.value > 1 ? list_multiples : queue_roots)(runs, run, &node);
        }
    }
    sink->stats.pairs += unit->high - unit->low + 1;
    root_runs_finish(runs);
}

void run_seed(const struct descent *descent, const struct unit *unit, struct sink *sink)
{
    const struct preproduct *seed = &descent->shape.seed;
    struct node node = {.preproduct = seed->sign * (int128_t)seed->value,
                        .root = 1,
                        .ceiling = UINT64_MAX,
                        .high = descent->table.count};
    if (!descent->shape.steps_seed) {
        accept_term(descent, UNIT_SEED, sink,
                    &(struct progression){.preproduct = node.preproduct, .root = 1}, 1);
        return;
    }
    struct root_runs *runs = root_runs_new(descent, unit, sink);
    uint128_t lambda = seed->lambda, inverse = inverse_128(seed->value, lambda);
    uint128_t low = (MAX_OF(descent->params.from, 1) - 1) / seed->value + 1,
              high = (descent->params.bound - 1) / seed->value;
    for (int32_t sign = descent->signs.only_sign ? 1 : -1; runs && sign <= 1; sign += 2) {
        uint128_t first =
            low +
            ((sign == seed->sign ? inverse : lambda - inverse) + lambda - low % lambda) % lambda;
        uint128_t count = first <= high ? (high - first) / lambda + 1 : 0;
        uint128_t begin = count * unit->part / unit->parts,
                  end = count * (unit->part + 1) / unit->parts;
        if (begin < end)
            step_terms(&runs->stepper, &node, sign * (int128_t)(first + begin * lambda),
                       sign * (int128_t)lambda, (uint64_t)(end - begin));
    }
    if (runs)
        root_runs_finish(runs);
}
