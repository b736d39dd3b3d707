/* A strong test to base a writes n - 1 = 2^twos odd, and asks that a^odd be 1 or that -1 appear
 * among its first `twos` repeated squares. Small n need few bases, so they are fast. */
#include "arith/prime.h"

#include "arith/lucas.h"
#include "arith/modular.h"
#include "base/guard.h"

static const uint64_t bases[13] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41};

/* So many bases go side by side, in the time that one takes. */
#define BASES_AT_ONCE 4

/* The least strong pseudoprimes to the first 1, 5 and 9 bases (Jaeschke, 1993; Jiang and Deng,
 * 2014). The first 13 prove every one-word n. */
static const uint64_t first_liars[] = {2047, 2152302898747, 3825123056546413051};

/* Whether n passes to each of so many bases. */
static inline __attribute__((always_inline)) bool strong_tests_64(uint64_t n, const uint64_t *tried,
                                                                  size_t count)
{
    uint64_t inverse = word_inverse(n), one = -n % n, x[BASES_AT_ONCE], base[BASES_AT_ONCE];
    int32_t twos = __builtin_ctzll(n - 1);
    for (size_t i = 0; i < count; i++) {
        x[i] = one;
        base[i] = (uint64_t)((uint128_t)one * tried[i] % n);
    }
    for (uint64_t odd = (n - 1) >> twos; odd; odd >>= 1)
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
            if (count == 1 || odd & 1)
                x[i] = montgomery_product(x[i], odd & 1 ? base[i] : one, n, inverse);
            base[i] = montgomery_product(base[i], base[i], n, inverse);
        }
    for (size_t i = 0; i < count; i++) {
        if (x[i] == one)
            continue;
        for (int32_t left = twos; x[i] != n - one && --left;)
            x[i] = montgomery_product(x[i], x[i], n, inverse);
        if (x[i] != n - one)
            return false;
    }
    return true;
}

bool is_prime_64(uint64_t n)
{
#pragma GCC unroll 13
    for (uint32_t i = 0; i < LENGTH_OF(bases); i++)
        if (n % bases[i] == 0)
            return n == bases[i];
    if (n < UINT64_C(43) * 43)
        return n > 1;
    bool passed = strong_tests_64(n, bases, 1);
    for (size_t i = 0; passed && i < LENGTH_OF(first_liars) && n >= first_liars[i]; i++)
        passed = strong_tests_64(n, bases + 1 + i * BASES_AT_ONCE, BASES_AT_ONCE);
    return passed;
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
    return mpz_fits_ulong_p(n) ? strong_tests_64(mpz_get_ui(n), &base, 1)
                               : strong_test_mpz(n, base);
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
    if (!fits_128(n) || from_mpz_128(n) >= PRIME_PROOF_LIMIT)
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
    to_mpz_128(z, n);
    bool prime = primality_mpz(z) == PROVED_PRIME;
    mpz_clear(z);
    return prime;
}
