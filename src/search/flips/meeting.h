/* A cohort that is searched by meeting in the middle. */
#ifndef ALPSP_SEARCH_FLIPS_MEETING_H
#define ALPSP_SEARCH_FLIPS_MEETING_H

#include "search/flips/lists.h"

/* One thread's memory for meetings, one after another. Returns NULL when memory runs out. */
struct meeting *meeting_new(const struct ground *ground, const struct kernels *kernels,
                            struct sink *sink);
void meeting_free(struct meeting *meeting);

/* What a test may change. */
struct rigging {
    uint64_t target;   /* the keys of a match multiply to this; else 1 */
    size_t most_outer; /* sets in a list */
    /* Takes the primes of a match, but for the multiple's, in no order; else the criterion does. */
    void (*take)(void *context, const uint64_t *primes, uint32_t count);
    void *context;
};

void meeting_rig(struct meeting *meeting, struct rigging rigging);

/* Offers each n of a cohort once, over all its parts. `sets` is from the model's verdict. */
void meet_cohort(struct meeting *meeting, const struct cohort *cohort, double sets,
                 struct share passes);

#endif
