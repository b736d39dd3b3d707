/* What every search takes and reports. Searches do no I/O and never exit. */
#ifndef ALPSP_SEARCH_SEARCH_H
#define ALPSP_SEARCH_SEARCH_H

#include "criterion/prime_set.h"
#include "criterion/williams.h"

#define BOUND_LIMIT ((uint128_t)1000000000000 * 1000000000000000)

/* The 20 least odd primes multiply to more than BOUND_LIMIT. */
#define MOST_FACTORS 19

/* A number of which n is to be a multiple. It has no factors if it is 1, or one of its primes does
 * not fit a word. */
struct multiple {
    uint128_t value;
    struct factors factors;
};

/* Which pseudoprimes are wanted. */
struct search_params {
    struct family family;
    uint128_t bound; /* n < bound <= BOUND_LIMIT; for completions, 0 means none */
    uint128_t from;  /* n >= from */
    struct multiple multiple;
    uint128_t crossover; /* the preproduct is at least this */
    uint32_t least_factors, most_factors;
    uint64_t largest_low, largest_high; /* the largest prime is in this closed range */
    uint64_t least_low, least_high;     /* and the least in this */
    struct classes prime_classes;       /* each prime is in one of these */
    struct classes classes;             /* and n in one of these */
};

struct search_stats {
    uint64_t nodes;     /* preproducts that branched, or were completed */
    uint64_t pairs;     /* (node, next prime) pairs; (C, D) or (D, Delta) pairs */
    uint64_t joins;     /* pairs that needed a Chinese remainder step */
    uint64_t terms;     /* terms of progressions */
    uint64_t ladders;   /* Lucas tests */
    uint64_t primality; /* numbers tested for primality or factored */
};

/* Where one piece of work reports. */
struct sink {
    bool (*emit)(void *context, const struct record *record); /* false: out of memory */
    void *context;
    struct search_stats stats;
    bool out_of_memory; /* the work is incomplete */
};

/* Every n < bound of the family. */
struct search_params search_everything(struct family family, uint128_t bound);

static inline bool search_wants_count(const struct search_params *params, uint32_t count)
{
    return params->least_factors <= count && count <= params->most_factors;
}

/* No n below the bound has more primes. */
uint32_t most_primes_below(uint128_t bound);

/* Whether the record is within the bounds and filters. */
bool search_selects(const struct search_params *params, const struct record *record);

/* The way out of every search: emits a product of proved primes if it is wanted and passes
 * Williams' criterion. */
void search_offer(const struct search_params *params, const struct record *record,
                  struct sink *sink);

void search_stats_add(struct search_stats *total, const struct search_stats *part);

#endif
