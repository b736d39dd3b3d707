#include "criterion/traces.h"

#include "arith/roots.h"
#include "arith/symbol.h"
#include "base/guard.h"

#include <string.h>

/* Each A^2 - 4 here is a product of the primes of TRACE_PERIOD. The first go in last. */
static const uint8_t tabled[] = {3, 4, 6, 5, 11, 9, 12, 20, 28, 8, 13, 24};

void trace_table_init(struct trace_table *table)
{
    memset(table, 0, sizeof *table);
    for (size_t i = LENGTH_OF(tabled); i--;) {
        int64_t d = tabled[i] * tabled[i] - 4;
        /* The symbol of a discriminant has the period d, which for odd m is at most 2d. */
        for (uint64_t first = 1; first < 2 * (uint64_t)d; first += 2)
            if (symbol_64(d, first) < 0)
                for (uint64_t m = first; m < TRACE_PERIOD; m += 2 * (uint64_t)d)
                    table->traces[m / 2] = tabled[i];
    }
}

/* Each A has an even chance, so the search for one that is no square ends at once. */
uint32_t find_trace(uint128_t m)
{
    uint64_t root = root_floor(m, 2);
    if ((uint128_t)root * root == m)
        return 0;
    int64_t a = 15;
    while (symbol_128(a * a - 4, m) >= 0)
        a += 2;
    REQUIRE(a >> 20 == 0);
    return (uint32_t)a;
}
