/* Plants the roots of a unit, and searches their trees. */
#ifndef ALPSP_UNITS_ROOTS_H
#define ALPSP_UNITS_ROOTS_H

#include "search/tree/descent.h"

void run_roots(const struct descent *descent, const struct unit *unit, struct sink *sink);

#endif
