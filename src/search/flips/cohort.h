/* A cohort: the n that have some of the small primes, and lack some others. Deciding one more
 * prime, in or out, splits a cohort exactly in two. */
#ifndef ALPSP_SEARCH_FLIPS_COHORT_H
#define ALPSP_SEARCH_FLIPS_COHORT_H

#include "search/flips/ground.h"

/* As `need`: n may have any number of primes. */
#define ANY_NUMBER (-1)

/* A prime is free if it is not closed, and its order has no prime that is in. */
struct cohort {
    uint128_t in, closed; /* by index; those that are in are closed too */
    uint32_t first;       /* all primes before this index are closed */
    int32_t need;         /* how many more primes n has */
    int32_t allowance;    /* the logarithm of their largest product */
    uint64_t modulus;     /* divides the lambda of each n, and is below 2^63 */
    double totient;       /* its totient */
    /* From the model, which starts from those of the parent: the logarithm, in bits, below which
     * most free primes are in n; and how steeply the chance of a prime falls around that. */
    float level, steepness;
    uint32_t count;
    uint16_t members[MOST_PRIMES]; /* the indices of the primes that are in */
};

/* All n that have `need` primes beside those of the multiple. */
struct cohort whole_cohort(const struct ground *ground, int32_t need);

/* Decides a free prime: the first, or one that is masked. Returns false if the cohort is then
 * empty.
 */
bool cohort_decide(const struct ground *ground, struct cohort *cohort, uint32_t index, bool in);

/* By which factor the modulus grows when that order joins it; 1 if the product would not fit. */
uint64_t modulus_growth(uint64_t modulus, uint64_t order);

static inline uint128_t bit_of(size_t index)
{
    return index < MASKED_PRIMES ? (uint128_t)1 << index : 0;
}

/* Both need a mask that is not 0. */
static inline uint32_t last_bit(uint128_t mask)
{
    return bit_length_128(mask) - 1;
}

static inline uint32_t first_bit(uint128_t mask)
{
    return last_bit(mask & -mask);
}

/* Walks through the free primes of a cohort. Of two that clash, n has at most one. So a prime is
 * tied to an earlier one that divides its order, if the caller has offered that and it has no tie
 * yet. */
struct free_walk {
    const struct ground *ground;
    const struct cohort *cohort;
    size_t next, end;
    uint128_t untied;
};

struct free_prime {
    uint32_t index;
    int32_t tie; /* the index of the prime that it is tied to, or -1 */
};

static inline struct free_walk walk_free(const struct ground *ground, const struct cohort *cohort,
                                         size_t end)
{
    return (struct free_walk){ground, cohort, cohort->first, MIN_OF(end, ground->count), 0};
}

static inline bool next_free(struct free_walk *walk, struct free_prime *found)
{
    for (; walk->next < walk->end; walk->next++) {
        uint128_t clashes = walk->ground->primes[walk->next].clashes;
        if (clashes & walk->cohort->in || bit_of(walk->next) & walk->cohort->closed)
            continue;
        *found = (struct free_prime){(uint32_t)walk->next++, -1};
        if (clashes & walk->untied) {
            found->tie = (int32_t)last_bit(clashes & walk->untied);
            walk->untied ^= bit_of((size_t)found->tie);
        }
        return true;
    }
    return false;
}

static inline void offer_tie(struct free_walk *walk, uint32_t index)
{
    walk->untied |= bit_of(index);
}

/* Whether the primes that the model may see are all that the ground has. */
static inline bool model_sees_all(const struct ground *ground)
{
    return ground->complete && ground->count <= MODEL_PRIMES;
}

/* At most the logarithm of the least product of the primes that the cohort needs; above its
 * allowance if it has too few. Sets `contested` to those primes of that product that divide
 * another's order. */
int32_t cohort_least(const struct ground *ground, const struct cohort *cohort,
                     uint128_t *contested);

#endif
