/* The arithmetic against GMP, with an eye on the ends of each range. */
#include "unit.h"

#include "arith/factor.h"
#include "arith/lucas_facts.h"
#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/roots.h"
#include "arith/symbol.h"

static mpz_t a, b, c;

static void load(uint128_t x, uint128_t y)
{
    static bool ready;
    if (!ready)
        mpz_inits(a, b, c, NULL);
    ready = true;
    to_mpz_128(a, x);
    to_mpz_128(b, y);
}

static void check_root(uint128_t n, uint32_t degree)
{
    load(n, 0);
    bool exact = mpz_root(b, a, degree);
    CHECK(root_floor(n, degree) == mpz_get_ui(b));
    CHECK(root_ceiling(n, degree) == mpz_get_ui(b) + !exact);
}

void test_roots(void)
{
    for (uint32_t i = 0; i < 20000; i++) {
        uint32_t degree = 2 + (uint32_t)random_below(17);
        uint128_t base = random_edgy(99 / degree), power = 1;
        for (uint32_t j = 0; j < degree; j++)
            power *= base;
        check_root(power, degree);
        check_root(power + 1, degree);
        check_root(power - (power > 0), degree);
        check_root(random_edgy(100), degree);
    }
}

void test_modular(void)
{
    for (uint32_t i = 0; i < 100000; i++) {
        uint128_t x = random_edgy(128), m = random_edgy(i % 2 ? 127 : i % 4 ? 64 : 52);
        load(x, m);
        mpz_gcd(c, a, b);
        CHECK(gcd_128(x, m) == from_mpz_128(c));
        if (m >= 2)
            CHECK(inverse_128(x, m) == (mpz_invert(c, a, b) ? from_mpz_128(c) : 0));
        uint64_t odd = (uint64_t)m | 1, u = (uint64_t)x % odd, v = random_word();
        CHECK(remainder_128(x, odd) == mpz_fdiv_ui(a, odd));
        uint64_t product = montgomery_product(u, v, odd, word_inverse(odd));
        CHECK(product < odd && ((uint128_t)product << 64) % odd == (uint128_t)u * v % odd);
    }
}

void test_symbols(void)
{
    static const int64_t edges[] = {1,  4,  5,   -3,    -4,     -7,    8,           61,
                                    64, 65, -64, 32768, -32768, 32769, -1000000000, 999999997};
    static struct sign_table table;
    for (size_t i = 0; i < 80; i++) {
        int64_t d = i < LENGTH_OF(edges) ? edges[i] : ((int64_t)random_edgy(26) - 99) * 4 + 1;
        sign_table_init(&table, LUCAS_FAMILY(d));
        for (uint32_t j = 0; j < 2000; j++) {
            uint128_t m = random_edgy(j % 2 ? 128 : 63) | 1;
            load(m, 0);
            CHECK(symbol_128(d, m) == mpz_si_kronecker(d, a));
            CHECK(m >> 63 || sign_lookup(&table, (uint64_t)m) == mpz_si_kronecker(d, a));
        }
    }
}

static void check_prime(uint128_t n)
{
    load(n, 0);
    CHECK(is_prime_128(n) == (mpz_probab_prime_p(a, 30) > 0));
}

void test_primality(void)
{
    /* The least strong pseudoprimes to the first 1, 2, ... 12 prime bases, and a composite r. */
    static const char *const liars[] = {"2047",
                                        "1373653",
                                        "25326001",
                                        "3215031751",
                                        "2152302898747",
                                        "3474749660383",
                                        "341550071728321",
                                        "3825123056546413051",
                                        "318665857834031151167461",
                                        "7901417"};
    for (uint32_t n = 0; n < 70000; n++)
        check_prime(n);
    for (uint32_t i = 0; i < 30000; i++)
        check_prime(random_edgy(81) | 1);
    for (uint32_t i = 1; i < 300; i++) {
        check_prime((uint128_t)UINT64_MAX - 150 + i);
        check_prime(PRIME_PROOF_LIMIT - i);
    }
    for (size_t i = 0; i < LENGTH_OF(liars); i++) {
        mpz_set_str(c, liars[i], 10);
        CHECK(primality_mpz(c) == NOT_PRIME);
    }
    mpz_set_str(c, "3317044064679887385961981", 10);
    CHECK(from_mpz_128(c) == PRIME_PROOF_LIMIT && primality_mpz(c) == NOT_PRIME);
    mpz_nextprime(c, c);
    CHECK(primality_mpz(c) == PROBABLE_PRIME);
}

static uint64_t prime_above(uint128_t x)
{
    load(x, 0);
    mpz_nextprime(a, a);
    return mpz_get_ui(a);
}

static void check_factors(uint128_t n)
{
    struct factors factors = {0};
    bool whole = factor_128(&factors, n);
    CHECK(whole || n >> 64);
    uint128_t product = 1;
    for (uint32_t i = 0; i < factors.count; i++) {
        CHECK(prime_above(factors.primes[i] - 1) == factors.primes[i]);
        CHECK(!i || factors.primes[i - 1] < factors.primes[i]);
        for (uint32_t j = 0; j < factors.exponents[i]; j++)
            product *= factors.primes[i];
    }
    CHECK(whole ? product == n : n % product == 0);
    if (n >> 64 || !(n & 1) || n == 1)
        return;
    uint64_t least = factors.primes[0];
    CHECK(may_have_prime_up_to((uint64_t)n, least));
    CHECK(may_have_prime_up_to((uint64_t)n, least - 1) == (least > 8192));
}

void test_factoring(void)
{
    for (uint32_t i = 0; i < 1500; i++) {
        uint128_t p = prime_above(random_edgy(i % 20 ? 21 : 31)), q = prime_above(8150 + i % 80);
        check_factors(random_edgy(64) | (i & 1 ? 1 : 2));
        check_factors(p * p);
        check_factors(p * q);
        check_factors(q * q * q * (p >> 24 ? 1 : p));
        if (i % 10 == 0)
            check_factors(p * prime_above(random_edgy(24)) * prime_above(random_edgy(24)));
    }
    struct factors factors = {0};
    uint64_t divisors[240], sum = 0;
    CHECK(!factor_128(&factors, 3 * (((uint128_t)1 << 64) + 13)));
    factors.count = 0;
    factor_64(&factors, 720720);
    CHECK(divisor_count(&factors) == 240 && !factors_squarefree(&factors));
    list_divisors(&factors, divisors);
    for (size_t i = 0; i < 240; i++)
        sum += divisors[i];
    CHECK(sum == UINT64_C(31) * 13 * 6 * 8 * 12 * 14);
}

/* Against the recurrences, one term at a time. */
void test_lucas(void)
{
    for (int64_t d = -400; d <= 400; d++) {
        if (!is_discriminant(d))
            continue;
        struct lucas_pair pair = d % 3 ? lucas_first(d) : lucas_next(d, lucas_first(d));
        CHECK(pair.a * pair.a - 4 * pair.b == d && pair.a > 0 && pair.b);
        for (int64_t multiple = 1; multiple <= 4; multiple++)
            CHECK(pair.a * pair.a != multiple * pair.b);
        int64_t m = 3 + (int64_t)random_edgy(30), t = (int64_t)random_below((uint64_t)m);
        int64_t v[2] = {2, t};
        for (uint64_t index = 0; index < 70; index++) {
            load(index, (uint64_t)m);
            mpz_set_si(c, t);
            lucas_v_mpz(c, c, a, b);
            CHECK((mpz_get_si(c) - v[index % 2]) % m == 0);
            v[index % 2] = (t * v[1 - index % 2] - v[index % 2]) % m;
        }
    }
}

/* U_k and V_k, from x^k = U_k x + c modulo x^2 - A x + B, where V_k = A U_k + 2c. */
static void plain_terms(mpz_t u, mpz_t v, struct lucas_pair pair, const mpz_t k, const mpz_t n)
{
    mpz_t top;
    mpz_init(top);
    mpz_set_ui(u, 0);
    mpz_set_ui(v, 1);
    for (size_t place = mpz_sizeinbase(k, 2); place--;)
        for (int32_t times_x = 0; times_x <= mpz_tstbit(k, place); times_x++) {
            if (times_x) {
                mpz_set(top, u);
                mpz_swap(u, v);
                mpz_set_ui(v, 0);
            } else {
                mpz_mul(top, u, u);
                mpz_mul(u, u, v);
                mpz_mul_2exp(u, u, 1);
                mpz_mul(v, v, v);
            }
            mpz_set_si(c, pair.a);
            mpz_addmul(u, top, c);
            mpz_set_si(c, pair.b);
            mpz_submul(v, top, c);
            mpz_mod(u, u, n);
            mpz_mod(v, v, n);
        }
    mpz_mul_si(top, u, pair.a);
    mpz_addmul_ui(top, v, 2);
    mpz_mod(v, top, n);
    mpz_clear(top);
}

static bool is_modulo(const mpz_t x, int64_t value, const mpz_t n)
{
    mpz_set_si(c, value);
    return mpz_congruent_p(x, c, n);
}

static void check_facts(const struct lucas_trial *trial)
{
    struct lucas_facts facts = trial->facts;
    struct lucas_pair pair = trial->pair;
    mpz_srcptr n = trial->n;
    int32_t symbol = trial->symbol;
    mpz_t k, u, v;
    mpz_inits(k, u, v, NULL);
    CHECK(!facts.u_zero || lucas_may_vanish(pair, n, symbol));
    (symbol < 0 ? mpz_add_ui : mpz_sub_ui)(k, n, 1);
    plain_terms(u, v, pair, k, n);
    CHECK(facts.u_zero == !mpz_sgn(u) && facts.v_two == is_modulo(v, 2, n) &&
          facts.v_twice_b == is_modulo(v, 2 * pair.b, n));
    bool early = false, last = false;
    for (uint32_t halvings = 1; mpz_even_p(k); halvings++) {
        mpz_tdiv_q_2exp(k, k, 1);
        plain_terms(u, v, pair, k, n);
        last |= halvings == 1 && !mpz_sgn(v);
        early |= halvings > 1 && !mpz_sgn(v);
    }
    bool two = is_modulo(v, 2, n) || is_modulo(v, -2, n);
    CHECK(facts.strong == (early || last || !mpz_sgn(u)) &&
          facts.almost_extra_strong == (early || two) &&
          facts.extra_strong == (early || (two && !mpz_sgn(u))));
    mpz_clears(k, u, v, NULL);
}

/* On both sides of 2^64 and 2^127, in lists of every length to 11, where long and short numbers go
 * side by side. Most n are prime, as a composite makes hardly any fact true. */
void test_lucas_terms(void)
{
    static const uint32_t sizes[] = {8, 40, 64, 64, 65, 127, 128};
    uint32_t true_facts = 0;
    struct lucas_trial trials[11], quick[LENGTH_OF(trials)];
    mpz_t n[LENGTH_OF(trials)];
    for (size_t i = 0; i < LENGTH_OF(n); i++)
        mpz_init(n[i]);
    for (uint32_t round = 0, drawn = 0; round < 900; round++) {
        size_t count = 0;
        for (; count < round % (LENGTH_OF(trials) + 1); drawn++) {
            struct lucas_pair pair = {
                (int64_t)random_edgy(30) - 5,
                drawn % 3 ? (int64_t)random_edgy(60) - (int64_t)random_edgy(59) : 1};
            to_mpz_128(n[count], random_edgy(sizes[drawn % LENGTH_OF(sizes)]) | 3);
            if (drawn % 4)
                mpz_nextprime(n[count], n[count]);
            int32_t symbol = mpz_si_kronecker(pair.a * pair.a - 4 * pair.b, n[count]);
            trials[count] = quick[count] =
                (struct lucas_trial){.pair = pair, .n = n[count], .symbol = symbol};
            count += symbol != 0;
        }
        lucas_examine(trials, count, false);
        lucas_examine(quick, count, true);
        for (size_t i = 0; i < count; i++) {
            check_facts(&trials[i]);
            CHECK(quick[i].facts.u_zero == trials[i].facts.u_zero &&
                  quick[i].facts.strong == trials[i].facts.strong);
            true_facts += trials[i].facts.extra_strong;
        }
    }
    CHECK(true_facts > 500);
    for (size_t i = 0; i < LENGTH_OF(n); i++)
        mpz_clear(n[i]);
}
