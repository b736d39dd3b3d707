#include "search/units/shape.h"

#include "arith/prime.h"
#include "arith/roots.h"
#include "search/twins.h"

/* The triples cost little of a whole table, whatever the range of largest primes. They pay once
 * that range takes in a good part of the roots between B^(1/3) and this multiple of it. */
#define TRIPLES_ROOT_SPAN 16

/* A root r has T = B/r^2 multipliers, and pays about the same for each prime q that it tries. The
 * scan pays three costs for that q, which are less than the root's
 *
 *   for each multiplier   when r^3 >= ROOT_CUBES B,
 *   for each term         when q >= T/TERMS_PER_PRIME,
 *   for each hit          when q >= HIT_FACTOR sqrt(T).
 *
 * The values are from timings at 10^21. Signs of both kinds make the scan a little dearer. */
#define ROOT_CUBES(one_sign) ((one_sign) ? 192U : 256U)
#define TERMS_PER_PRIME 16
#define HIT_FACTOR 20

/* Below this bound there is nothing to gain. With more primes than this, roots take their least
 * primes first, which is cheaper still. */
#define LEAST_SCANNED_BOUND 1000000000
#define MOST_SCANNED_FACTORS 6

/* The scan costs as much for a narrow range of roots as for all. */
#define SCAN_ROOT_SPAN 8

/* A term or a pair costs more in a narrow search, which also lacks the triples and the scan. It
 * pays when it has this many times fewer terms: 32 at 10^15, and 512 at 10^24. For a few roots near
 * B^(1/3) it pays only from the second figure. A window counts if it is narrower than B by the
 * third. */
#define NARROW_FACTOR(bound) (UINT64_C(1) << (MAX_OF(bit_length_128(bound) / 8, 6) - 1))
#define NARROW_FACTOR_FOR_FEW 2048
#define WINDOW_FACTOR 32

/* The sieve of candidate roots needs them above its primes. */
#define LEAST_LISTED_ROOT 1024

/* From here up a seed has under 2^29 multiples. */
#define LISTED_SEED_LIMIT ((uint128_t)1 << 61)

/* Stems pay when a cofactor needs j primes, and the j-th root of its limit is at most this. The
 * rule is from timings for j = 6 to 10, and keeps the table of primes below 10^9. */
#define LEAST_STEM_FACTORS 5
#define MOST_STEM_MEAN(j) (2 * (j) * (j) * (j) / 5)

static bool separates_triples(const struct search_params *params)
{
    uint64_t cube_root = root_floor(params->bound, 3);
    return search_wants_triples(params) && params->largest_low <= TRIPLES_ROOT_SPAN * cube_root &&
           params->largest_high >= params->largest_low + 2 * cube_root;
}

static void choose_scan(struct shape *shape, const struct search_params *params)
{
    bool one = family_only_sign(params->family);
    shape->first_root =
        MAX_OF(root_ceiling(ROOT_CUBES(one) * params->bound, 3), params->largest_low);
    shape->least_product = (uint128_t)HIT_FACTOR * root_floor(params->bound, 2);
    shape->least_square_product = params->bound / TERMS_PER_PRIME;
    shape->scans = params->bound >= LEAST_SCANNED_BOUND && params->most_factors >= 4 &&
                   params->least_factors <= MOST_SCANNED_FACTORS &&
                   shape->first_root <= root_floor(params->bound, 2) &&
                   params->largest_high / SCAN_ROOT_SPAN >= shape->first_root;
}

static uint128_t power(uint64_t base, uint32_t exponent)
{
    return exponent ? base * power(base, exponent - 1) : 1;
}

/* Two primes cost a stream of roots, and three about sqrt(B), so few windows beat those; but a seed
 * then bounds the roots. */
static bool is_narrow(const struct search_params *params, const struct preproduct *multiple)
{
    uint128_t width = params->bound - params->from, share = params->bound / width;
    uint128_t factor = (share < WINDOW_FACTOR ? 1 : MIN_OF(share, UINT32_MAX)) *
                       MIN_OF(multiple->value, UINT32_MAX);
    if (params->most_factors <= 3 && multiple->value > 1)
        return true;
    if (params->most_factors == 2 ||
        (params->most_factors == 3 && width > power(root_floor(params->bound, 6), 5) / 8))
        return false;
    bool few = params->largest_high < root_floor(params->bound, 2) ||
               params->largest_low > root_floor(params->bound, 4);
    return factor * MIN_OF(multiple->lambda, UINT32_MAX) >=
           (few ? NARROW_FACTOR_FOR_FEW : NARROW_FACTOR(params->bound));
}

/* Roots below R cost R in all. Listing the others costs B/R^2 for their multipliers, size/R for the
 * candidates, and the lesser of W/(M R) and B lambda/R^2 for finding those. */
static uint64_t first_listed_root(const struct search_params *params, const struct shape *shape)
{
    uint128_t width = params->bound - params->from;
    uint64_t by_multipliers = root_floor(16 * params->bound, 3),
             by_candidates = root_floor(shape->size, 2);
    uint64_t by_steps = root_floor(width / shape->seed.value, 2) / 2;
    uint64_t by_periods = root_floor(params->bound, 3) * root_floor(shape->seed.lambda / 4, 3);
    uint64_t by_finding = MIN_OF(by_steps, by_periods);
    return MAX_OF(MAX_OF(by_multipliers, by_candidates), MAX_OF(by_finding, LEAST_LISTED_ROOT));
}

static void choose_narrow(struct shape *shape, const struct search_params *params)
{
    const struct preproduct *seed = &shape->seed;
    uint128_t width = params->bound - params->from;
    shape->narrow = true;
    shape->triples = false;
    shape->windowed = params->bound / width >= WINDOW_FACTOR;
    shape->size = (shape->windowed ? width : params->bound) / seed->value / seed->lambda;
    shape->first_root = first_listed_root(params, shape);
    if (seed->value == 1)
        return;
    /* The largest prime may be the seed's. A root is at most n/root + 2; and if one prime lies
     * between it and the seed, that is at most 2 M (M + 1) + 1, as in a completion. */
    uint32_t room = MAX_OF(params->most_factors, seed->factors.count) - seed->factors.count;
    uint128_t most = room > 1 ? params->bound / seed->value : room ? seed->value + 2 : 0;
    if (room == 2 && seed->value >> 20 == 0)
        most = MIN_OF(most, 2 * power((uint64_t)seed->value + 1, 3));
    shape->least_root = seed->largest >= params->largest_low ? 3 : MAX_OF(params->largest_low, 3);
    shape->most_root = (uint64_t)MIN_OF(shape->most_root, most);
    uint64_t roots = MIN_OF(shape->first_root, shape->most_root);
    shape->steps_seed =
        seed->value >= LISTED_SEED_LIMIT || width / seed->value / seed->lambda <= roots / 16;
    if (shape->steps_seed)
        shape->most_root = 0;
}

/* Roots are few if they must be far above the mean prime. */
static void choose_stems(struct shape *shape, const struct search_params *params)
{
    uint32_t known = shape->seed.factors.count, least = MIN_OF(params->least_factors, MOST_FACTORS);
    if (least < known + LEAST_STEM_FACTORS || shape->steps_seed)
        return;
    uint32_t needed = least - known;
    uint128_t room = params->bound / shape->seed.value;
    uint64_t mean = root_floor(room, needed);
    if (mean > (uint64_t)MOST_STEM_MEAN(needed) || params->largest_low > mean * mean * mean)
        return;
    for (uint64_t p = 3; needed > 2; p += 2)
        if (is_prime_64(p))
            room /= p, needed--;
    shape->stems = true;
    shape->scans = false;
    shape->mean_prime = mean;
    shape->most_second = root_floor(room, 2);
}

struct shape shape_of(const struct search_params *params, uint32_t format)
{
    struct shape shape = {
        .triples = separates_triples(params),
        .seed = {.value = 1, .sign = 1, .lambda = 1, .largest = 1},
        .least_root = MAX_OF(params->largest_low, 3),
        .most_root = MIN_OF(params->largest_high, largest_possible_prime(params->bound)),
        .size = params->bound,
    };
    if (format == 1)
        return shape;
    struct preproduct multiple = {.value = params->multiple};
    if (params->from >= params->bound || multiple.value >= params->bound ||
        !factor_128(&multiple.factors, multiple.value) ||
        preproduct_examine(params->family, &multiple) != ADMISSIBLE ||
        multiple.largest > shape.most_root)
        return (struct shape){.seed = shape.seed, .least_root = 3};
    shape.least_root = MAX_OF(shape.least_root, root_floor(params->from, params->most_factors));
    if (is_narrow(params, &multiple)) {
        shape.seed = multiple;
        choose_narrow(&shape, params);
    } else {
        choose_scan(&shape, params);
    }
    choose_stems(&shape, params);
    return shape;
}

uint64_t shape_least_root(const struct shape *shape, uint64_t q)
{
    uint64_t by_hits = (uint64_t)((shape->least_product - 1) / q + 1);
    uint64_t by_terms = root_ceiling((shape->least_square_product - 1) / q + 1, 2);
    return MAX_OF(MAX_OF(by_hits, by_terms), shape->first_root);
}
