/* The costs by which the search by orders chooses its ways, in nanoseconds on a Zen 5 with AVX-512.
 * They affect the time alone, and no stored work depends on them. */
#ifndef ALPSP_SEARCH_ORDERS_COSTS_H
#define ALPSP_SEARCH_ORDERS_COSTS_H

#include "search/orders/worker.h"

#include <math.h>

#define START_COST 40.0        /* to begin stepping through a progression */
#define ROW_COST 22.0          /* to find the phase of one pattern */
#define SYMBOL_SIEVE_COST 0.02 /* to sieve a term by symbols, which soon empty it */
#define PRIME_SIEVE_COST 0.12  /* to sieve it by small primes, and pick out what is left */
#define QUEUE_COST 2.0         /* to queue a term with an exponent of its own */
#define BIT_COST 0.13          /* for a bit of a ladder in lanes; a sequence takes twice that */
#define WORD_BIT_COST 1.0      /* for one of a modulus that outgrows a lane */
#define WIDE_BIT_COST 4.0      /* and for one past LOOSE_MODULUS_LIMIT */
#define TEST_COST 1000.0       /* for a term that gets no ladder, but the tests themselves */
#define PEEL_COST 1000.0       /* to step through the multiples of a small prime apart */
#define ORDER_COST 120.0       /* to find one more order or rank of a root, and join it */
#define LEVEL_COST 30.0        /* to screen a root for one level */
#define CHILD_COST 250.0       /* to try one prime as a child, with what then comes of it */
#define CLOSING_COST 4000.0    /* the least of a closing that factors its index */
#define LATE_COST 12000.0      /* the least of taking all late levels by the root's ranks */
#define TRACE_COST 40.0        /* for each element of a rank, to find the sequences that have it */

/* One more level adds about this share to the cost of a root's sieve. */
#define LEVEL_SIEVING 0.25

/* Fewer terms are not sieved. */
#define LEAST_SIEVED 32

/* A wheel parts a progression only into pieces of at least so many terms. */
#define WHEEL_TERMS 40000

/* The share of the terms that the small primes leave: of primes, of the cofactors of a strong test,
 * whose primes must have the root's signature, and of any others. That last falls by so much
 * with each doubling of the terms, as more primes are peeled off. */
#define PRIME_SHARE 0.2
#define STRONG_SHARE 0.35
#define WEAK_SHARE 1.3
#define PEELED_SHARE 0.07

/* For the gcd of a term of so many bits with one of another element. */
static inline double gcd_cost(double bits)
{
    return 2000 + bits * (3 + 0.09 * sqrt(bits));
}

/* For one term that passes the sieve. The exponent is as for step_through. */
static inline double ladder_cost(const struct worker *worker, const struct terms *terms,
                                 uint64_t exponent)
{
    double bits =
        (exponent ? MAX_OF(bit_length_128(exponent), 6) - 4 : bit_length_128(worker->high)) *
        (worker->groundwork->description.base_count ? 1.0 : 2.0);
    return terms->last >= (uint128_t)POWER_MODULUS_LIMIT
               ? (terms->last >= LOOSE_MODULUS_LIMIT ? WIDE_BIT_COST : WORD_BIT_COST) * (bits + 12)
               : BIT_COST * bits + (exponent ? 0.2 : QUEUE_COST);
}

/* The compiler's own needs an instruction that not every processor has, or else a call. */
static inline uint32_t count_bits(uint64_t word)
{
    word -= word >> 1 & UINT64_MAX / 3;
    word = (word & UINT64_MAX / 5) + (word >> 2 & UINT64_MAX / 5);
    return (uint32_t)(((word + (word >> 4)) & UINT64_MAX / 17) * (UINT64_MAX / 255) >> 56);
}

static inline double halved(double x, uint32_t times)
{
    return x * double_of_bits(double_bits(1) - ((uint64_t)times << 52));
}

/* To sieve so many terms by those symbols. */
static inline double sieving_cost(const struct patterns *patterns, uint64_t ruled, double count)
{
    double cost = count * (count_bits(ruled) > 4 ? SYMBOL_SIEVE_COST : PRIME_SIEVE_COST);
    return count < 4 * WHEEL_TERMS || !ruled
               ? cost
               : cost / MIN_OF(rough_power(count / WHEEL_TERMS, 0.33),
                               rough_power(2.2, count_bits(ruled & patterns->single)));
}

/* For that share of these terms. */
static inline double terms_cost(const struct worker *worker, const struct lineage *lineage,
                                const struct terms *terms, double share, uint64_t exponent)
{
    const struct groundwork *groundwork = worker->groundwork;
    const struct description *description = &groundwork->description;
    double count = terms_size(terms) * share, cost = count * ladder_cost(worker, terms, exponent);
    if (count < LEAST_SIEVED)
        return START_COST + cost;
    uint64_t ruled = lineage->ruled & groundwork->patterns.usable;
    double left = exponent ? PRIME_SHARE
                  : description->strong_bases || description->strong_sequence
                      ? STRONG_SHARE
                      : MAX_OF(WEAK_SHARE - PEELED_SHARE * rough_log2(count), STRONG_SHARE);
    return 2 * START_COST + ROW_COST * rough_log2(count) +
           sieving_cost(&groundwork->patterns, ruled, count) +
           halved(cost * left, count_bits(ruled));
}

/* For all of them, with any cofactor. */
static inline double stepping_cost(const struct worker *worker, const struct lineage *lineage,
                                   const struct terms *terms)
{
    return terms_cost(worker, lineage, terms, 1, 0) * worker->groundwork->tuning.step_scale;
}

#endif
