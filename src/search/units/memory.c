/* The memory of a run, by fits to measured peaks. It decides only the default number of threads. */
#include "arith/rough.h"
#include "search/flips/forest.h"
#include "search/units/kinds.h"

#define PROGRAM_BYTES 2e7 /* the program, and the sorter's spool and buffers */
#define THREAD_BYTES 4e6  /* a thread's stack, sieve and queues */

/* A meeting's lists and filters take MEETING_BYTES times its sets to the power MEETING_EXPONENT.
 * They are made in chunks so as to stay within MOST_MEETING_BYTES. */
#define MEETING_BYTES 500.0
#define MEETING_EXPONENT 0.33
#define MOST_MEETING_BYTES 8e8

/* The nodes that wait to branch take at most about so many bytes for each prime of the table. */
#define WAITING_BYTES 2.0

/* In a search by orders, for each prime that may branch: its groups and orders, and a thread's
 * children or batch of roots. */
#define GROUP_BYTES 200.0
#define CHILD_BYTES 150.0

struct footprint plan_footprint(const struct plan *plan)
{
    struct footprint footprint = {
        PROGRAM_BYTES + (double)plan->count * (sizeof *plan->units + sizeof(size_t)), THREAD_BYTES};
    const struct forest *forest = plan->forest;
    if (forest) {
        double sets = 1;
        for (size_t i = 0; i < forest->count; i++)
            sets = forest->nodes[i].leaf && forest->nodes[i].verdict.way == COHORT_MEET
                       ? MAX_OF(sets, forest->nodes[i].verdict.sets)
                       : sets;
        footprint.shared += (double)(forest->count * sizeof *forest->nodes +
                                     forest->ground.count * sizeof *forest->ground.primes);
        footprint.per_thread +=
            MIN_OF(MEETING_BYTES * rough_power(sets, MEETING_EXPONENT), MOST_MEETING_BYTES);
    } else if (plan->choices.kinds & KIND(ROOTS)) {
        double primes =
            rough_prime_count((double)roots_question(plan).table_limit) * plan->primes.share;
        footprint.shared += primes * sizeof(int32_t);
        footprint.per_thread += primes * WAITING_BYTES;
    } else if (plan->choices.kinds & KIND(ORDERS)) {
        double primes = rough_prime_count((double)orders_branched(plan));
        footprint.shared += primes * GROUP_BYTES;
        footprint.per_thread += primes * CHILD_BYTES;
    }
    return footprint;
}
