/* Pseudoprimes with three primes, found from the least. */
#ifndef ALPSP_SEARCH_TRIPLES_H
#define ALPSP_SEARCH_TRIPLES_H

#include "search/kernels/kernels.h"
#include "search/search.h"

/* Offers each n = p q r < bound with p < q < r, for an odd prime p. In no particular order. */
void triples_of_prime(const struct search_params *params, const struct sign_table *signs,
                      const struct kernels *kernels, uint64_t p, struct sink *sink);

#endif
