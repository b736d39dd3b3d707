/* The ascending search of Helmreich and Webster: every pseudoprime, from its least prime up. */
#ifndef ALPSP_SEARCH_ASCENT_H
#define ALPSP_SEARCH_ASCENT_H

#include "criterion/prime_set.h"
#include "search/search.h"

/* Read-only once made, and shared by all threads. Returns NULL when memory runs out. */
struct ascent *ascent_new(const struct search_params *params, const struct prime_set *primes);
void ascent_free(struct ascent *ascent);

/* Offers each n of one part once, in no particular order. */
void ascent_run(const struct ascent *ascent, uint32_t part, uint32_t parts, struct sink *sink);

#endif
