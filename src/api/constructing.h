/* Numbers made to order, for the library and the tool alike. */
#ifndef ALPSP_API_CONSTRUCTING_H
#define ALPSP_API_CONSTRUCTING_H

#include "api/query.h"

/* Visits the numbers that the query orders, as they are found. They fool those tests, which have a
 * bit each. The visitor returns whether to go on. After a failure, which is left in the query,
 * those that were visited are still right. */
bool construct(struct alpsp *query, uint32_t tests,
               bool (*visit)(void *context, const struct big_record *record), void *context);

#endif
