/* The descending search: every pseudoprime, from its largest prime down. */
#ifndef ALPSP_SEARCH_DESCENDING_H
#define ALPSP_SEARCH_DESCENDING_H

#include "search/kernels/kernels.h"
#include "search/units/shape.h"

/* Read-only once made, and shared by all threads. */
struct descent;

/* Returns NULL when memory runs out. */
struct descent *descent_new(const struct search_params *params, const struct shape *shape,
                            const struct kernels *kernels);
void descent_free(struct descent *descent);

/* Offers each n of the unit once, in no particular order. A UNIT_ROOTS of several parts has one
 * root. */
void descent_run(const struct descent *descent, const struct unit *unit, struct sink *sink);

#endif
