/* The sift and ladder kernels against their plain twins. */
#include "unit.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/symbol.h"
#include "criterion/traces.h"

static const int64_t discriminants[] = {5, 1, -3, -4, -7, 13, 64, 65, -32768, 32769, 999999997};
static const int64_t small_primes[] = {3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53};

/* Sets `optional` where the kernel may keep a term that the plain twin drops. */
static bool plain_sift(const struct sieve *sieve, int64_t x, bool *optional)
{
    uint64_t rest = abs_64(x);
    bool kept =
        !sieve->signs->period || family_sign(sieve->signs->family, rest) == (x < 0 ? -1 : 1);
    *optional = kept && sieve->prime_count && rest >> 40;
    for (uint32_t i = 0; i < sieve->prime_count; i++)
        kept &= x % small_primes[i] != 0;
    for (uint32_t i = 0; i < sieve->word_count; i++)
        rest /= gcd_64(rest, (uint64_t)sieve->words[i]);
    return kept && (!sieve->word_count || (double)rest <= sieve->rest_limit);
}

static size_t random_progressions(struct progression *progressions)
{
    size_t count = 0;
    for (uint32_t total = 0; total < SIFT_CAPACITY && (count < 5 || random_below(100)); count++) {
        int64_t first = random_below(2) ? (int64_t)random_edgy(48) | 1 : 1;
        for (size_t i = 0; i < LENGTH_OF(small_primes); i++)
            first *= first >> 43 == 0 && random_below(2) ? small_primes[i] : 1;
        int64_t sign = random_below(2) ? 1 : -1;
        uint32_t terms = (uint32_t)MIN_OF(1 + random_word() % 20 * (count % 2), 20);
        progressions[count] = (struct progression){
            .first = (double)(sign * first),
            .step = (double)(-sign * 2 * (int64_t)(1 + random_edgy(42))),
            .count = MIN_OF(terms, SIFT_CAPACITY - total),
        };
        total += progressions[count].count;
    }
    return count;
}

void test_sift(void)
{
    static const double words[] = {3.0 * 5 * 7 * 11 * 13 * 17 * 19 * 23 * 29 * 31 * 37 * 41,
                                   43.0 * 47 * 53};
    static struct sign_table signs;
    static struct term_list terms;
    static struct progression progressions[SIFT_CAPACITY];
    double reciprocals[LENGTH_OF(small_primes)];
    for (size_t i = 0; i < LENGTH_OF(small_primes); i++)
        reciprocals[i] = 1 / (double)small_primes[i];
    size_t survivors[4] = {0};
    for (uint32_t trial = 0; trial < 40 * LENGTH_OF(discriminants); trial++) {
        if (trial % 40 == 0)
            sign_table_init(&signs, LUCAS_FAMILY(discriminants[trial / 40]));
        struct sieve sieve = {.signs = &signs, .words = words, .reciprocals = reciprocals};
        sieve.prime_count =
            trial % 4 == 1 ? 1 + (uint32_t)random_below(LENGTH_OF(small_primes)) : 0;
        sieve.word_count = trial % 4 >= 2 ? 1 + (uint32_t)random_below(2) : 0;
        sieve.rest_limit = trial % 4 == 3 ? 2 + (double)random_edgy(40) : 1;
        size_t count = random_progressions(progressions), at = 0;
        size_t kept = kernels->sift(&sieve, progressions, count, &terms);
        for (size_t i = 0; i < count; i++)
            for (uint32_t j = 0; j < progressions[i].count; j++) {
                double x = progressions[i].first + j * progressions[i].step;
                bool optional,
                    listed = at < kept && terms.cofactor[at] == x && terms.owner[at] == (double)i;
                CHECK(plain_sift(&sieve, (int64_t)x, &optional) ? listed : !listed || optional);
                at += listed;
            }
        CHECK(at == kept);
        survivors[trial % 4] += kept;
    }
    CHECK(survivors[0] > 500 && survivors[1] > 500 && survivors[2] > 500 && survivors[3] > 500);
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
        wide_to_mpz(v, index);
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
            wide_to_mpz(v, index);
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
    struct screen screen = {LENGTH_OF(small_primes), 1, {0}, {0}};
    for (size_t i = 0; i < screen.count; i++) {
        uint64_t order = (uint64_t)small_primes[i] + 1;
        screen.over_primes[i] = 1 / (double)small_primes[i];
        screen.over_orders[i] = 1 / (double)order;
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
            passes &= x % (uint64_t)small_primes[j] || index % (uint64_t)(small_primes[j] + 1) == 0;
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
