/* Preproducts: listing them, and completing them. */
#ifndef ALPSP_API_PREPRODUCTS_H
#define ALPSP_API_PREPRODUCTS_H

#include "api/query.h"
#include "criterion/big_record.h"
#include "run/completing.h"

/* Visits the admissible P of the query's shard in [from, end), ascending; with a bound, first 1.
 * Sets query->stats.terms to the numbers sieved. */
bool list_preproducts(struct alpsp *query, uint128_t end, bool primes_only,
                      void (*visit)(void *context, uint64_t preproduct), void *context);

/* Fills in all of `completing` but its callbacks, for complete_all. */
bool completing_open(struct completing *completing, struct alpsp *query,
                     enum completion_method method);
void completing_close(struct completing *completing);

/* The record of completion->found[index]. */
void completion_record(struct big_record *record, const struct completion *completion,
                       size_t index);

#endif
