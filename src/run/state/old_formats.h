/* State formats 1 and 2 do not store the choices of their plans, which followed from the question
 * by fixed rules. Those rules are here, and must never change. */
#ifndef ALPSP_RUN_OLD_FORMATS_H
#define ALPSP_RUN_OLD_FORMATS_H

#include "search/units/plan.h"

struct choices old_choices(const struct plan *plan, uint32_t format);

/* Makes it the question that format 1 would have stored. Returns false if that could not ask it. */
bool ask_in_format_1(struct search_params *params);

#endif
