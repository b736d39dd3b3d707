/* The shape of a descending search: which numbers each kind of unit answers for.
 *
 * It follows from the question by integer arithmetic. A state folder's units have their meaning
 * from it, so a change to a shape needs a new state format. */
#ifndef ALPSP_SEARCH_SHAPE_H
#define ALPSP_SEARCH_SHAPE_H

#include "search/search.h"

struct shape {
    bool triples; /* the n with three primes belong to UNIT_TRIPLES */
    /* An n with the largest primes q < l < r, and r >= first_root, belongs to UNIT_SCAN if q r and
     * q r^2 are at least these. */
    bool scans;
    uint64_t first_root;
    uint128_t least_product, least_square_product;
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
