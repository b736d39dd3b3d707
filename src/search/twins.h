/* The preproduct 1: n = q (q + 2) for twin primes with delta(q) = -1 and delta(q + 2) = +1. */
#ifndef ALPSP_SEARCH_TWINS_H
#define ALPSP_SEARCH_TWINS_H

#include "search/search.h"

/* Offers those whose larger prime is in [low, high], ascending. */
void twins_run(const struct search_params *params, uint64_t low, uint64_t high, struct sink *sink);

/* No prime of a pseudoprime below the bound is larger: r <= n/r + 2. */
uint64_t largest_possible_prime(uint128_t bound);

#endif
