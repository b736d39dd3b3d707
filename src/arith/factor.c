/* 1. Divide out the primes below TRIAL_LIMIT. An odd p divides n exactly when n/p mod 2^64 is at
 *    most (2^64 - 1)/p, so each costs one multiplication.
 * 2. Test what is left for primality.
 * 3. Split it with Brent's form of Pollard's rho, and go to 2 with each part. */
#include "arith/factor.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/small_primes.h"
#include "base/guard.h"

/* Rho finds a prime of this size in about the time that trial division reaches it. */
#define TRIAL_LIMIT 8192
#define TRIAL_PRIMES 1027 /* the odd primes below TRIAL_LIMIT */
#define RHO_STEPS_PER_GCD 64

/* word_inverse, as a constant expression. */
#define NEWTON(m, x) ((x) * (2 - (m) * (x)))
#define INVERSE(m) NEWTON(m, NEWTON(m, NEWTON(m, NEWTON(m, (3 * (m)) ^ 2))))
#define TRIAL_ENTRY(p) {INVERSE(UINT64_C(p)), UINT64_MAX / (p), p, (p) * (p)},

static const struct {
    uint64_t inverse, limit;
    uint32_t prime, square;
} trial[TRIAL_PRIMES] = {SMALL_PRIMES(TRIAL_ENTRY)};

void factors_include(struct factors *factors, uint64_t prime, uint32_t exponent)
{
    uint32_t at = factors->count;
    while (at && factors->primes[at - 1] > prime)
        at--;
    if (at && factors->primes[at - 1] == prime) {
        factors->exponents[at - 1] = (uint8_t)(factors->exponents[at - 1] + exponent);
        return;
    }
    REQUIRE(factors->count < FACTORS_MAX);
    for (uint32_t i = factors->count++; i > at; i--) {
        factors->primes[i] = factors->primes[i - 1];
        factors->exponents[i] = factors->exponents[i - 1];
    }
    factors->primes[at] = prime;
    factors->exponents[at] = (uint8_t)exponent;
}

/* One walk of x -> x^2 - shift. Returns a divisor above 1; n itself means bad luck. */
static uint64_t rho_64(uint64_t n, uint64_t shift, uint32_t steps_per_gcd)
{
    uint64_t inverse = word_inverse(n), x = 2, product = 1;
    for (uint64_t length = steps_per_gcd;; length *= 2) {
        uint64_t anchor = x;
        for (uint64_t step = 1; step <= length; step++) {
            x = montgomery_product(x, x, n, inverse);
            x = x < shift ? x - shift + n : x - shift;
            product = montgomery_product(product, x > anchor ? x - anchor : anchor - x, n, inverse);
            uint64_t divisor = step & (steps_per_gcd - 1) ? 1 : gcd_64(product, n);
            if (divisor > 1)
                return divisor;
        }
    }
}

static void factor_rough_64(struct factors *factors, uint64_t n)
{
    if (n < (uint64_t)TRIAL_LIMIT * TRIAL_LIMIT || is_prime_64(n)) {
        factors_include(factors, n, 1);
        return;
    }
    uint64_t divisor = rho_64(n, 1, RHO_STEPS_PER_GCD);
    for (uint64_t shift = 3; divisor == n; shift++)
        divisor = rho_64(n, shift, shift < 5 ? RHO_STEPS_PER_GCD / 4 : 1);
    factor_rough_64(factors, divisor);
    factor_rough_64(factors, n / divisor);
}

void factor_64(struct factors *factors, uint64_t n)
{
    REQUIRE(n >= 1);
    uint32_t twos = (uint32_t)__builtin_ctzll(n);
    if (twos)
        factors_include(factors, 2, twos);
    n >>= twos;
    for (uint32_t i = 0; i < TRIAL_PRIMES && trial[i].square <= n; i++)
        for (; n * trial[i].inverse <= trial[i].limit; n *= trial[i].inverse)
            factors_include(factors, trial[i].prime, 1);
    if (n > 1)
        factor_rough_64(factors, n);
}

bool may_have_prime_up_to(uint64_t n, uint64_t limit)
{
    if (limit >= TRIAL_LIMIT)
        return true;
    for (uint32_t i = 0; i < TRIAL_PRIMES && trial[i].prime <= limit; i++)
        if (n * trial[i].inverse <= trial[i].limit)
            return true;
    return false;
}

/* Returns the steps taken. A failed walk leaves 1 or n in `divisor`. */
static uint64_t rho_mpz(mpz_t divisor, const mpz_t n, uint64_t shift, uint64_t steps)
{
    mpz_t x, anchor, product;
    mpz_init_set_ui(x, 2);
    mpz_init_set_ui(anchor, 2);
    mpz_init_set_ui(product, 1);
    mpz_set_ui(divisor, 1);
    uint64_t step = 0;
    while (step < steps && mpz_cmp_ui(divisor, 1) == 0) {
        step++;
        mpz_mul(x, x, x);
        mpz_add_ui(x, x, shift);
        mpz_mod(x, x, n);
        mpz_sub(anchor, anchor, x);
        mpz_mul(product, product, anchor);
        mpz_add(anchor, anchor, x);
        mpz_mod(product, product, n);
        if (step < 1024 || step % RHO_STEPS_PER_GCD == 0)
            mpz_gcd(divisor, product, n);
        if ((step & (step - 1)) == 0)
            mpz_set(anchor, x);
    }
    mpz_clears(x, anchor, product, NULL);
    return step;
}

bool split_mpz(mpz_t divisor, const mpz_t n, uint64_t steps)
{
    for (uint64_t shift = 1; steps; shift++) {
        steps -= rho_mpz(divisor, n, shift, steps);
        if (mpz_cmp_ui(divisor, 1) > 0 && mpz_cmp(divisor, n) < 0)
            return true;
    }
    return false;
}

uint128_t factor_wide(struct factors *factors, uint128_t n)
{
    REQUIRE(n >= 1 && n >> 90 == 0);
    for (; n >> 64 && !(n & 1); n >>= 1)
        factors_include(factors, 2, 1);
    if (n >> 64 == 0) {
        factor_64(factors, (uint64_t)n);
        return 1;
    }
    mpz_t z, divisor;
    mpz_inits(z, divisor, NULL);
    to_mpz_128(z, n);
    bool split = primality_mpz(z) == NOT_PRIME && split_mpz(divisor, z, UINT64_MAX);
    uint128_t part = from_mpz_128(divisor);
    mpz_clears(z, divisor, NULL);
    return split ? factor_wide(factors, part) * factor_wide(factors, n / part) : n;
}

bool factors_squarefree(const struct factors *factors)
{
    for (uint32_t i = 0; i < factors->count; i++)
        if (factors->exponents[i] > 1)
            return false;
    return true;
}

size_t divisor_count(const struct factors *factors)
{
    size_t count = 1;
    for (uint32_t i = 0; i < factors->count; i++)
        count *= factors->exponents[i] + 1U;
    return count;
}

void list_divisors(const struct factors *factors, uint64_t *divisors)
{
    size_t count = 1;
    divisors[0] = 1;
    for (uint32_t i = 0; i < factors->count; i++) {
        size_t added = count * factors->exponents[i];
        for (size_t j = 0; j < added; j++)
            divisors[count + j] = divisors[j] * factors->primes[i];
        count += added;
    }
}
