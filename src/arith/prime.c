/* A strong test to base a writes n - 1 = 2^twos odd, and asks that a^odd be 1 or that -1 appear
 * among its first `twos` repeated squares. Small n need few bases, so they are fast. */
#include "arith/prime.h"

#include "arith/lucas.h"
#include "arith/modular.h"
#include "base/guard.h"

#define ODD_PRIMES_TO_53 UINT64_C(16294579238595022365) /* their product */

static const uint64_t bases[13] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41};

/* The least strong pseudoprime to the first i + 1 bases (Jaeschke, 1993; Jiang and Deng, 2014).
 * Twelve bases prove every one-word n. */
static const uint64_t first_liar[11] = {
    2047,
    1373653,
    25326001,
    3215031751,
    2152302898747,
    3474749660383,
    341550071728321,
    341550071728321,
    3825123056546413051,
    3825123056546413051,
    3825123056546413051,
};

/* `one` and `base` are in Montgomery form. */
static bool strong_test_64(uint64_t n, uint64_t inverse, uint64_t one, uint64_t base)
{
    int32_t twos = __builtin_ctzll(n - 1);
    uint64_t x = one;
    for (uint64_t odd = (n - 1) >> twos; odd; odd >>= 1) {
        uint64_t product = montgomery_product(x, base, n, inverse);
        x = odd & 1 ? product : x;
        base = montgomery_product(base, base, n, inverse);
    }
    if (x == one)
        return true;
    while (x != n - one && --twos)
        x = montgomery_product(x, x, n, inverse);
    return x == n - one;
}

bool is_prime_64(uint64_t n)
{
#pragma GCC unroll 13
    for (uint32_t i = 0; i < LENGTH_OF(bases); i++)
        if (n % bases[i] == 0)
            return n == bases[i];
    if (n < UINT64_C(43) * 43)
        return n > 1;
    uint64_t inverse = word_inverse(n), one = -n % n;
    uint64_t square = (uint64_t)((uint128_t)one * one % n);
    for (uint32_t i = 0; i < 12; i++) {
        if (!strong_test_64(n, inverse, one, montgomery_product(bases[i], square, n, inverse)))
            return false;
        if (i < LENGTH_OF(first_liar) && n < first_liar[i])
            break;
    }
    return true;
}

static bool strong_test_mpz(const mpz_t n, uint64_t base)
{
    mpz_t x, odd, minus_one;
    mpz_inits(x, odd, minus_one, NULL);
    mpz_sub_ui(minus_one, n, 1);
    uint64_t twos = mpz_scan1(minus_one, 0);
    mpz_tdiv_q_2exp(odd, minus_one, twos);
    power_mpz(x, base, odd, n);
    bool passed = mpz_cmp_ui(x, 1) == 0;
    for (; !passed && twos && !must_stop_for(n); twos--) {
        passed = mpz_cmp(x, minus_one) == 0;
        mpz_powm_ui(x, x, 2, n);
    }
    mpz_clears(x, odd, minus_one, NULL);
    return passed;
}

bool strong_test(const mpz_t n, uint64_t base)
{
    if (!mpz_fits_ulong_p(n))
        return strong_test_mpz(n, base);
    uint64_t m = mpz_get_ui(n);
    return strong_test_64(m, word_inverse(m), -m % m, (uint64_t)(((uint128_t)base << 64) % m));
}

/* The Baillie-PSW test for an n so long that GMP's own, which cannot be stopped, would take
 * seconds. Its second half is the almost extra strong Lucas test. */
static bool passes_slow_tests(const mpz_t n)
{
    if (mpz_gcd_ui(NULL, n, ODD_PRIMES_TO_53) != 1 || !strong_test_mpz(n, 2) ||
        mpz_perfect_square_p(n))
        return false;
    int64_t a = 3;
    while (mpz_si_kronecker(a * a - 4, n) > 0)
        a++;
    mpz_t v, odd;
    mpz_init_set_si(v, a);
    mpz_init(odd);
    mpz_add_ui(odd, n, 1);
    uint64_t twos = mpz_scan1(odd, 0);
    mpz_tdiv_q_2exp(odd, odd, twos);
    lucas_v_mpz(v, v, odd, n);
    mpz_sub(odd, n, v);
    bool passed = mpz_cmp_ui(v, 2) == 0 || mpz_cmp_ui(odd, 2) == 0;
    for (; !passed && twos > 1 && !must_stop(); twos--) {
        passed = !mpz_sgn(v);
        mpz_mul(v, v, v);
        mpz_sub_ui(v, v, 2);
        mpz_mod(v, v, n);
    }
    mpz_clears(v, odd, NULL);
    return passed && mpz_si_kronecker(a * a - 4, n);
}

enum primality primality_mpz(const mpz_t n)
{
    if (mpz_fits_ulong_p(n))
        return is_prime_64(mpz_get_ui(n)) ? PROVED_PRIME : NOT_PRIME;
    if (mpz_sgn(n) < 0 || mpz_even_p(n))
        return NOT_PRIME;
    if (!wide_fits(n) || wide_from_mpz(n) >= PRIME_PROOF_LIMIT)
        return (mpz_size(n) > SLOW_WORDS ? passes_slow_tests(n) : mpz_probab_prime_p(n, 25))
                   ? PROBABLE_PRIME
                   : NOT_PRIME;
    for (uint32_t i = 0; i < LENGTH_OF(bases); i++)
        if (!strong_test_mpz(n, bases[i]))
            return NOT_PRIME;
    return PROVED_PRIME;
}

bool is_prime_128(uint128_t n)
{
    REQUIRE(n < PRIME_PROOF_LIMIT);
    if (n >> 64 == 0)
        return is_prime_64((uint64_t)n);
    mpz_t z;
    mpz_init(z);
    wide_to_mpz(z, n);
    bool prime = primality_mpz(z) == PROVED_PRIME;
    mpz_clear(z);
    return prime;
}
