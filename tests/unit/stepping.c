/* The sift and ladder kernels against their plain twins. */
#include "unit.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/symbol.h"
#include "criterion/traces.h"

static const int64_t discriminants[] = {5, 1, -3, -4, -7, 13, 64, 65, -32768, 32769, 999999997};
static const int64_t small_primes[] = {3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53};

/* `primes` is the product of the sieve's, in either form. */
static bool plain_sift(const struct sieve *sieve, const mpz_t primes, int128_t preproduct,
                       int64_t x)
{
    uint64_t size = abs_64(x), rest = size / mpz_gcd_ui(NULL, primes, size);
    if (sieve->signs->period && family_sign(sieve->signs->family, size) != (x < 0 ? -1 : 1))
        return false;
    if (sieve->loose == 0)
        return rest == (sieve->product.count ? 1 : size);
    bool divides = rest == 1;
    for (int128_t order = (int128_t)rest - 1; !divides && order <= rest + 1; order += 2)
        divides = (preproduct % order * x - 1) % order == 0;
    return divides && (double)rest <= sieve->loose;
}

/* The first term of each is some small primes times 1 or a number r. Its preproduct, of up to 90
 * bits, often makes r - 1 or r + 1 divide P x - 1. */
static size_t random_progressions(struct progression *progressions, uint64_t largest_prime)
{
    size_t count = 0;
    for (uint32_t total = 0; total < SIFT_CAPACITY && (count < 5 || random_below(100)); count++) {
        uint64_t r = random_below(2) ? (uint64_t)random_edgy(49) | 1 : 1, first = r;
        for (uint32_t i = 0; i < 20; i++) {
            uint64_t p = 3 + 2 * random_below(i % 2 ? 10 : largest_prime / 2);
            first *= (first * p) >> 49 == 0 && is_prime_64(p) && first % p ? p : 1;
        }
        int64_t sign = random_below(2) ? 1 : -1;
        uint64_t order = r == 1 || random_below(2) ? r + 1 : r - 1;
        uint128_t preproduct = random_edgy(89);
        preproduct += inverse_64(first % order, order) - preproduct % order;
        uint32_t terms = 1 + (uint32_t)(random_below(20) * (count % 2));
        progressions[count] = (struct progression){
            .first = (double)(sign * (int64_t)first),
            .step = (double)(-sign * 2 * (int64_t)(1 + random_edgy(42))),
            .count = MIN_OF(terms, SIFT_CAPACITY - total),
            .preproduct = sign * (int128_t)preproduct,
        };
        total += progressions[count].count;
    }
    return count;
}

/* The trials take turns: signs alone, rough, smooth, and loose by trial and by a product. */
void test_sift(void)
{
    static struct sign_table signs;
    static struct term_list terms;
    static struct progression progressions[SIFT_CAPACITY];
    struct divisor divisors[500];
    double digits[MOST_TEST_DIGITS];
    size_t survivors[5] = {0};
    mpz_t primes;
    mpz_init(primes);
    for (uint32_t trial = 0; trial < 100 * LENGTH_OF(discriminants); trial++) {
        uint32_t kind = trial % 5, length = kind ? 1 + (uint32_t)random_edgy(8) : 0;
        if (trial % 100 == 0)
            sign_table_init(&signs, LUCAS_FAMILY(discriminants[trial / 100]));
        uint64_t p = 1;
        mpz_set_ui(primes, 1);
        for (uint32_t i = 0; i < length; i++) {
            while (!is_prime_64(p += 2))
                ;
            divisors[i] = divisor_of(p);
            mpz_mul_ui(primes, primes, p);
        }
        struct sieve sieve = {.signs = &signs, .primes = divisors};
        if (kind % 2)
            sieve.prime_count = length;
        else if (kind)
            sieve.product = product_of(primes, digits);
        sieve.loose = kind >= 3 ? 1 + (double)random_edgy(50) : 0;
        size_t count = random_progressions(progressions, p + 10), at = 0;
        size_t kept = kernels->sift(&sieve, progressions, count, &terms);
        for (size_t i = 0; i < count; i++)
            for (uint32_t j = 0; j < progressions[i].count; j++) {
                double x = progressions[i].first + j * progressions[i].step;
                bool listed = at < kept && terms.cofactor[at] == x && terms.owner[at] == (double)i;
                CHECK(listed == plain_sift(&sieve, primes, progressions[i].preproduct, (int64_t)x));
                at += listed;
            }
        CHECK(at == kept);
        survivors[kind] += kept;
    }
    for (size_t kind = 0; kind < LENGTH_OF(survivors); kind++)
        CHECK(survivors[kind] > 500);
    mpz_clear(primes);
}

/* -1 where the kernel may say either. */
static int32_t plain_ladder(struct lucas_pair pair, uint64_t m, uint128_t index)
{
    mpz_t modulus, t, v;
    m /= gcd_64(m, abs_64(pair.b));
    mpz_init_set_ui(modulus, m);
    mpz_init_set_si(t, pair.b);
    mpz_init(v);
    int32_t result = m == 1 ? 1 : -1;
    if (m > 1 && mpz_invert(t, t, modulus)) {
        mpz_mul_si(t, t, pair.a * pair.a - 2 * pair.b);
        to_mpz_128(v, index);
        lucas_v_mpz(v, t, v, modulus);
        result = mpz_cmp_ui(v, 2) == 0;
    }
    mpz_clears(modulus, t, v, NULL);
    return result;
}

static int32_t plain_fermat(uint64_t m, uint128_t index)
{
    uint128_t power = 1 % m;
    for (uint128_t base = 2; index; index >>= 1, base = base * base % m)
        power = index & 1 ? power * base % m : power;
    return power == 1 % m;
}

/* Moduli up to 2^49, and indices on both sides of 2^64. Half are made to pass. */
void test_ladder(void)
{
    static struct ladder_queue queue;
    size_t passes = 0;
    for (uint32_t trial = 0; trial < 6 * LENGTH_OF(discriminants); trial++) {
        int64_t d = discriminants[trial / 6];
        struct lucas_pair pair = lucas_first(d);
        size_t count = trial % 2 ? LADDER_CAPACITY : random_below(LADDER_CAPACITY), at = 0;
        int32_t expected[LADDER_CAPACITY];
        uint32_t passed[LADDER_CAPACITY], bits = trial % 3 ? 63 + trial % 3 : 90;
        for (size_t i = 0; i < count; i++) {
            uint64_t m = (uint64_t)random_edgy(49) | 1;
            while (i % 2 && m > 3 && !is_prime_64(m))
                m -= 2;
            uint128_t index = random_edgy(bits) & ~(uint128_t)1;
            if (i % 2 && m > 1 && symbol_64(d, m))
                index -= index % minus_sign(m, symbol_64(d, m));
            if (i % 8 == 1 && (pair.b & 1) && (uint128_t)m * abs_64(pair.b) >> 49 == 0)
                m *= abs_64(pair.b);
            queue.modulus[i] = (double)m;
            queue.low[i] = (uint64_t)index;
            queue.high[i] = (uint64_t)(index >> 64);
            expected[i] =
                d == 1 && trial % 2 ? plain_fermat(m, index) : plain_ladder(pair, m, index);
        }
        size_t kept = kernels->ladder(
            (struct ladder){d == 1 && trial % 2 ? LADDER_FERMAT : LADDER_LUCAS, pair}, &queue,
            count, passed);
        for (size_t i = 0; i < count; i++) {
            bool listed = at < kept && passed[at] == i;
            CHECK(expected[i] < 0 || expected[i] == listed);
            at += listed;
        }
        CHECK(at == kept);
        passes += kept;
    }
    CHECK(passes > 3000);
}

/* The trace has the symbol -1, and the gcd is that of GMP. A third of the moduli have a prime whose
 * order divides the index. */
void test_gcd_ladder(void)
{
    static struct ladder_queue queue;
    static struct trace_table traces;
    uint64_t expected[LADDER_CAPACITY], moduli[LADDER_CAPACITY];
    uint32_t passed[LADDER_CAPACITY];
    mpz_t m, v, t;
    mpz_inits(m, v, t, NULL);
    trace_table_init(&traces);
    for (uint32_t trial = 0; trial < 10; trial++) {
        for (size_t i = 0; i < LADDER_CAPACITY; i++) {
            uint64_t p = 3 + 2 * random_below(100000);
            uint128_t index = random_edgy(90) & ~(uint128_t)1;
            moduli[i] = i % 3 ? (uint64_t)random_edgy(49) | 1 : p * ((uint64_t)random_edgy(31) | 1);
            index -= index % (p + 1);
            int64_t trace = trace_lookup(&traces, moduli[i]);
            mpz_set_ui(m, moduli[i]);
            CHECK(trace ? mpz_si_kronecker(trace * trace - 4, m) < 0 : mpz_perfect_square_p(m));
            queue.modulus[i] = (double)moduli[i];
            queue.trace[i] = (double)trace;
            queue.low[i] = (uint64_t)index;
            queue.high[i] = (uint64_t)(index >> 64);
            to_mpz_128(v, index);
            mpz_set_si(t, trace);
            lucas_v_mpz(v, t, v, m);
            mpz_sub_ui(v, v, 2);
            expected[i] = mpz_gcd_ui(NULL, v, moduli[i]);
        }
        size_t kept = kernels->ladder((struct ladder){.kind = LADDER_GCD}, &queue, LADDER_CAPACITY,
                                      passed),
               at = 0;
        for (size_t i = 0; i < LADDER_CAPACITY; i++)
            if (expected[i] > 1 || moduli[i] == 1)
                CHECK(passed[at++] == i && (uint64_t)queue.modulus[i] == moduli[i] / expected[i]);
        CHECK(at == kept && kept > 20);
    }
    mpz_clears(m, v, t, NULL);
}

void test_screen(void)
{
    static struct ladder_queue queue;
    struct screen screen = {.count = LENGTH_OF(small_primes), .modulus = 1};
    for (size_t i = 0; i < screen.count; i++) {
        uint64_t order = (uint64_t)small_primes[i] + 1;
        screen.primes[i] = divisor_of((uint64_t)small_primes[i]);
        screen.orders[i] = divisor_of(i == 4 ? 0 : order); /* 13 is forbidden */
        screen.modulus *= (double)order / (double)gcd_64((uint64_t)screen.modulus, order);
    }
    size_t kept = 0, count = LADDER_CAPACITY - 3;
    double places[LADDER_CAPACITY];
    uint128_t indices[LADDER_CAPACITY];
    for (size_t i = 0; i < count; i++) {
        uint64_t x = (uint64_t)random_edgy(49) | 1;
        uint128_t index = random_edgy(96);
        index -= index % (i % 2 ? 24 : 2);
        bool passes = true;
        for (size_t j = 0; j < screen.count; j++)
            passes &= x % (uint64_t)small_primes[j] ||
                      (j != 4 && index % (uint64_t)(small_primes[j] + 1) == 0);
        queue.modulus[i] = (double)x;
        queue.low[i] = (uint64_t)index;
        queue.high[i] = (uint64_t)(index >> 64);
        places[kept] = (double)i;
        indices[kept] = index;
        kept += passes;
    }
    CHECK(kernels->screen(&screen, &queue, count) == kept && kept > 200 && kept < 800);
    for (size_t i = 0; i < kept; i++)
        CHECK(queue.place[i] == places[i] &&
              ((uint128_t)queue.high[i] << 64 | queue.low[i]) == indices[i]);
}
