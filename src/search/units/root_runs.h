/* Runs of candidate roots that share a multiplier D, on their way to the ladder.
 *
 * A root with the signed prime s has the cofactor x = 1 + D (s - 1). Whoever finds a run knows a
 * divisor of all its x. The sift kernel drops most s that are not prime, or have the wrong sign;
 * the rest of each x is then stepped through as a term. Only accept.c proves s prime. */
#ifndef ALPSP_SEARCH_ROOT_RUNS_H
#define ALPSP_SEARCH_ROOT_RUNS_H

#include "search/tree/stepping.h"
#include "search/units/plan.h"

/* One prime more would cost the sift more than it spares the ladder. All are below every root. */
#define ROOT_SIEVE_PRIMES 32
#define LEAST_RUN_ROOT 140

struct root_runs {
    struct stepper stepper;
    struct term_list roots;
    struct term_queue queue; /* `preproduct` is the divisor, as a signed cofactor */
    int64_t multipliers[QUEUE_PROGRESSIONS];
    struct divisor primes[ROOT_SIEVE_PRIMES];
};

/* Returns NULL when memory runs out, and tells the sink. */
struct root_runs *root_runs_new(const struct plan *plan, struct sink *sink);

/* Searches what is still queued, and frees the runs. */
void root_runs_finish(struct root_runs *runs);

/* |s - 1| = first + i step, up to `last`. The cofactors' other primes are as in `node`, whose
 * preproduct is the divisor. */
struct root_run {
    uint64_t multiplier; /* |D| */
    uint32_t side;
    uint64_t first, last;
    uint128_t step;
};
void queue_roots(struct root_runs *runs, struct root_run run, const struct progression *node);

/* For a sample at that rate: cuts the range [*low, *high] of one multiplier to a random stretch, or
 * returns false to leave it out. `weight` is how many times dearer its range is than its set-up. */
bool thin_run(double rate, double weight, uint64_t random, double *low, double *high);

#endif
