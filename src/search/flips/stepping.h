/* A cohort whose primes are decided in ascending order, until few cofactors are left. This is the
 * way for a cohort that needs few primes, and has a large allowance for them. */
#ifndef ALPSP_SEARCH_FLIPS_STEPPING_H
#define ALPSP_SEARCH_FLIPS_STEPPING_H

#include "search/flips/cohort.h"

/* Offers each n of the cohort once. One that needs any number of primes must have none left. */
void step_cohort(const struct ground *ground, const struct cohort *cohort, struct sink *sink);

#endif
