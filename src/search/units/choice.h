/* The choice among the kinds of unit. It depends on the question alone, so it is the same on every
 * machine. Every candidate answers the question exactly, so the choice affects the time alone. */
#ifndef ALPSP_SEARCH_CHOICE_H
#define ALPSP_SEARCH_CHOICE_H

#include "search/units/plan.h"

#define MOST_CANDIDATES 16

/* Lists the ways to answer the plan's question, and returns how many: none if it has no answer. The
 * first searches a wider question, the whole table, and filters it. */
size_t list_candidates(struct plan *plan, struct choices candidates[MOST_CANDIDATES]);

/* Each of the two makes the plan adopt its choices. */
void choose_cheapest(struct plan *plan);
void choose_ascending(struct plan *plan);

#endif
