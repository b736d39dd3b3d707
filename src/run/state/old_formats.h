/* What the earlier state formats do not store followed from the question by fixed rules: the scope
 * of a plan in formats 1 to 3, and its choices in formats 1 and 2. Those rules are here, and must
 * never change. So they call none of the code that does the same jobs today. */
#ifndef ALPSP_RUN_OLD_FORMATS_H
#define ALPSP_RUN_OLD_FORMATS_H

#include "search/units/plan.h"

/* `pruned` is the choice of that name. It leaves scope->empty as it is. */
void old_scope(const struct search_params *question, bool pruned, struct scope *scope);

struct choices old_choices(const struct search_params *params, uint32_t format);

/* Fills in the three costs that a job file of format 4 may lack. */
void old_costs(struct choices *choices);

/* Whether its numbers are within the limit of formats 1 to 3. */
bool fits_old_format(const struct search_params *params);

#endif
