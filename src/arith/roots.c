/* Floating point gives a guess; integer comparisons correct it. */
#include "arith/roots.h"

#include "base/guard.h"

#include <math.h>

static bool power_exceeds(uint64_t base, uint32_t degree, uint128_t n)
{
    uint128_t power = 1;
    for (uint32_t i = 0; i < degree; i++)
        if (__builtin_mul_overflow(power, base, &power))
            return true;
    return power > n;
}

uint64_t root_floor(uint128_t n, uint32_t degree)
{
    REQUIRE(degree >= 2 && n >> 100 == 0);
    uint64_t x = (uint64_t)(degree == 2 ? sqrt((double)n) : pow((double)n, 1.0 / degree));
    while (power_exceeds(x, degree, n))
        x--;
    while (!power_exceeds(x + 1, degree, n))
        x++;
    return x;
}

uint64_t root_ceiling(uint128_t n, uint32_t degree)
{
    return n ? root_floor(n - 1, degree) + 1 : 0;
}
