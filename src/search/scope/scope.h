/* The scope of a plan: its question in the tightest form, and the primes that this rules out.
 *
 * What one filter implies for the others is worked out here, once, before any plan is costed. So
 * equal questions cost the same, and no kind of unit need reason about filters. A state folder
 * stores its scope. The reasoning here may therefore change at any time. */
#ifndef ALPSP_SEARCH_SCOPE_H
#define ALPSP_SEARCH_SCOPE_H

#include "search/search.h"

/* Why a question has no answer, as far as that shows without a search. */
enum emptiness {
    NOT_EMPTY,
    EMPTY_BY_SIZE,     /* no product of allowed primes is in the range of n */
    EMPTY_BY_MULTIPLE, /* a divisor that n must have is not admissible, or has a forbidden prime */
    EMPTY_BY_LEAST,    /* no allowed prime is in the range of the least */
    EMPTY_BY_LARGEST,
    EMPTY_BY_CLASSES, /* no n has its classes together with those of its primes */
};

struct scope {
    enum emptiness empty; /* if it is empty, the rest holds the reasoning as far as it went */
    struct search_params params;
    struct prime_rules rules;
};

/* The scope has the same answers as the question, if those have no prime from 2^63 up, and its
 * multiple is not unsplit. Unless it is
 * empty, its multiple is admissible, and its ranges of primes and of their number are within what
 * the bound allows. */
void tighten(const struct search_params *question, struct scope *scope);

/* any.c: the same for the family any, to which it hands over. */
void tighten_any(const struct search_params *question, struct scope *scope);

/* congruences.c: drops the classes that hold no n, or no allowed prime, and the ends of the range
 * of k at which the classes cannot be met. Returns whether anything is left. */
bool trim_classes(struct scope *scope);

#endif
