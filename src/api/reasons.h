/* The reasons that the library and the tools give, in words. */
#ifndef ALPSP_API_REASONS_H
#define ALPSP_API_REASONS_H

#include "base/number.h"
#include "criterion/verdict.h"
#include "search/search.h"

/* What follows m in m - delta(m). */
const char *order_text(struct family family, const mpz_t m);

/* Why n failed; or, for one that passed on a probable prime, that it did. Else returns false. */
bool explain_verdict(struct failure *reason, struct family family, const struct big_record *record,
                     const struct verdict *verdict);

/* Returns false if it is admissible. */
bool explain_inadmissible(struct failure *reason, const struct preproduct *preproduct,
                          enum admissibility verdict);

/* Why the question has no answer, if its asker may not have seen that. Else returns false. */
bool explain_empty(struct failure *reason, const struct search_params *params);

/* Why P cannot be completed under that bound, worded to follow it; or NULL. */
const char *preproduct_fault(const mpz_t preproduct, uint128_t bound);

#endif
