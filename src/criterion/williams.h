/* Williams' criterion, and admissibility. */
#ifndef ALPSP_CRITERION_WILLIAMS_H
#define ALPSP_CRITERION_WILLIAMS_H

#include "arith/factor.h"
#include "criterion/family.h"
#include "criterion/record.h"

/* Whether the product of these odd primes belongs to the family. */
bool williams_criterion(struct family family, const struct record *record);

enum admissibility {
    ADMISSIBLE,
    INADMISSIBLE_EVEN,
    INADMISSIBLE_SQUARE,       /* culprit^2 divides P */
    INADMISSIBLE_DISCRIMINANT, /* culprit divides the discriminant */
    INADMISSIBLE_LAMBDA,       /* culprit divides lambda(P) */
};

struct preproduct {
    uint128_t value;
    struct factors factors;
    uint64_t culprit; /* when inadmissible */
    int32_t sign;     /* this and the rest: when admissible */
    uint128_t lambda;
    uint64_t largest; /* 1 for P = 1 */
};

/* Fills in `preproduct` from its value and factors. */
enum admissibility preproduct_examine(struct family family, struct preproduct *preproduct);

#endif
