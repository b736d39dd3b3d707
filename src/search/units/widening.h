/* The least N numbers, without a bound: the search goes up in stretches until it has them. */
#ifndef ALPSP_SEARCH_WIDENING_H
#define ALPSP_SEARCH_WIDENING_H

#include "search/search.h"

/* Starts as {0}. */
struct widening {
    struct natural start, end; /* of the last stretch */
    double cost;               /* of the question as far as that end, by the model */
    uint64_t found;            /* before that stretch */
};

/* Moves on to the next stretch, once `found` of the `wanted` numbers are in hand. The question's
 * own bound caps it. Returns false when memory runs out. */
bool widen(struct widening *widening, const struct search_params *question, uint64_t found,
           uint64_t wanted);

#endif
