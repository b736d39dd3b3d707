#include "arith/modular.h"

#include "base/guard.h"

/* Stein's binary algorithm. */
uint64_t gcd_64(uint64_t a, uint64_t b)
{
    if (!a || !b)
        return a | b;
    int32_t shift = __builtin_ctzll(a | b);
    a >>= __builtin_ctzll(a);
    do {
        b >>= __builtin_ctzll(b);
        uint64_t least = MIN_OF(a, b);
        b = MAX_OF(a, b) - least;
        a = least;
    } while (b);
    return a << shift;
}

uint128_t gcd_128(uint128_t a, uint128_t b)
{
    while ((a | b) >> 64) {
        if (!b)
            return a;
        uint128_t rest = a % b;
        a = b;
        b = rest;
    }
    return gcd_64((uint64_t)a, (uint64_t)b);
}

/* Euclid's algorithm in doubles, for a < m < 2^51. Nearest quotients take a third fewer steps, and
 * many processors divide doubles several times faster than words. Every value is exact. */
static uint64_t inverse_51(uint64_t a, uint64_t m)
{
    double x = (double)(int64_t)m, y = (double)(int64_t)a, u = 0, v = 1;
    while (y * y > 1) {
        double quotient = (x / y + 0x1.8p52) - 0x1.8p52;
        double rest = x - quotient * y, w = u - quotient * v;
        x = y, y = rest;
        u = v, v = w;
    }
    int64_t inverse = (int64_t)(v * y);
    return inverse < 0 ? m - abs_64(inverse) : (uint64_t)inverse;
}

/* The same in words, keeping u a = x and v a = y (mod m). */
uint64_t inverse_64(uint64_t a, uint64_t m)
{
    REQUIRE(m >= 2 && m >> 63 == 0);
    uint64_t x = m, y = remainder_64(a, m);
    if (m >> 51 == 0)
        return inverse_51(y, m);
    int64_t u = 0, v = 1;
    while (y > 1) {
        uint64_t quotient = x / y;
        uint64_t rest = x - quotient * y;
        int64_t w = u - (int64_t)quotient * v;
        x = y, y = rest;
        u = v, v = w;
    }
    if (!y)
        return 0;
    return v < 0 ? m - abs_64(v) : (uint64_t)v;
}

uint128_t inverse_128(uint128_t a, uint128_t m)
{
    REQUIRE(m >= 2 && m >> 127 == 0);
    if (m >> 63 == 0)
        return inverse_64(remainder_128(a, (uint64_t)m), (uint64_t)m);
    mpz_t x, modulus;
    mpz_inits(x, modulus, NULL);
    to_mpz_128(x, a);
    to_mpz_128(modulus, m);
    uint128_t inverse = mpz_invert(x, x, modulus) ? from_mpz_128(x) : 0;
    mpz_clears(x, modulus, NULL);
    return inverse;
}

void power_mpz(mpz_t result, uint64_t base, const mpz_t exponent, const mpz_t m)
{
    bool slow = mpz_size(m) > SLOW_WORDS;
    mpz_set_ui(result, slow ? 1 : base);
    if (!slow)
        mpz_powm(result, result, exponent, m);
    for (size_t place = mpz_sizeinbase(exponent, 2); slow && place-- && !must_stop();) {
        mpz_mul(result, result, result);
        if (mpz_tstbit(exponent, place))
            mpz_mul_ui(result, result, base);
        mpz_mod(result, result, m);
    }
}
