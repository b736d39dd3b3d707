/* The shape of a descending search: which numbers each kind of unit answers for.
 *
 * It follows from the question by integer arithmetic. A state folder's units have their meaning
 * from it, so a change to a shape needs a new state format. */
#ifndef ALPSP_SEARCH_SHAPE_H
#define ALPSP_SEARCH_SHAPE_H

#include "search/search.h"

struct shape {
    /* Every n is the seed times a cofactor, whose largest prime is the root. The seed is the M of a
     * search for multiples, or else 1. The range of roots is empty if no n can exist. */
    struct preproduct seed;
    uint64_t least_root, most_root;
    uint128_t size; /* the bound of a whole table with as many terms */
    /* If `scans`, an n with the largest primes q < l < r, and r >= first_root, belongs to UNIT_SCAN
     * when q r and q r^2 are at least these. */
    uint128_t least_product, least_square_product;
    uint64_t first_root;
    /* If `stems`, every n belongs to UNIT_STEMS. The least prime of its cofactor is then at most
     * the first of these, and all but the largest are at most the second. */
    uint64_t mean_prime, most_second;
    bool stems;
    bool scans;
    bool triples; /* the n with three primes belong to UNIT_TRIPLES */
    /* A narrow question is searched at its own cost, and any other by filtering the whole table. In
     * a narrow one, every root from first_root up belongs to UNIT_LIST. */
    bool narrow;
    bool windowed;   /* nodes keep to the window; else they start from 0 */
    bool steps_seed; /* the cofactors are so few that UNIT_SEED tries them all; else only 1 */
};

/* For that state format. Format 1 has only roots and triples. */
struct shape shape_of(const struct search_params *params, uint32_t format);

static inline bool shape_scans(const struct shape *shape, uint64_t q, uint64_t r)
{
    return shape->scans && r >= shape->first_root && (uint128_t)q * r >= shape->least_product &&
           (uint128_t)q * r > (shape->least_square_product - 1) / r;
}

/* The least r that does so with q. */
uint64_t shape_least_root(const struct shape *shape, uint64_t q);

#endif
