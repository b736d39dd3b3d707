#include "search/units/scan.h"

#include "search/tree/tuning.h"
#include "search/twins.h"
#include "search/units/root_runs.h"

#include <math.h>
#include <string.h>

struct scanning {
    struct multiplier_scan scan;
    struct root_runs *runs;
    const struct descent *descent;
    uint32_t first_index;
    uint64_t least_orders[SCAN_PRIMES]; /* of the roots that each prime takes */
};

/* Hits repeat with the period q |s_q - 1| times the wheel. A block starts where its largest prime
 * does, so the others skip some. */
static void take_hit(void *context, uint32_t lane, uint32_t place, uint32_t side, int64_t order)
{
    struct scanning *scanning = context;
    const struct descent *descent = scanning->descent;
    uint32_t index = scanning->first_index + lane;
    int64_t s = prime_table_signed(&descent->table, index);
    uint64_t q = abs_64(s), least = scanning->least_orders[lane];
    uint128_t period =
        (uint128_t)(q * abs_64(s - 1)) * scanning->scan.wheels[scanning->scan.ranges[place].wheel];
    struct root_run run = {scanning->scan.first + place, side, (uint64_t)order,
                           (uint64_t)(int64_t)scanning->scan.ranges[place].high, period};
    if (run.first < least)
        run.first =
            period > run.last
                ? UINT64_MAX
                : run.first + ((least - run.first - 1) / (uint64_t)period + 1) * (uint64_t)period;
    if (run.first <= run.last && (run.multiplier < q || run.multiplier % q))
        queue_roots(scanning->runs, run,
                    &(struct progression){.preproduct = descent->signs.only_sign ? (int64_t)q : s,
                                          .high = index,
                                          .loose = index + 1});
}

/* The least x whose second largest prime is q. */
static double least_cofactor(const struct descent *descent, double q)
{
    double x = q * q;
    for (uint32_t i = 0; i + 3 < descent->tree_params.least_factors && i < descent->table.count;
         i++)
        x *= prime_table_at(&descent->table, i);
    return x / LIMIT_SLACK;
}

/* The wheel under which a class of that many steps is cheapest. None goes past the longest period.
 */
static void choose_wheel(const struct wheels *wheels, struct multiplier_scan *scan, uint32_t place,
                         double steps, double longest)
{
    static const uint64_t none[SIDES] = {0};
    const struct wheel_classes *classes = wheel_classes(wheels, scan->first + place);
    double best = INFINITY;
    for (uint32_t i = 0; i < SCAN_WHEELS; i++) {
        double cost = classes[i].count * (CLASS_STEPS + (i ? WHEEL_STEPS : 0) +
                                          MIN_OF(steps * wheels->over_moduli[i], longest));
        if (cost < best) {
            best = cost;
            scan->ranges[place].wheel = i;
            scan->ranges[place].classes = steps < 0 ? none : classes[i].bits;
        }
    }
}

/* r and |s - 1| differ by 1, and so do |x| and |D (s - 1)|. The limits here allow for both. */
static void scan_block(struct scanning *scanning, uint32_t count)
{
    const struct descent *descent = scanning->descent;
    struct multiplier_scan *scan = &scanning->scan;
    for (uint32_t lane = 0; lane < count; lane++)
        scanning->least_orders[lane] =
            shape_least_root(&descent->shape,
                             prime_table_at(&descent->table, scanning->first_index + lane)) -
            1;
    double bound = (double)descent->params.bound * LIMIT_SLACK;
    double least = (double)scanning->least_orders[count - 1];
    double most = (double)MIN_OF(descent->params.largest_high,
                                 largest_possible_prime(descent->params.bound)) +
                  1;
    double least_x =
        least_cofactor(descent, prime_table_at(&descent->table, scanning->first_index)) - 1;
    double first = MAX_OF(least_x / most, 0.99 * least_x * least_x / bound);
    uint64_t end = (uint64_t)(bound / (least - 1) / (least - 1)) + 1;
    /* The parts take the slices of multipliers in turn. */
    const struct unit *unit = scanning->runs->stepper.unit;
    uint64_t slice = (uint64_t)MIN_OF(MAX_OF(first - 1, 0), (double)end) / SCAN_MULTIPLIERS;
    slice += (unit->part + unit->parts - slice % unit->parts) % unit->parts;
    scan->halves = descent->table.halves + scanning->first_index;
    scan->prime_count = count;
    double over_step = 0.5 / prime_table_at(&descent->table, scanning->first_index);
    double longest = 0.5 * prime_table_at(&descent->table, scanning->first_index + count - 1);
    REQUIRE(end >> 31 == 0 && prime_table_at(&descent->table, scanning->first_index) > 3);
    for (; (scan->first = 1 + slice * SCAN_MULTIPLIERS) < end && !must_stop();
         slice += unit->parts) {
        scan->count = (uint32_t)MIN_OF(end - scan->first, SCAN_MULTIPLIERS);
        for (uint32_t i = 0; i < scan->count; i++) {
            double over = 1 / (double)(int64_t)(scan->first + i), high = sqrt(bound * over) + 2;
            double low = (double)(int64_t)MAX_OF(least, least_x * over);
            high = (double)(int64_t)MIN_OF(high, most);
            if (unit->shortening)
                high = floor(low + (high - low) / unit->shortening);
            scan->ranges[i].low = low;
            scan->ranges[i].high = high;
            choose_wheel(&descent->wheels, scan, i, (high - low) * over_step, longest);
        }
        scanning->runs->stepper.sink->stats.pairs += (uint64_t)scan->count * count;
        scanning->runs->stepper.sink->stats.terms += descent->kernels->scan(scan);
    }
}

void run_multipliers(const struct descent *descent, const struct unit *unit, struct sink *sink)
{
    struct scanning scanning = {.scan = {.hit = take_hit, .context = &scanning},
                                .runs = root_runs_new(descent, unit, sink),
                                .descent = descent,
                                .first_index = prime_table_rank(&descent->table, unit->low - 1)};
    if (!scanning.runs)
        return;
    memcpy(scanning.scan.wheels, descent->wheels.moduli, sizeof scanning.scan.wheels);
    for (uint32_t end = prime_table_rank(&descent->table, unit->high); scanning.first_index < end;
         scanning.first_index += SCAN_PRIMES)
        scan_block(&scanning, MIN_OF(end - scanning.first_index, SCAN_PRIMES));
    root_runs_finish(scanning.runs);
}
