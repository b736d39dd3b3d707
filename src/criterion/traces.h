/* Sequences that test a Lucas-Carmichael number modulo one of its divisors m.
 *
 * If the Jacobi symbol (A^2 - 4|m) is -1, then some prime p of m has that symbol too. Modulo p, the
 * sequence V(A, 1) then has a period that divides p + 1, so V_(n + 1) = 2 if p + 1 divides n + 1.
 */
#ifndef ALPSP_CRITERION_TRACES_H
#define ALPSP_CRITERION_TRACES_H

#include "base/integers.h"

/* This settles the symbols of all but a few percent of the odd m. */
#define TRACE_PERIOD (8 * 3 * 5 * 7 * 11 * 13)

/* For each odd class, an A that suits all its members, or 0. */
struct trace_table {
    uint8_t traces[TRACE_PERIOD / 2];
};

void trace_table_init(struct trace_table *table);

/* Such an A for the odd m < 2^100, or 0 if m is a square. */
uint32_t find_trace(uint128_t m);

static inline uint32_t trace_lookup(const struct trace_table *table, uint64_t m)
{
    return table->traces[m % TRACE_PERIOD / 2] ?: find_trace(m);
}

#endif
