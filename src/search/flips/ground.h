/* What all cohorts of one search by flips share: its question, and its table of primes. It is
 * read-only once made. doc/algorithms.md explains the method and its words.
 *
 * Sizes are binary logarithms in fixed point, so that every machine computes them alike. That of a
 * prime is rounded down and that of the bound up, so no number is lost. */
#ifndef ALPSP_SEARCH_FLIPS_GROUND_H
#define ALPSP_SEARCH_FLIPS_GROUND_H

#include "search/search.h"

#define LOG_ONE 65536 /* the logarithm of 2 */

/* Clashes are tracked for so many of the first primes. The others are left to the criterion. */
#define MASKED_PRIMES 128

/* The model of costs looks at no more of the table than this, however long that is. */
#define MODEL_PRIMES 2048

/* A table has fewer primes. */
#define TABLE_PRIMES (1 << 19)

/* Below this, a prime has a table of its inverses. */
#define INVERTED_PRIMES 2048

struct listed_prime {
    uint128_t clashes;   /* bit i: the prime of that index divides its order */
    uint64_t p, inverse; /* modulo 2^64 */
    int32_t log, sign;
    const uint16_t *inverses; /* modulo p, or NULL */
};

static inline uint64_t order_of(const struct listed_prime *prime)
{
    return prime->p - (uint64_t)prime->sign;
}

/* The costs and sizes that may be retuned, in units/choice.c. A state folder stores it, as it
 * decides which unit owns a number. */
struct flips_tuning {
    uint64_t largest_prime; /* no n has a larger, but for those of the multiple */
    uint64_t table_limit;   /* no cohort meets that needs a larger */
    uint64_t unit_cycles;   /* a unit is to take at most so long */
    uint32_t cohort_cycles; /* to judge a cohort and lay out its meeting */
    uint32_t root_cycles;   /* of a meeting, for the square root of its number of sets */
    uint32_t match_cycles;  /* to refute a set that meets its congruence by chance */
    uint32_t step_percent;  /* scales the cost of stepping */
    uint32_t pass_tails;    /* a pass is to hold so many tails, */
    uint32_t pair_sets;     /* but not so few that two residues make fewer sets than this */
    uint32_t flip_cycles;   /* to list a flip, and take it into a meeting */
    uint32_t list_cycles;   /* to list and sort, for the cube root of the sets */
    /* A pair costs more in a larger meeting, whose filter leaves the cache and whose runs are
     * short. It costs twice the least where the tenth root of the sets is this. */
    uint32_t doubling_root;
};

struct ground {
    const struct search_params *params;
    const struct prime_set *set;
    struct flips_tuning tuning;
    int32_t allowance; /* the logarithm of the largest n, over the multiple */
    /* The primes of the set that do not clash with the multiple, and are not its own. */
    struct listed_prime *primes;
    size_t count, capacity;
    bool complete; /* no such prime comes after them */
    uint16_t *inverses;
};

/* At most log2(x) LOG_ONE, and above that less 2. Needs x > 0. */
int32_t log_floor(uint64_t x);

/* At least 2^(log/LOG_ONE), or INT64_MAX if that is less. */
uint64_t antilog_ceiling(int32_t log);

/* Lists MODEL_PRIMES primes; or with `whole`, also all up to the table's limit. The pointers must
 * outlast the ground. Returns false when memory runs out; the ground must be freed even then. */
bool ground_init(struct ground *ground, const struct search_params *params,
                 const struct prime_set *set, struct flips_tuning tuning, bool whole);
void ground_free(struct ground *ground);

/* Replaces the prime by the next, whether or not the table has that. False: there is none. */
bool ground_next(const struct ground *ground, struct listed_prime *prime);

/* Offers the multiple times those primes, which may come in any order. */
void ground_offer(const struct ground *ground, const uint64_t *primes, uint32_t count,
                  struct sink *sink);

#endif
