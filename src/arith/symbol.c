#include "arith/symbol.h"

#include "arith/modular.h"

/* Quadratic reciprocity, with (-1|m) from m mod 4 and (2|m) from m mod 8. */
int32_t symbol_64(int64_t d, uint64_t m)
{
    REQUIRE(m & 1);
    uint64_t a = abs_64(d);
    bool negative = d < 0 && (m & 2);
    while (a) {
        int32_t twos = __builtin_ctzll(a);
        a >>= twos;
        negative ^= (twos & 1) && ((m ^ m >> 1) & 2);
        negative ^= (a & m & 2) != 0;
        uint64_t rest = remainder_64(m, a);
        m = a;
        a = rest;
    }
    if (m != 1)
        return 0;
    return negative ? -1 : 1;
}

int32_t symbol_128(int64_t d, uint128_t m)
{
    REQUIRE(d != 0 && (d % 4 == 0 || (d & 3) == 1 || abs_64(d) >> 61 == 0));
    if (m >> 64 == 0)
        return symbol_64(d, (uint64_t)m);
    /* The symbol of a discriminant has the period |d| on the odd numbers, and any other 4|d|. */
    return symbol_64(d, remainder_128(m, abs_64(d) * (abs_64(d) >> 61 ? 2 : 4)));
}
