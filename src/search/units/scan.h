/* Large roots, searched by their multiplier.
 *
 * A root r has the cofactor x = 1 + D (s - 1), and its multiplier D is at most about B/r^2 in size.
 * Well above B^(1/3) there are fewer multipliers than roots. So in place of each pair of a root and
 * a prime q, take each pair (D, q): the scan kernel lists the few roots that suit it. Each hit is a
 * term of the child that its root would get by branching on q as the second largest prime. */
#ifndef ALPSP_SEARCH_SCAN_H
#define ALPSP_SEARCH_SCAN_H

#include "search/tree/descent.h"

void run_multipliers(const struct descent *descent, const struct unit *unit, struct sink *sink);

#endif
