/* The sieves that stand between a progression and the ladder, and what each costs.
 *
 * Where the primes of a cofactor must be large, it is rough, and the small ones strike it. Where
 * they must be small, it is smooth, and divides their product. The primes are gathered in bundles,
 * which each fit a lane, and a sieve takes the product of the first so many. Dividing that by a
 * term is cheaper than the ladder up to MOST_BUNDLES. */
#ifndef ALPSP_SEARCH_SIEVES_H
#define ALPSP_SEARCH_SIEVES_H

#include "search/kernels/kernels.h"
#include "search/prime_table.h"
#include "search/tree/node.h"

/* The first ROUGH_SIEVES strike multiples of ever more small primes. The next SMOOTH_SIEVES ask for
 * smoothness, with ever more primes allowed; as many again allow a loose prime besides; and the
 * last is for a lone prime. */
#define ROUGH_SIEVES 8
#define SMOOTH_SIEVES 15
#define LOOSE_SIEVE (ROUGH_SIEVES + SMOOTH_SIEVES)
#define LONE_SIEVE (LOOSE_SIEVE + SMOOTH_SIEVES)
#define SIEVES (LONE_SIEVE + 1)
#define MOST_ROUGH_PRIMES 64
/* Each rough sieve also strikes the odd primes below this limit that the set forbids. */
#define FORBIDDEN_LIMIT 256
#define MOST_FORBIDDEN 53
#define MOST_BUNDLES 96
#define MOST_SMOOTH_PRIMES 512 /* more than fit in that many bundles */

struct sieve_set {
    struct sieve sieves[SIEVES];
    double cost[SIEVES];      /* cycles a term, with its share of the ladder */
    double wide_cost[SIEVES]; /* the same for a cofactor of two lanes */
    uint8_t by_low[MOST_ROUGH_PRIMES + 1];
    uint8_t by_high[MOST_SMOOTH_PRIMES + 1]; /* 0 where no smoothness sieve applies */
    uint8_t bundle_counts[MOST_SMOOTH_PRIMES];
    struct pruning pruning;                                    /* of no lanes */
    struct divisor primes[MOST_FORBIDDEN + MOST_ROUGH_PRIMES]; /* forbidden, then the table's */
    double bundles[MOST_BUNDLES];
    struct product products[MOST_BUNDLES + 1]; /* of so many bundles */
    double digits[MOST_BUNDLES * (MOST_BUNDLES + 1) / 2];
};

/* `cofactor_signs` is NULL for no test of the sign. */
void sieves_init(struct sieve_set *set, const struct prime_set *allowed,
                 const struct prime_table *table, const struct sign_table *cofactor_signs,
                 uint128_t bound);

/* Then makes the products, which only a search needs, and not an estimate of its cost. */
void sieves_multiply(struct sieve_set *set);

static inline uint32_t choose_sieve(const struct sieve_set *set, uint32_t low, uint32_t high,
                                    uint32_t loose)
{
    if (high == LONE_PRIME)
        return LONE_SIEVE;
    uint32_t smooth = set->by_high[MIN_OF(high, MOST_SMOOTH_PRIMES)];
    if (smooth)
        return loose ? smooth + SMOOTH_SIEVES : smooth;
    return set->by_low[MIN_OF(low, MOST_ROUGH_PRIMES)];
}

#endif
