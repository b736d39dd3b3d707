/* Plants the roots of a unit, and searches their trees. */
#ifndef ALPSP_SEARCH_ROOTS_H
#define ALPSP_SEARCH_ROOTS_H

#include "search/descending/descent.h"

void run_roots(const struct descent *descent, const struct unit *unit, struct sink *sink);

#endif
