/* Admissible preproducts, from a segmented sieve. */
#ifndef ALPSP_SEARCH_PREPRODUCTS_H
#define ALPSP_SEARCH_PREPRODUCTS_H

#include "criterion/signs.h"

#include <stddef.h>

/* Below this, the product of the orders of a preproduct's primes fits a word. */
#define PREPRODUCT_LIMIT 1000000000000000000

/* Numbers a segment. Its working arrays take 384 KiB, and stay in the second-level cache. */
#define PREPRODUCT_SEGMENT 32768

struct preproduct_params {
    const struct sign_table *signs;
    uint128_t bound; /* if not 0, keep only the bounds admissible */
    bool primes_only;
};

/* Writes the admissible P > 1 of [low, high), ascending, and sets `count`. The range has at most
 * PREPRODUCT_SEGMENT numbers, and ends by PREPRODUCT_LIMIT. Returns false when memory runs out. */
bool preproducts_segment(const struct preproduct_params *params, uint64_t low, uint64_t high,
                         uint64_t found[PREPRODUCT_SEGMENT / 2], size_t *count);

#endif
