#include "search/search.h"

#include "arith/roots.h"

struct search_params search_everything(struct family family, uint128_t bound)
{
    return (struct search_params){
        .family = family,
        .bound = bound,
        .multiple = 1,
        .crossover = 1,
        .least_factors = 2,
        .most_factors = MOST_FACTORS,
        .largest_low = 0,
        .largest_high = UINT64_MAX,
    };
}

bool search_wants_triples(const struct search_params *params)
{
    return search_wants_count(params, 3) && params->crossover <= root_floor(params->bound, 3);
}

bool search_selects(const struct search_params *params, const struct record *record)
{
    if (record->n >= params->bound || record->n < params->from ||
        !search_wants_count(params, record->count) ||
        (params->multiple > 1 && record->n % params->multiple))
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
