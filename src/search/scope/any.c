/* The tightest form of a question without a family. No criterion ties its primes together, so only
 * their sizes do. */
#include "arith/prime.h"
#include "search/scope/scope.h"

static bool has_prime_within(uint64_t low, uint64_t high)
{
    while (low <= high && low < INT64_MAX && !is_prime_64(low))
        low++;
    return low <= high;
}

void tighten_any(const struct search_params *question, struct scope *scope)
{
    struct search_params *params = &scope->params;
    *scope = (struct scope){.params = *question, .rules = EVERY_PRIME};
    REQUIRE(params->bound.capped <= BOUND_LIMIT);
    params->least_low = MAX_OF(params->least_low, 2);
    params->largest_low = MAX_OF(params->largest_low, params->least_low);
    params->largest_high = MIN_OF(params->largest_high, INT64_MAX);
    params->least_high = MIN_OF(params->least_high, params->largest_high);
    uint128_t least = params->largest_low, most = params->largest_high < INT64_MAX ? 1 : CAPPED;
    for (uint32_t k = 1; k < params->least_factors; k++)
        least = capped_product(least, params->least_low);
    for (uint32_t k = 0; k < params->most_factors; k++)
        most = capped_product(most, params->largest_high);
    least = MAX_OF(MAX_OF(least, params->multiple.value.capped), params->from.capped);
    most = MIN_OF(most, params->bound.capped - 1);
    if (least > most || params->multiple.count > params->most_factors ||
        !has_prime_within(params->least_low, params->least_high) ||
        !has_prime_within(params->largest_low, params->largest_high)) {
        scope->empty = EMPTY_BY_SIZE;
        return;
    }
    params->from = natural_of(least);
    params->bound = natural_of(most + 1);
}
