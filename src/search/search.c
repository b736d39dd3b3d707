#include "search/search.h"

#include "arith/prime.h"

struct search_params search_everything(struct family family, uint128_t bound)
{
    return (struct search_params){
        .family = family,
        .bound = bound,
        .multiple.value = 1,
        .crossover = 1,
        .least_factors = 2,
        .most_factors = MOST_FACTORS,
        .largest_low = 0,
        .largest_high = UINT64_MAX,
        .least_high = INT64_MAX,
        .prime_classes = EVERY_CLASS,
        .classes = EVERY_CLASS,
    };
}

uint32_t most_primes_below(uint128_t bound)
{
    uint32_t count = 0;
    for (uint64_t p = 3; bound > p; p += 2)
        if (is_prime_64(p))
            bound = (bound - 1) / p + 1, count++;
    return count;
}

bool search_selects(const struct search_params *params, const struct record *record)
{
    if (record->n >= params->bound || record->n < params->from ||
        !search_wants_count(params, record->count) ||
        (params->multiple.value > 1 && record->n % params->multiple.value) ||
        record->primes[0] < params->least_low || record->primes[0] > params->least_high ||
        !classes_have(&params->classes, record->n))
        return false;
    for (uint32_t i = 0; params->prime_classes.modulus > 1 && i < record->count; i++)
        if (!classes_have(&params->prime_classes, record->primes[i]))
            return false;
    uint64_t largest = record->primes[record->count - 1];
    uint128_t preproduct = 1;
    for (uint32_t i = 0; params->crossover > 1 && i + 2 < record->count; i++)
        preproduct *= record->primes[i];
    return largest >= params->largest_low && largest <= params->largest_high &&
           preproduct >= params->crossover;
}

void search_offer(const struct search_params *params, const struct record *record,
                  struct sink *sink)
{
    if (search_selects(params, record) && williams_criterion(params->family, record) &&
        !sink->emit(sink->context, record))
        sink->out_of_memory = true;
}

void search_stats_add(struct search_stats *total, const struct search_stats *part)
{
    total->nodes += part->nodes;
    total->pairs += part->pairs;
    total->joins += part->joins;
    total->terms += part->terms;
    total->ladders += part->ladders;
    total->primality += part->primality;
}
