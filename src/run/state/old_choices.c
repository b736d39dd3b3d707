/* The numbers in this file are those of the formats, and have no other meaning now. Each rule once
 * guessed which search was the fastest. */
#include "run/state/old_formats.h"

#include "arith/roots.h"
#include "search/twins.h"

_Static_assert(SCAN_MULTIPLIERS >= 48, "the scan's kernel must take a slice of format 2");

static uint128_t power(uint64_t base, uint32_t exponent)
{
    return exponent ? base * power(base, exponent - 1) : 1;
}

static uint32_t resolution_of(uint128_t size, bool windowed)
{
    uint32_t bits = bit_length_128(size) / 4 + windowed;
    return UINT32_C(1) << (MAX_OF(bits, 9) - 7);
}

static uint32_t whole_kinds(const struct search_params *params)
{
    uint64_t cube_root = root_floor(params->bound.capped, 3);
    if (!search_wants_count(params, 3) || !cube_root || params->largest_low > 16 * cube_root ||
        params->largest_high < params->largest_low + 2 * cube_root)
        return KIND(ROOTS);
    return KIND(TRIPLES) |
           (params->least_factors == 3 && params->most_factors == 3 ? 0 : KIND(ROOTS));
}

static void add_scan(struct choices *choices, const struct search_params *params)
{
    uint64_t first =
        root_ceiling((family_only_sign(params->family) ? 192U : 256U) * params->bound.capped, 3);
    choices->first_root = MAX_OF(first, params->largest_low);
    choices->least_product = (uint128_t)20 * root_floor(params->bound.capped, 2);
    choices->least_square_product = params->bound.capped / 16;
    choices->parts = 12;
    choices->slice_multipliers = 48;
    if (params->bound.capped >= 1000000000 && params->most_factors >= 4 &&
        params->least_factors <= 6 && choices->first_root <= root_floor(params->bound.capped, 2) &&
        params->largest_high / 8 >= choices->first_root)
        choices->kinds |= KIND(SCAN);
}

static bool is_narrow(const struct search_params *params, const struct preproduct *multiple)
{
    uint128_t width = params->bound.capped - params->from.capped,
              share = params->bound.capped / width;
    uint128_t factor =
        (share < 32 ? 1 : MIN_OF(share, UINT32_MAX)) * MIN_OF(multiple->value, UINT32_MAX);
    if (params->most_factors <= 3 && multiple->value > 1)
        return true;
    if (params->most_factors == 2 ||
        (params->most_factors == 3 && width > power(root_floor(params->bound.capped, 6), 5) / 8))
        return false;
    bool few = params->largest_high < root_floor(params->bound.capped, 2) ||
               params->largest_low > root_floor(params->bound.capped, 4);
    return factor * MIN_OF(multiple->lambda, UINT32_MAX) >=
           (few ? 2048 : UINT64_C(1) << (MAX_OF(bit_length_128(params->bound.capped) / 8, 6) - 1));
}

static void make_narrow(struct choices *choices, const struct search_params *params,
                        const struct preproduct *seed)
{
    uint128_t width = params->bound.capped - params->from.capped;
    choices->kinds = KIND(SEED) | KIND(LIST) | KIND(ROOTS);
    choices->seeded = true;
    choices->windowed = params->bound.capped / width >= 32;
    uint128_t size =
        (choices->windowed ? width : params->bound.capped) / seed->value / seed->lambda;
    choices->resolution = resolution_of(size, choices->windowed);
    uint64_t by_multipliers = root_floor(16 * params->bound.capped, 3),
             by_candidates = root_floor(size, 2);
    uint64_t by_steps = root_floor(width / seed->value, 2) / 2;
    uint64_t by_periods = root_floor(params->bound.capped, 3) * root_floor(seed->lambda / 4, 3);
    choices->first_root =
        MAX_OF(MAX_OF(by_multipliers, by_candidates), MAX_OF(MIN_OF(by_steps, by_periods), 1024));
    if (seed->value == 1)
        return;
    uint32_t room = MAX_OF(params->most_factors, seed->factors.count) - seed->factors.count;
    uint128_t most = room > 1 ? params->bound.capped / seed->value : room ? seed->value + 2 : 0;
    if (room == 2 && seed->value >> 20 == 0)
        most = MIN_OF(most, 2 * power((uint64_t)seed->value + 1, 3));
    choices->least_root = seed->largest >= params->largest_low ? 3 : MAX_OF(params->largest_low, 3);
    choices->most_root = (uint64_t)MIN_OF(choices->most_root, most);
    uint64_t roots = MIN_OF(choices->first_root, choices->most_root);
    if (seed->value >> 61 || width / seed->value / seed->lambda <= roots / 16) {
        choices->kinds = KIND(SEED);
        choices->parts = (uint32_t)(size >> 22) + 1;
    }
}

static void try_stems(struct choices *choices, const struct search_params *params,
                      const struct preproduct *multiple)
{
    uint32_t known = choices->seeded ? multiple->factors.count : 0;
    uint32_t least = MIN_OF(params->least_factors, MOST_FACTORS), needed = least - known;
    if (least < known + 5 || choices->kinds == KIND(SEED))
        return;
    uint64_t mean =
        root_floor(params->bound.capped / (choices->seeded ? multiple->value : 1), needed);
    if (mean > 2 * needed * needed * needed / 5 || params->largest_low > mean * mean * mean)
        return;
    choices->kinds = KIND(STEMS);
    choices->parts =
        (uint32_t)MIN_OF(mean * mean * mean / 1024 + 1, 8 * (uint64_t)choices->resolution);
    choices->shared_primes = 13;
    choices->stem_needs = 3;
}

struct choices old_choices(const struct search_params *params, uint32_t format)
{
    struct preproduct multiple = multiple_as_preproduct(&params->multiple);
    struct choices choices = {
        .kinds = whole_kinds(params),
        .least_root = MAX_OF(params->largest_low, 3),
        .most_root = MIN_OF(params->largest_high, largest_possible_prime(params->bound.capped)),
        .resolution = resolution_of(params->bound.capped, false),
    };
    if (format == 1)
        return choices;
    if (params->from.capped >= params->bound.capped ||
        params->multiple.value.capped >= params->bound.capped ||
        (multiple.value > 1 && !multiple.factors.count) ||
        preproduct_examine(params->family, &multiple) != ADMISSIBLE ||
        multiple.largest > choices.most_root)
        return (struct choices){.kinds = 0};
    choices.least_root =
        MAX_OF(choices.least_root, root_floor(params->from.capped, params->most_factors));
    if (is_narrow(params, &multiple))
        make_narrow(&choices, params, &multiple);
    else
        add_scan(&choices, params);
    try_stems(&choices, params, &multiple);
    return choices;
}

void old_costs(struct choices *choices)
{
    struct flips_tuning *tuning = &choices->flips;
    tuning->flip_cycles = tuning->flip_cycles ?: 60;
    tuning->list_cycles = tuning->list_cycles ?: 1300;
    tuning->doubling_root = tuning->doubling_root ?: 80;
}

bool fits_old_format(const struct search_params *params)
{
    return params->bound.capped <= BOUND_LIMIT && params->from.capped <= BOUND_LIMIT &&
           params->multiple.value.capped <= BOUND_LIMIT;
}
