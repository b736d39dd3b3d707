/* A slice: a range of n that is so narrow, or so thinned by its multiple, that few terms are left
 * once some small primes are known. Its cost follows its width, at any height. */
#ifndef ALPSP_SEARCH_FLIPS_SLICE_H
#define ALPSP_SEARCH_FLIPS_SLICE_H

#include "search/flips/ground.h"

/* Both cut the question's range of n into `parts` equal slices. The first offers each n of one. */
void search_slice(const struct ground *ground, uint32_t part, uint32_t parts, struct sink *sink);

/* The cycles of all of them, by a model that is the same on every machine. */
double slices_cycles(const struct ground *ground, uint32_t parts);

#endif
