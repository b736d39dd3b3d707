/* Primality tests as a filter of a question: a plain value, in one form for equal sets. */
#ifndef ALPSP_CRITERION_TEST_FILTER_H
#define ALPSP_CRITERION_TEST_FILTER_H

#include "criterion/probable.h"

#define MOST_BASES 256

/* {0} lets every n through. */
struct test_filter {
    uint32_t tests;             /* a bit for each */
    uint32_t base_count;        /* above 0 just if a test takes bases */
    struct lucas_pair pair;     /* (0, 0) unless a test takes it */
    uint64_t bases[MOST_BASES]; /* ascending, and distinct */
};

/* Returns false if the set has too many different bases. */
bool test_filter_of(struct test_filter *filter, const struct test_set *set);

/* Whether the composite n fools them all, by the code of alpsp-test. */
bool test_filter_passes(const struct test_filter *filter, const mpz_t n);

/* Whether every n that fools `narrow` plainly fools `wide`. */
bool test_filter_covers(const struct test_filter *wide, const struct test_filter *narrow);

/* The set for try_tests. It points into the filter. */
static inline struct test_set test_filter_set(const struct test_filter *filter)
{
    return (struct test_set){filter->tests, (uint64_t *)filter->bases, filter->base_count, 0,
                             filter->pair};
}

#endif
