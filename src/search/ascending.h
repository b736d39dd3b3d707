/* The ascending search of Helmreich and Webster. It shares no search code with the descending one,
 * so that each checks the other. */
#ifndef ALPSP_SEARCH_ASCENDING_H
#define ALPSP_SEARCH_ASCENDING_H

#include "search/search.h"

/* Read-only once made, and shared by all threads. */
struct ascent;

/* Returns NULL when memory runs out. */
struct ascent *ascent_new(const struct search_params *params);
void ascent_free(struct ascent *ascent);

/* Offers each n of the unit's part once, in no particular order. */
void ascent_run(const struct ascent *ascent, const struct unit *unit, struct sink *sink);

#endif
