/* The primes of one order, by factoring.
 *
 * They divide the term of that index, and no term of a proper divisor of it. What is left of the
 * term without the primes of those is its part: nearly its cyclotomic factor. */
#ifndef ALPSP_SEARCH_ORDERS_PARTS_H
#define ALPSP_SEARCH_ORDERS_PARTS_H

#include "search/orders/groundwork.h"

#define MOST_PART_PRIMES 64

/* Distinct primes. */
struct part {
    uint32_t count;
    uint128_t primes[MOST_PART_PRIMES];
};

/* Adds the primes of x > 0, and uses x up. Returns false unless all are found and proved within so
 * many steps of Pollard's rho for each split. */
bool list_proved_primes(struct part *part, mpz_t x, uint64_t steps);

/* The part of that index, from the cache of that level, which must be the element's alone. It is
 * factored now if that may take so many steps. Returns NULL if it is too large or too hard. */
const struct part *part_of(const struct groundwork *groundwork, uint32_t level,
                           const struct element *element, uint64_t index, uint64_t steps);

#endif
