/* Stepping through cofactors that outgrow a lane. The stages are those of stepping.h: the screen, a
 * test of smoothness where the primes must be small, and the ladder. */
#ifndef ALPSP_SEARCH_WIDE_STEPPING_H
#define ALPSP_SEARCH_WIDE_STEPPING_H

#include "search/tree/descent.h"

struct wide_term {
    struct progression node;
    int128_t x;
    uint128_t modulus; /* what of |x| the ladder has yet to test */
};

struct wide_stepper {
    struct ladder_queue screened; /* with |x| modulo the product of the screen's primes */
    struct wide_queue queue;
    struct wide_term terms[LADDER_CAPACITY];
    size_t count;
    const struct descent *descent;
    struct sink *sink;
};

/* Queues x = first + i step for i < count. All have the sign of the step, and |x| < 2^90. */
void step_wide(struct wide_stepper *stepper, const struct progression *node, int128_t first,
               int128_t step, uint64_t count);

/* Empties the queue. */
void finish_wide(struct wide_stepper *stepper);

#endif
