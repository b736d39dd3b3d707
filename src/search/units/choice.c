#include "search/units/choice.h"

#include "arith/roots.h"
#include "arith/rough.h"
#include "search/flips/largest.h"

#include <math.h>

/* A root r has T = B/r^2 multipliers, and pays about the same for each prime q that it tries. The
 * scan pays three costs for that q, which are less than the root's
 *
 *   for each multiplier   when r^3 >= ROOT_CUBES B,
 *   for each term         when q >= T/TERMS_PER_PRIME,
 *   for each hit          when q >= HIT_FACTOR sqrt(T).
 *
 * The values are from timings at 10^18 to 10^22, with the pairs. Signs of both kinds make the scan
 * a little dearer. */
#define ROOT_CUBES(one_sign) ((one_sign) ? 192U : 256U)
#define TERMS_PER_PRIME 16
#define HIT_FACTOR 20
#define LEAST_SCANNED_BOUND 1000000
#define SCAN_BLOCK_PARTS 12

#define LEAST_LISTED_ROOT 1024
#define LEAST_WINDOW_SHARE                                                                         \
    4 /* nodes keep only to a window that is this many times narrower than B */
#define SEED_TERMS (1 << 22) /* in a part */
#define LEAST_STEM_FACTORS 5
#define STEM_PART_CYCLES 1e8

/* A unit takes some tens of microseconds however little it holds. So a question that is cheap for
 * its bound gets a coarser resolution: at most its cost over this, though not below the next. */
#define RESOLUTION_CYCLES 2e7
#define LEAST_RESOLUTION 16

/* The table of the flips has about so many primes, from at most so many numbers. */
#define LISTED_PRIMES 3e5
#define LISTED_WIDTH 1e8

/* The flips may search for all numbers of primes at once, if those end here. */
#define ANY_NUMBER_PRIME 1000

/* Below 10^27, the slices and such flips are costed only where the best other plan costs this much.
 * Their models err more, so they must seem so many times cheaper. */
#define DEAR_CYCLES 2e9
#define WIDE_MARGIN 2

/* Slices that cost less than this are one unit, and take less time than costing the flips would. */
#define QUICK_CYCLES 2e8

/* Dearer ones get a part for so many cycles, beside the least number of parts, and up to the most.
 */
#define SLICE_CYCLES 1e10
#define LEAST_SLICES 8
#define MOST_SLICES 1e6

/* The model errs, so a later candidate must be this much cheaper than an earlier, wider one. */
#define MARGIN 1.1

/* All candidates get a first, short look. Those within CONTENDER times the cheapest get longer
 * ones, which may take some thousandths of its time; but two looks suffice if both favour the
 * widest, and no narrower kind of plan is near it. */
#define FIRST_PROBES 8
#define CONTENDER 8
#define CYCLES_PER_PROBE 2e7
#define MOST_PROBES 1024

/* The bound of a whole table with as many terms. */
static uint128_t size_of(const struct plan *plan, const struct choices *choices)
{
    uint128_t size = plan->params.bound.capped - (choices->windowed ? plan->params.from.capped : 0);
    return choices->seeded ? size / plan->multiple.value / plan->multiple.lambda : size;
}

/* The resolution grows as the fourth root of the size, which keeps a unit between some milliseconds
 * at 10^15 and some seconds at 10^24. */
static struct choices base_choices(const struct plan *plan, uint32_t kinds, bool seeded,
                                   bool windowed)
{
    const struct search_params *params = &plan->params;
    struct choices choices = {
        .kinds = kinds,
        .seeded = seeded,
        .windowed = windowed,
        .least_root = params->largest_low,
        .most_root = params->largest_high,
    };
    uint32_t bits = bit_length_128(size_of(plan, &choices)) / 4 + windowed;
    choices.resolution = UINT32_C(1) << (MAX_OF(bits, 9) - 7);
    if (!seeded)
        return choices;
    /* The largest prime may be the seed's. A root is at most n/root + 2; and if one prime lies
     * between it and the seed, that is at most 2 M (M + 1) + 1, as in a completion. */
    const struct preproduct *seed = &plan->multiple;
    uint32_t more = params->most_factors - seed->factors.count;
    uint128_t most = more > 1 ? params->bound.capped / seed->value : more ? seed->value + 2 : 0;
    if (more == 2 && seed->value >> 20 == 0)
        most = MIN_OF(most, 2 * (seed->value + 1) * (seed->value + 1) * (seed->value + 1));
    if (seed->largest >= params->largest_low)
        choices.least_root = plan->rules.least;
    choices.most_root = (uint64_t)MIN_OF(choices.most_root, most);
    return choices;
}

/* The whole table, with and without the triples, the scan and the pairs. */
static size_t list_whole(const struct plan *plan, struct choices *candidates)
{
    const struct search_params *params = &plan->params;
    bool one_sign = plan->primes.signs.only_sign;
    bool twins = search_wants_count(params, 2);
    size_t count = 0;
    for (int32_t triples = search_wants_count(params, 3); triples >= 0; triples--) {
        bool trees = params->most_factors >= (triples ? 4U : 3U);
        struct choices plain = base_choices(
            plan, (triples ? KIND(TRIPLES) : 0) | (trees || twins ? KIND(ROOTS) : 0), false, false);
        if (!trees) /* the roots are only for the twins */
            plain.most_root = MIN_OF(plain.most_root, params->least_high + 2);
        struct choices scanned = plain;
        scanned.kinds |= KIND(SCAN);
        scanned.first_root =
            MAX_OF(root_ceiling(ROOT_CUBES(one_sign) * params->bound.capped, 3), plain.least_root);
        scanned.least_product = (uint128_t)HIT_FACTOR * root_floor(params->bound.capped, 2);
        scanned.least_square_product = params->bound.capped / TERMS_PER_PRIME;
        scanned.parts = SCAN_BLOCK_PARTS;
        scanned.slice_multipliers = SCAN_MULTIPLIERS;
        bool scans = trees && params->bound.capped >= LEAST_SCANNED_BOUND &&
                     scanned.first_root <= scanned.most_root;
        struct choices paired = scans ? scanned : plain;
        paired.kinds |= KIND(PAIRS);
        paired.pair_floor = root_floor(params->bound.capped, 4); /* a flat optimum */
        if (trees && (triples || params->least_factors > 3) && paired.pair_floor > 0 &&
            paired.pair_floor < paired.most_root)
            candidates[count++] = paired;
        if (scans)
            candidates[count++] = scanned;
        candidates[count++] = plain;
    }
    return count;
}

/* Roots below R cost R in all. Listing the others costs B/R^2 for their multipliers, size/R for the
 * candidates, and the lesser of W/(M R) and B lambda/R^2 for finding those. */
static struct choices with_list(const struct plan *plan, struct choices choices)
{
    const struct search_params *params = &plan->params;
    uint128_t seed = choices.seeded ? plan->multiple.value : 1;
    uint128_t lambda = choices.seeded ? plan->multiple.lambda : 1;
    uint64_t by_multipliers = root_floor(16 * params->bound.capped, 3),
             by_candidates = root_floor(size_of(plan, &choices), 2);
    uint64_t by_steps = root_floor((params->bound.capped - params->from.capped) / seed, 2) / 2;
    uint64_t by_periods = root_floor(params->bound.capped, 3) * root_floor(lambda / 4, 3);
    choices.kinds = KIND(SEED) | KIND(LIST) | KIND(ROOTS);
    choices.first_root = MAX_OF(MAX_OF(by_multipliers, by_candidates),
                                MAX_OF(MIN_OF(by_steps, by_periods), LEAST_LISTED_ROOT));
    return choices;
}

size_t list_flips(const struct plan *plan, struct choices candidates[2])
{
    const struct search_params *params = &plan->params;
    uint64_t largest = largest_prime_of(params, &plan->primes);
    double first = (double)params->least_low,
           width = LISTED_PRIMES / plan->primes.share / prime_density(first + LISTED_PRIMES);
    struct flips_tuning tuning = {
        .largest_prime = largest,
        .table_limit = (uint64_t)MIN_OF(first + MIN_OF(width, LISTED_WIDTH), 0x1p62),
        .unit_cycles = 30000000000,
        .cohort_cycles = 150000,
        .root_cycles = 52,
        .match_cycles = 4000,
        .step_percent = 100,
        .pass_tails = 2500000,
        .pair_sets = 200,
        .flip_cycles = 60,
        .list_cycles = 1300,
        .doubling_root = 80,
    };
    tuning.table_limit = MIN_OF(tuning.table_limit, largest);
    candidates[0] = (struct choices){.kinds = KIND(FLIPS), .flips = tuning};
    candidates[1] = candidates[0];
    candidates[1].any_number = true;
    return params->least_factors < params->most_factors && largest <= ANY_NUMBER_PRIME ? 2 : 1;
}

size_t list_candidates(const struct plan *plan, struct choices candidates[MOST_CANDIDATES])
{
    const struct search_params *params = &plan->params;
    size_t count = list_whole(plan, candidates);
    bool has_window =
        params->bound.capped / (params->bound.capped - params->from.capped) >= LEAST_WINDOW_SHARE;
    for (uint32_t seeded = 0; seeded <= (params->multiple.value.capped > 1); seeded++)
        for (uint32_t windowed = 0; windowed <= has_window; windowed++) {
            struct choices choices = base_choices(plan, KIND(STEMS), seeded, windowed);
            if (seeded || windowed)
                candidates[count++] = with_list(plan, choices);
            choices.parts = 1;
            choices.shared_primes = 13;
            choices.stem_needs = 3;
            if (params->least_factors >=
                (seeded ? plan->multiple.factors.count : 0) + LEAST_STEM_FACTORS)
                candidates[count++] = choices;
        }
    struct choices stepped = base_choices(plan, KIND(SEED), true, has_window);
    uint128_t parts = size_of(plan, &stepped) / SEED_TERMS + 1;
    stepped.parts = (uint32_t)parts;
    if (params->multiple.value.capped > 1 && parts >> 24 == 0)
        candidates[count++] = stepped;
    return count;
}

/* Sets each cost that is at most `worth`, and returns the place of the cheapest. */
static size_t weigh(struct plan *plan, const struct choices *candidates, double *costs,
                    size_t count, double worth, uint32_t probes)
{
    size_t best = 0;
    for (size_t i = 0; i < count; i++) {
        if (costs[i] <= worth) {
            plan_adopt(plan, &candidates[i]);
            costs[i] = plan_cost(plan, UINT32_MAX, probes);
        }
        best = costs[i] * MARGIN < costs[best] ? i : best;
    }
    return best;
}

/* Adopts the cheapest of the searches in two words, and returns its cost. */
static double choose_in_two_words(struct plan *plan)
{
    struct choices candidates[MOST_CANDIDATES];
    double costs[MOST_CANDIDATES] = {0};
    size_t count = list_candidates(plan, candidates), best = 0;
    double worth = 0;
    for (uint32_t probes = FIRST_PROBES, done = 0; probes >= 2 * done;) {
        size_t before = done ? best : count;
        best = weigh(plan, candidates, costs, count, worth, done = probes);
        worth = CONTENDER * costs[best];
        probes = (uint32_t)MIN_OF(MIN_OF(costs[best] / CYCLES_PER_PROBE, MOST_PROBES), 8.0 * done);
        bool rivalled = false;
        for (size_t i = 0; i < count; i++)
            rivalled |= costs[i] <= worth && candidates[i].kinds & (KIND(SEED) | KIND(STEMS));
        if (!best && !before && !rivalled)
            break;
    }
    while (candidates[best].resolution > LEAST_RESOLUTION &&
           candidates[best].resolution * RESOLUTION_CYCLES > costs[best])
        candidates[best].resolution /= 2;
    if (candidates[best].kinds == KIND(STEMS))
        candidates[best].parts =
            (uint32_t)MIN_OF(costs[best] / STEM_PART_CYCLES + 2, 8.0 * candidates[best].resolution);
    plan_adopt(plan, &candidates[best]);
    return costs[best];
}

/* Adopts the slices, in as many parts as their cost needs, and returns that cost. */
static double choose_slices(struct plan *plan)
{
    struct choices slices = {.kinds = KIND(SLICES), .parts = 1};
    plan_adopt(plan, &slices);
    double cost = plan_cost(plan, UINT32_MAX, 0);
    if (cost < QUICK_CYCLES || cost == INFINITY)
        return cost;
    plan->choices.parts = (uint32_t)MIN_OF(cost / SLICE_CYCLES + LEAST_SLICES, MOST_SLICES);
    return plan_cost(plan, UINT32_MAX, 0);
}

static bool is_sparse(const struct search_params *params)
{
    mpz_t from, bound;
    mpz_inits(from, bound, NULL);
    natural_to_mpz(from, &params->from);
    natural_to_mpz(bound, &params->bound);
    mpz_sub(from, bound, from);
    mpz_mul_ui(from, from, LEAST_WINDOW_SHARE);
    bool narrow = mpz_cmp(from, bound) < 0;
    mpz_clears(from, bound, NULL);
    return narrow || params->multiple.value.capped > 1;
}

/* The searches in any size are costed only where those in two words are dear, or cannot answer. */
void choose_cheapest(struct plan *plan)
{
    const struct search_params *params = &plan->params;
    if (params->family.kind == FAMILY_ANY) {
        choose_orders(plan);
        return;
    }
    bool fits = params->bound.capped <= BOUND_LIMIT;
    double cost = fits ? choose_in_two_words(plan) : INFINITY, other;
    if (cost < DEAR_CYCLES || params->crossover > 1)
        return;
    struct choices best = plan->choices, flips[2];
    if (is_sparse(params) && (other = choose_slices(plan)) * (fits ? WIDE_MARGIN : 1) < cost)
        best = plan->choices, cost = other;
    if (cost >= QUICK_CYCLES && (!fits || params->largest_high <= ANY_NUMBER_PRIME)) {
        double costs[2] = {0};
        plan_adopt(plan, &(struct choices){0});
        size_t count = list_flips(plan, flips);
        size_t place = count > 1 || cost < INFINITY ? weigh(plan, flips, costs, count, 0, 0) : 0;
        best = costs[place] * (fits ? WIDE_MARGIN : 1) < cost ? flips[place] : best;
    }
    plan_adopt(plan, &best);
}

void choose_ascending(struct plan *plan)
{
    struct choices choices = base_choices(plan, KIND(ASCENDING), false, false);
    choices.parts = MIN_OF(8 * choices.resolution, 1024);
    plan_adopt(plan, &choices);
}
