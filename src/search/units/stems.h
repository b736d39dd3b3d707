/* Plants the stems of a unit, and searches their trees. */
#ifndef ALPSP_SEARCH_STEMS_H
#define ALPSP_SEARCH_STEMS_H

#include "search/tree/descent.h"

void run_stems(const struct descent *descent, const struct unit *unit, struct sink *sink);

#endif
