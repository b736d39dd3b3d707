/* What to do with a cohort, by a model of the costs that is the same on every machine.
 *
 * The verdicts decide which unit owns a number, and an unfinished folder resumes by making them
 * again. So the formulas are FROZEN, with all that they call: model.c, layout.c, forest.c,
 * cohort.c, ground.c and arith/rough.h. tests/frozen.bats fails if they change. The costs that they
 * take are the integers of struct flips_tuning, which a folder stores, and which are free to
 * change. */
#ifndef ALPSP_SEARCH_FLIPS_MODEL_H
#define ALPSP_SEARCH_FLIPS_MODEL_H

#include "search/flips/cohort.h"

enum cohort_way { COHORT_EMPTY, COHORT_DECIDE, COHORT_MEET, COHORT_STEP };

#define NO_PRIME UINT32_MAX

struct cohort_verdict {
    enum cohort_way way;
    /* The prime to decide. A cohort that steps has one too, in case it is too long for one unit; or
     * NO_PRIME if it cannot be split. */
    uint32_t prime;
    double cycles; /* for one that decides, a guess */
    double sets;   /* about how many sets of flips fit its slack */
    double setup;  /* the cycles of a meeting that come before its first pass */
};

/* Also sets the cohort's level and steepness. */
struct cohort_verdict judge_cohort(const struct ground *ground, struct cohort *cohort);

#endif
