/* Records, Williams' criterion and admissibility, for numbers of two words. */
#ifndef ALPSP_CRITERION_WILLIAMS_H
#define ALPSP_CRITERION_WILLIAMS_H

#include "arith/factor.h"

/* A number and its primes, ascending. */
struct record {
    uint128_t n;
    uint32_t count;
    uint64_t primes[FACTORS_MAX];
};

/* Whether the product of these odd primes is an absolute Lucas pseudoprime for d. */
bool williams_criterion(int64_t d, const struct record *record);

enum admissibility {
    ADMISSIBLE,
    INADMISSIBLE_EVEN,
    INADMISSIBLE_SQUARE,       /* culprit^2 divides P */
    INADMISSIBLE_DISCRIMINANT, /* culprit divides d */
    INADMISSIBLE_LAMBDA,       /* culprit divides lambda(P) */
};

struct preproduct {
    uint128_t value;
    struct factors factors;
    uint64_t culprit; /* when inadmissible */
    int32_t symbol;   /* this and the rest: when admissible */
    uint128_t lambda;
    uint64_t largest; /* 1 for P = 1 */
};

/* Fills in `preproduct` from its value and factors. */
enum admissibility preproduct_examine(int64_t d, struct preproduct *preproduct);

#endif
