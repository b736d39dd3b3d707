/* The units of a narrow question that need no tree.
 *
 * A large root seldom has a term in a window, or one that the seed M divides. So the roots are
 * listed from their multiplier D instead. With u = s - 1, N = (1 + u)(1 + D u) leaves u a short
 * interval; M divides 1 + D u for one class of u; and lambda(M) divides N - 1 for a few classes of
 * those. */
#ifndef ALPSP_SEARCH_LIST_H
#define ALPSP_SEARCH_LIST_H

#include "search/tree/descent.h"

void run_listing(const struct descent *descent, const struct unit *unit, struct sink *sink);

/* The seed itself; or, if the shape says so, a part of all its cofactors. */
void run_seed(const struct descent *descent, const struct unit *unit, struct sink *sink);

#endif
