/* A class whose primes are decided in ascending order, until few cofactors are left. This is the
 * way for a class that needs few primes, and has much room for them. */
#ifndef ALPSP_SEARCH_FLIPS_STEPPING_H
#define ALPSP_SEARCH_FLIPS_STEPPING_H

#include "search/flips/class.h"

/* Offers each n of the class once. One that needs any number of primes must have none left. */
void step_class(const struct ground *ground, const struct class *class, struct sink *sink);

#endif
