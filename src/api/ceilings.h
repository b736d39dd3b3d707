/* Which questions can be searched. */
#ifndef ALPSP_API_CEILINGS_H
#define ALPSP_API_CEILINGS_H

#include "api/query.h"

/* Whether its bound, its start and its multiple are at most 10^27. */
bool within_two_words(const struct search_params *params, struct failure *failure);

/* Without a family a prime may pass 2^63, and an end of its range up there is not held exactly. */
bool has_exact_ranges(const struct search_params *params, struct failure *failure);

/* Whether it is within two words, or asks for many primes or small ones; and without a family,
 * whether its tests can be searched. */
bool within_limits(const struct search_params *params, struct failure *failure);

/* Whether it cannot be answered, as its multiple could not be factored. */
bool lacks_primes_of_multiple(const struct search_params *params);

/* Whether that is not so, and every prime that its n could have fits the search. */
bool primes_fit(const struct search_params *params, struct failure *failure);

/* Whether its primes are so small that it needs no bound. */
bool is_finite(const struct search_params *params);

/* Whether the query lacks a bound that it cannot do without. */
bool needs_bound(const struct alpsp *query);

/* The bound of a question that has none. */
struct natural highest_bound(const struct search_params *params);

#endif
