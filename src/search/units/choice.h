/* The choice among the kinds of unit. It depends on the question alone, so it is the same on every
 * machine. Every candidate answers the question exactly, so the choice affects the time alone. */
#ifndef ALPSP_SEARCH_CHOICE_H
#define ALPSP_SEARCH_CHOICE_H

#include "search/units/plan.h"

#define MOST_CANDIDATES 16

/* Lists the ways to answer the plan's question in two words, which is not empty, and returns how
 * many. The first searches a wider question, the whole table, and filters it. */
size_t list_candidates(const struct plan *plan, struct choices candidates[MOST_CANDIDATES]);

/* The candidates that search by flips: by each number of primes, and perhaps by any number. They
 * answer a question of any size. */
size_t list_flips(const struct plan *plan, struct choices candidates[2]);

/* choice_of_orders.c: for a question without a family, the trials alone, and then the roots.
 * Returns how many; it spoils the plan's own choices. The second function adopts the cheaper. */
size_t list_orders_candidates(struct plan *plan, struct choices candidates[2]);
void choose_orders(struct plan *plan);

/* Each of the two makes the plan adopt its choices. */
void choose_cheapest(struct plan *plan);
void choose_ascending(struct plan *plan);

#endif
