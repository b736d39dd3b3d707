/* The plans for a question without a family. */
#include "arith/roots.h"
#include "search/orders/description.h"
#include "search/units/choice.h"

/* The dearest doubling of the roots has about PEAK_SHARE of the cost, and a unit is to take
 * UNIT_CYCLES. */
#define PEAK_SHARE 0.3
#define UNIT_CYCLES 3e9
#define LEAST_RESOLUTION 8
#define MOST_RESOLUTION (1 << 16)
#define MOST_TRIAL_PARTS (1 << 20)

/* With two tests a small root is seldom dear, and each of its slices would repeat its gcds. So it
 * has so many times fewer slices. */
#define FEWER_SLICES 64

/* Each level costs the roots about the same, and halves what is left to the trials. They balance at
 * half the bits of the range, and so many more. */
#define MORE_LEVELS 4

/* A root's square, the least other primes and the primes of the multiple below it divide n. */
static uint64_t most_root_of(const struct search_params *params)
{
    const struct multiple *multiple = &params->multiple;
    uint128_t last = params->bound.capped - 1, quotient = last;
    for (uint32_t k = 2; k < params->least_factors; k++)
        quotient /= params->least_low;
    uint128_t most = MIN_OF(root_floor(quotient, 2), quotient / params->largest_low);
    if (multiple->count)
        most = MIN_OF(most, MAX_OF(multiple->primes[multiple->count - 1],
                                   root_floor(last / multiple->value.capped, 2)));
    if (params->most_factors == 2)
        most = MIN_OF(most, params->least_high);
    return (uint64_t)MIN_OF(most, params->largest_high);
}

static double adopted_cost(struct plan *plan, const struct choices *choices, uint32_t kinds)
{
    plan_adopt(plan, choices);
    return plan_cost(plan, kinds, 0);
}

size_t list_orders_candidates(struct plan *plan, struct choices candidates[2])
{
    const struct search_params *params = &plan->params;
    struct description description;
    describe_tests(&description, params);
    struct choices *roots = &candidates[1];
    candidates[0] = (struct choices){.kinds = KIND(TRIALS)};
    *roots = (struct choices){
        .kinds = KIND(ORDERS), .least_root = params->least_low, .most_root = most_root_of(params)};
    if (searches_sequence(&description) && !description.base_count) {
        uint128_t size =
            (params->bound.capped - params->from.capped) / params->multiple.value.capped;
        roots->kinds |= KIND(TRIALS);
        roots->levels = MIN_OF(bit_length_128(size) / 2 + MORE_LEVELS, LEVELS);
    }
    double units = adopted_cost(plan, roots, KIND(ORDERS)) * PEAK_SHARE / UNIT_CYCLES;
    roots->resolution = (uint32_t)MIN_OF(units + LEAST_RESOLUTION, MOST_RESOLUTION);
    roots->parts =
        (roots->resolution - LEAST_RESOLUTION) / (has_two_tests(&description) ? FEWER_SLICES : 1);
    for (struct choices *choices = candidates; choices <= roots; choices++) {
        double cost = adopted_cost(plan, choices, KIND(TRIALS));
        if (choices->kinds & KIND(TRIALS))
            choices->trial_parts = (uint32_t)MIN_OF(
                cost / UNIT_CYCLES + MIN_OF(cost * 100 / UNIT_CYCLES, LEAST_RESOLUTION) + 1,
                MOST_TRIAL_PARTS);
    }
    /* The roots need the primes of the multiple as moduli. */
    const struct multiple *multiple = &params->multiple;
    return multiple->value.capped >> 63 ? 1 : 2;
}

void choose_orders(struct plan *plan)
{
    struct choices candidates[2];
    size_t count = list_orders_candidates(plan, candidates);
    bool roots = count > 1 && adopted_cost(plan, &candidates[1], UINT32_MAX) <
                                  adopted_cost(plan, &candidates[0], UINT32_MAX);
    plan_adopt(plan, &candidates[roots]);
}
