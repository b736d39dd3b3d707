/* A family's signs, tabulated. On odd m > 0, the symbol (d|m) depends on m mod |d| alone. */
#ifndef ALPSP_CRITERION_SIGNS_H
#define ALPSP_CRITERION_SIGNS_H

#include "base/guard.h"
#include "criterion/family.h"

/* The longest period that is tabulated; the table is built in a few milliseconds. */
#define SIGN_PERIOD_LIMIT 32768

struct sign_table {
    struct family family;
    int32_t only_sign; /* as from family_only_sign */
    uint32_t period;   /* or 0 when that passes SIGN_PERIOD_LIMIT */
    uint64_t reciprocal;
    uint64_t plus, minus; /* bit i: whether values[i] is +1, or is -1 */
    int8_t values[SIGN_PERIOD_LIMIT];
};

/* The signs of primes; and those of cofactors. */
void sign_table_init(struct sign_table *table, struct family family);
void cofactor_table_init(struct sign_table *table, struct family family);

/* Needs an odd m < 2^63. The estimated quotient is short by at most one. */
static inline int32_t sign_lookup(const struct sign_table *table, uint64_t m)
{
    REQUIRE(m >> 63 == 0);
    if (!table->period)
        return family_sign(table->family, m);
    uint64_t rest = m - (uint64_t)((uint128_t)m * table->reciprocal >> 64) * table->period;
    return table->values[rest >= table->period ? rest - table->period : rest];
}

/* Whether the odd x has the sign that the table gives to |x|. */
static inline bool sign_agrees(const struct sign_table *table, int64_t x)
{
    return sign_lookup(table, abs_64(x)) == (x < 0 ? -1 : 1);
}

#endif
