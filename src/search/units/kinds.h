/* What every kind of unit answers, each in its own file. A kind that lacks one of these does not
 * link. plan.h says what they are for. */
#ifndef ALPSP_SEARCH_KINDS_H
#define ALPSP_SEARCH_KINDS_H

#include "search/tree/descent.h"
#include "search/units/plan.h"

#define KIND_FUNCTIONS(name, NAME, number)                                                         \
    double name##_cost(const struct plan *plan, uint32_t probes);                                  \
    bool name##_cut(struct plan *plan);                                                            \
    bool name##_owns(const struct plan *plan, const struct record *record);                        \
    bool name##_prepare(struct plan *plan);                                                        \
    void name##_run(const struct plan *plan, const struct unit *unit, struct sink *sink);          \
    double name##_sample(const struct plan *plan, struct unit *unit, double share);
UNIT_KINDS(KIND_FUNCTIONS)

/* flips.c, for plan_fingerprint. */
uint64_t flips_fingerprint(const struct plan *plan);

/* The cost of a plan that cannot be run. */
#define NEVER __builtin_inf()

/* Appends all parts of one unit. False: out of memory. */
bool add_unit(struct plan *plan, enum unit_kind kind, uint64_t low, uint64_t high, uint64_t parts);

/* Cuts a range of primes into units of one ratio. If `dealt`, a prime that is more than one unit's
 * worth becomes several parts. */
bool add_range(struct plan *plan, enum unit_kind kind, uint64_t low, uint64_t high,
               uint64_t resolution, bool dealt);

/* The question for a tree of this plan, with a table that reaches `limit`. */
struct tree_question tree_question_of(const struct plan *plan, uint64_t limit);

/* That for the tree of the roots, which the pairs and the scan share. */
struct tree_question roots_question(const struct plan *plan);

/* For those two: at most the product of the primes of n below its third largest. */
uint128_t least_rest(const struct plan *plan);

/* About how many primes of the set are in the closed range; at least 1. */
double count_primes(const struct plan *plan, uint64_t low, uint64_t high);

/* When memory runs out it returns NULL and stops the work, as the choice must not depend on that.
 */
struct descent *new_sketch(const struct tree_question *asked);

/* Cycles to build a table of primes. */
double prime_table_cost(uint64_t limit);

/* A sample for a kind whose units are ranges. It cuts the range to a `share` in its middle, but not
 * below `least` numbers, and leaves the rest of the thinning to unit->rate. */
double thin_unit(struct unit *unit, double share, double least);

/* The largest prime of n that is not the seed's; or 1. */
uint64_t root_of(const struct plan *plan, const struct record *record);

/* The largest root of a search by orders that may branch. */
uint64_t orders_branched(const struct plan *plan);

#endif
