/* How large a prime the n of a question can have, given that the others must not clash. */
#ifndef ALPSP_SEARCH_FLIPS_LARGEST_H
#define ALPSP_SEARCH_FLIPS_LARGEST_H

#include "search/search.h"

/* No n of the tight question has a larger prime, but for those of its multiple. It is at most
 * params->largest_high. When memory runs out, it stops the work. */
uint64_t largest_prime_of(const struct search_params *params, const struct prime_set *set);

/* Whether some n of any question could have a prime from 2^63 up, which no search holds. */
bool may_have_huge_prime(const struct search_params *question);

#endif
