/* The cohorts of a search by flips: a tree for each number of primes, or one for all numbers.
 *
 * The dearest cohort is split first, until each leaf meets, or is cheap enough to be left to one
 * unit. That unit may then search it in any way. The leaves, in their order, belong to the state
 * format. */
#ifndef ALPSP_SEARCH_FLIPS_FOREST_H
#define ALPSP_SEARCH_FLIPS_FOREST_H

#include "search/flips/meeting.h"
#include "search/flips/model.h"

struct cohort_node {
    uint32_t parent; /* its own place, if it is a whole cohort */
    int16_t choice;  /* the index of the prime that made it; or the need of a whole cohort */
    bool in, leaf;
    float level, steepness;
    struct cohort_verdict verdict;
};

struct forest {
    struct ground ground;
    struct cohort_node *nodes;
    size_t count, capacity;
    double cycles; /* of all leaves */
};

/* With `whole`, its cohorts can be searched, and not only costed. The pointers must outlast it.
 * Returns NULL when memory runs out, or the work must stop. */
struct forest *forest_new(const struct search_params *params, const struct prime_set *set,
                          struct flips_tuning tuning, bool any_number, bool whole);
void forest_free(struct forest *forest);

struct cohort forest_cohort(const struct forest *forest, size_t place);

/* Makes one side of a cohort that is split, and judges it. */
struct cohort_verdict split_cohort(const struct ground *ground, struct cohort *cohort,
                                   uint32_t prime, bool in);

/* Offers each n of a cohort with that verdict once. Only one that meets may have several parts. */
void search_cohort(const struct ground *ground, const struct cohort *cohort,
                   struct cohort_verdict verdict, struct share share, struct meeting *meeting,
                   struct sink *sink);

#endif
