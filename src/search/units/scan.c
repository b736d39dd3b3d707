/* Large roots, searched by their multiplier. A unit is a range of the third largest prime q.
 *
 * A root r has the cofactor x = 1 + D (s - 1), and its multiplier D is at most about B/r^2 in size.
 * Well above B^(1/3) there are fewer multipliers than roots. So in place of each pair of a root and
 * a prime q, take each pair (D, q): the scan kernel lists the few roots that suit it. Each hit is a
 * term of the child that its root would get by branching on q as the second largest prime. */
#include "arith/roots.h"
#include "arith/rough.h"
#include "search/prime_stream.h"
#include "search/units/kinds.h"
#include "search/units/root_runs.h"
#include "search/units/wheels.h"

#include <math.h>
#include <string.h>

/* Setting up a class costs as much as this many steps, and on a wheel this many more. */
#define CLASS_STEPS 16
#define WHEEL_STEPS 4

/* Cycles for each pair (D, q), for each step along it, and for each hit. */
#define PAIR_CYCLES 6.0
#define STEP_CYCLES 0.1
#define HIT_CYCLES 100.0

/* A unit is whole blocks of so many primes, from this prime up. The smaller ones have so many hits
 * that they need not fill a block. Stored runs depend on these three. */
#define BLOCK_PRIMES 64
#define FIRST_BLOCKED_PRIME 512
#define PART_MULTIPLIERS 128 /* at least */

/* The least r that the scan takes with q. */
static uint64_t least_root(const struct plan *plan, uint64_t q)
{
    const struct choices *choices = &plan->choices;
    uint64_t by_hits = (uint64_t)((choices->least_product - 1) / q + 1);
    uint64_t by_terms = root_ceiling((choices->least_square_product - 1) / q + 1, 2);
    return MAX_OF(MAX_OF(by_hits, by_terms), choices->first_root);
}

static uint64_t last_prime(const struct plan *plan)
{
    uint64_t last = root_floor(plan->params.bound.capped / plan->choices.first_root, 2);
    if (plan->choices.kinds & KIND(PAIRS))
        last = MIN_OF(last, plan->choices.pair_floor);
    return MIN_OF(last, plan->choices.most_root);
}

static uint64_t first_prime(const struct plan *plan)
{
    return (uint64_t)MIN_OF(plan->choices.least_product / plan->choices.most_root,
                            last_prime(plan) + 1);
}

double scan_cost(const struct plan *plan, uint32_t probes)
{
    double bound = (double)plan->params.bound.capped, rest = (double)least_rest(plan), cost = 0;
    uint64_t low = MAX_OF(first_prime(plan), plan->rules.least), last = last_prime(plan);
    (void)probes;
    for (uint64_t next; low <= last; low = next) {
        next = MIN_OF(low + low / 2 + 1, last + 1);
        double q = (double)(low + next) / 2, least = (double)least_root(plan, (uint64_t)q);
        double most = MIN_OF((double)plan->choices.most_root, bound / rest / q / q);
        double multipliers = bound / least / least, roots = bound / least - bound / most;
        if (least <= most)
            cost += (double)(next - low) * prime_density(q) *
                    (PAIR_CYCLES * multipliers + STEP_CYCLES * MIN_OF(roots / q, multipliers * q) +
                     HIT_CYCLES * roots / q / q);
    }
    return cost * plan->primes.share * (plan->primes.signs.only_sign ? 1 : 1.5);
}

/* Up to B^(1/5) a block costs as much as many units of roots, and is dealt into parts. */
bool scan_cut(struct plan *plan)
{
    uint64_t resolution = plan->choices.resolution, most_parts = plan->choices.parts;
    uint64_t low = first_prime(plan), last = last_prime(plan), index = 0, waiting = 0;
    uint64_t fifth_root = root_floor(plan->params.bound.capped, 5);
    struct prime_stream stream;
    bool good = true;
    prime_stream_open(&stream, low, last);
    for (uint64_t q; good && prime_stream_next(&stream, &q); index++) {
        uint64_t primes = q >= FIRST_BLOCKED_PRIME ? BLOCK_PRIMES * (1 + index / (32 * resolution))
                                                   : 1 + 4 * q / resolution;
        if (++waiting < primes)
            continue;
        uint64_t root = least_root(plan, q),
                 slices = (uint64_t)(plan->params.bound.capped / root / root) / PART_MULTIPLIERS;
        uint64_t parts = MIN_OF(MIN_OF(most_parts * fifth_root / q, most_parts), slices);
        good = add_unit(plan, UNIT_SCAN, low, q, MAX_OF(parts, 1));
        low = q + 1;
        waiting = 0;
    }
    return prime_stream_close(&stream) && good &&
           (!waiting || add_unit(plan, UNIT_SCAN, low, last, 1));
}

bool scan_owns(const struct plan *plan, const struct record *record)
{
    const struct choices *choices = &plan->choices;
    uint64_t r = record->primes[record->count - 1];
    uint128_t product = record->count < 3 ? 0 : (uint128_t)record->primes[record->count - 3] * r;
    return r >= choices->first_root && product >= choices->least_product &&
           product > (choices->least_square_product - 1) / r;
}

bool scan_prepare(struct plan *plan)
{
    plan->wheels = wheels_new(&plan->primes.signs, &plan->descent->cofactor_signs);
    return plan->wheels;
}

struct scanning {
    struct multiplier_scan scan;
    struct root_runs *runs;
    const struct plan *plan;
    const struct unit *unit;
    double least_rest;
    uint32_t first_index;
    uint64_t least_orders[SCAN_PRIMES]; /* of the roots that each prime takes */
};

/* Hits repeat with the period q |s_q - 1| times the wheel. A block starts where its largest prime
 * does, so the others skip some. */
static void take_hit(void *context, uint32_t lane, uint32_t place, uint32_t side, int64_t order)
{
    struct scanning *scanning = context;
    const struct descent *descent = scanning->plan->descent;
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
                    &(struct progression){.preproduct = descent->only_sign ? (int64_t)q : s,
                                          .high = index,
                                          .loose = index + 1});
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
    const struct plan *plan = scanning->plan;
    const struct descent *descent = scanning->plan->descent;
    struct multiplier_scan *scan = &scanning->scan;
    for (uint32_t lane = 0; lane < count; lane++)
        scanning->least_orders[lane] =
            least_root(plan, prime_table_at(&descent->table, scanning->first_index + lane)) - 1;
    double bound = (double)plan->params.bound.capped * LIMIT_SLACK;
    double least = (double)scanning->least_orders[count - 1];
    double most = (double)plan->choices.most_root + 1;
    if (least > most)
        return;
    double q = prime_table_at(&descent->table, scanning->first_index);
    double least_x = q * q * scanning->least_rest - 1; /* whose second largest prime is q */
    double first = MAX_OF(least_x / most, 0.99 * least_x * least_x / bound);
    uint64_t end = (uint64_t)(bound / (least - 1) / (least - 1)) + 1;
    /* The parts take the slices of multipliers in turn. */
    const struct unit *unit = scanning->unit;
    uint32_t width = plan->choices.slice_multipliers;
    uint64_t slice = (uint64_t)MIN_OF(MAX_OF(first - 1, 0), (double)end) / width;
    slice += (unit->part + unit->parts - slice % unit->parts) % unit->parts;
    scan->halves = descent->table.halves + scanning->first_index;
    scan->prime_count = count;
    double over_step = 0.5 / q;
    double longest = 0.5 * prime_table_at(&descent->table, scanning->first_index + count - 1);
    REQUIRE(end >> 31 == 0 && q > 3);
    for (; (scan->first = 1 + slice * width) < end && !must_stop(); slice += unit->parts) {
        scan->count = (uint32_t)MIN_OF(end - scan->first, width);
        /* A sample keeps the slices with long ranges more often, and only a stretch of those. */
        double weight = sqrt(bound / (double)(int64_t)scan->first) * over_step / 200;
        uint64_t random = slice << 32 | scanning->first_index;
        if (unit->rate < 1 && !thin_run(unit->rate, weight, random, &(double){0}, &(double){0}))
            continue;
        for (uint32_t i = 0; i < scan->count; i++) {
            double over = 1 / (double)(int64_t)(scan->first + i), high = sqrt(bound * over) + 2;
            double low = (double)(int64_t)MAX_OF(least, least_x * over);
            high = (double)(int64_t)MIN_OF(high, most);
            if (unit->rate < 1 && low <= high)
                thin_run(unit->rate, weight, random, &low, &high);
            scan->ranges[i].low = low;
            scan->ranges[i].high = high;
            choose_wheel(plan->wheels, scan, i, (high - low) * over_step, longest);
        }
        scanning->runs->stepper.sink->stats.pairs += (uint64_t)scan->count * count;
        scanning->runs->stepper.sink->stats.terms += descent->kernels->scan(scan);
    }
}

void scan_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    const struct descent *descent = plan->descent;
    struct scanning scanning = {.scan = {.hit = take_hit, .context = &scanning},
                                .runs = root_runs_new(plan, sink),
                                .plan = plan,
                                .unit = unit,
                                .least_rest = (double)least_rest(plan) / LIMIT_SLACK,
                                .first_index = prime_table_rank(&descent->table, unit->low - 1)};
    if (!scanning.runs)
        return;
    memcpy(scanning.scan.wheels, plan->wheels->moduli, sizeof scanning.scan.wheels);
    for (uint32_t end = prime_table_rank(&descent->table, unit->high); scanning.first_index < end;
         scanning.first_index += SCAN_PRIMES)
        scan_block(&scanning, MIN_OF(end - scanning.first_index, SCAN_PRIMES));
    root_runs_finish(scanning.runs);
}

double scan_sample(const struct plan *plan, struct unit *unit, double share)
{
    double least = SCAN_PRIMES / prime_density((double)unit->low) / plan->primes.share;
    return thin_unit(unit, share, 0.9 * least);
}
