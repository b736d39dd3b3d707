/* The Jacobi symbol (d|m) of a discriminant d, written delta(m).
 *
 * The searches use signed primes s = delta(p) p. Since |s - 1| = p - delta(p), Williams' criterion
 * takes Korselt's form: s - 1 divides N - 1, where N = delta(n) n is the product of the s. */
#ifndef ALPSP_ARITH_SYMBOL_H
#define ALPSP_ARITH_SYMBOL_H

#include "arith/wide.h"

#include <assert.h>

#define DISCRIMINANT_LIMIT 1000000000

/* The longest period that is tabulated; the table is built in a few milliseconds. */
#define SYMBOL_PERIOD_LIMIT 32768

static inline bool is_discriminant(int64_t d)
{
    return d != 0 && (d & 3) <= 1;
}

/* n - delta(n), for a symbol that is not 0. */
static inline uint128_t minus_symbol(uint128_t n, int32_t symbol)
{
    return symbol < 0 ? n + 1 : n - 1;
}

/* Both need an odd m. */
int32_t symbol_64(int64_t d, uint64_t m);
int32_t symbol_128(int64_t d, uint128_t m);

/* On odd m > 0 the symbol of a discriminant depends on m mod |d| alone. */
struct symbol_table {
    int64_t discriminant;
    uint32_t period; /* |d|, or 0 when that passes SYMBOL_PERIOD_LIMIT */
    uint64_t reciprocal;
    uint64_t plus, minus; /* bit i: whether values[i] is +1, or is -1 */
    int8_t values[SYMBOL_PERIOD_LIMIT];
};

void symbol_table_init(struct symbol_table *table, int64_t d);

/* Needs an odd m < 2^63. The estimated quotient is short by at most one. */
static inline int32_t symbol_lookup(const struct symbol_table *table, uint64_t m)
{
    assert(m >> 63 == 0);
    if (!table->period)
        return symbol_64(table->discriminant, m);
    uint64_t rest = m - (uint64_t)((uint128_t)m * table->reciprocal >> 64) * table->period;
    return table->values[rest >= table->period ? rest - table->period : rest];
}

/* Whether the odd x has the sign of delta(|x|), as every product of signed primes has. */
static inline bool symbol_agrees(const struct symbol_table *table, int64_t x)
{
    return symbol_lookup(table, abs_64(x)) == (x < 0 ? -1 : 1);
}

#endif
