/* What every search takes and reports. Searches do no I/O and never exit. */
#ifndef ALPSP_SEARCH_SEARCH_H
#define ALPSP_SEARCH_SEARCH_H

#include "criterion/prime_set.h"
#include "criterion/test_filter.h"

/* The searches in two words end here. Only the flips and the slices go further. */
#define BOUND_LIMIT ((uint128_t)1000000000000 * 1000000000000000)

/* The 20 least odd primes multiply to more than BOUND_LIMIT. */
#define MOST_FACTORS 19

/* A number of which n is to be a multiple. */
struct multiple {
    struct natural value;
    uint32_t count; /* 0 if it is 1, or is not known as a product of primes of a word */
    bool unsplit;   /* the count is 0, and it is not known whether such primes make it up */
    uint64_t primes[MOST_PRIMES]; /* ascending, with their repeats as far as there is room */
};

/* Which pseudoprimes are wanted. In a range of primes, an upper end from INT64_MAX up is open. */
struct search_params {
    struct family family;
    struct natural bound; /* n < bound; for completions, 0 means none */
    struct natural from;  /* n >= from */
    struct multiple multiple;
    uint128_t crossover; /* the preproduct is at least this */
    uint32_t least_factors, most_factors;
    uint64_t largest_low, largest_high; /* the largest prime is in this closed range */
    uint64_t least_low, least_high;     /* and the least in this */
    struct classes prime_classes;       /* each prime is in one of these */
    struct classes classes;             /* and n in one of these */
    struct test_filter tests;           /* n fools these */
    bool largest_is_cut; /* an end of that range was given above INT64_MAX, and is held as that */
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

/* No n of the family below the bound has more primes. */
uint32_t most_primes_below(const struct search_params *params);

/* Factors `whole`, which is bare, and is a natural. Its hints help past 10^27. */
struct multiple multiple_of(struct big_record *whole);

/* Multiplies it by a word. The product must be a natural. */
void multiple_times(struct multiple *multiple, uint64_t factor);

/* A multiple of at most BOUND_LIMIT, with its factors, for preproduct_examine. */
struct preproduct multiple_as_preproduct(const struct multiple *multiple);

/* Whether the record is within the bounds and filters. Its last prime is taken to be `largest`,
 * which in a completion may not fit a word. */
bool search_selects_with(const struct search_params *params, const struct record *record,
                         uint128_t largest);

static inline bool search_selects(const struct search_params *params, const struct record *record)
{
    return search_selects_with(params, record, record_prime(record, record->count - 1));
}

/* The same for a record that is known to fool the tests. */
bool search_selects_untested(const struct search_params *params, const struct record *record);

/* The way out of every search: emits a product of proved primes if it is wanted and passes the
 * criterion of its family. */
void search_offer(const struct search_params *params, const struct record *record,
                  struct sink *sink);

void search_stats_add(struct search_stats *total, const struct search_stats *part);

#endif
