/* The kernels and the small parts of the search by orders, against GMP and plain loops. */
#include "unit.h"

#include "arith/factor.h"
#include "arith/prime.h"
#include "base/natural.h"
#include "search/orders/element.h"
#include "search/orders/groups.h"
#include "search/orders/terms.h"

static struct element random_element(void)
{
    struct element element = {0};
    uint32_t bits = random_below(3) ? 3 : 29;
    if (random_below(2))
        element.base = 2 + (uint64_t)random_edgy(random_below(2) ? 3 : 64) % (UINT64_MAX - 1);
    while (!element.base && (!element.pair.b || !discriminant_of(element.pair)))
        element.pair = (struct lucas_pair){(int64_t)random_edgy(bits),
                                           (int64_t)random_edgy(bits == 3 ? 2 : 59) *
                                               (random_below(2) ? 1 : -1)};
    return element;
}

/* 1 if the power is 1, 0 if not, and -1 if the modulus shares a prime with B. */
static int32_t true_power(const struct element *element, uint128_t exponent, uint128_t modulus)
{
    mpz_t x, e, m;
    mpz_inits(x, e, m, NULL);
    to_mpz_128(e, exponent);
    to_mpz_128(m, modulus);
    int32_t truth = -1;
    if (element->base) {
        mpz_set_ui(x, element->base);
        mpz_powm(x, x, e, m);
        truth = mpz_cmp_ui(x, modulus > 1) == 0;
    } else if (mpz_set_si(x, element->pair.b), mpz_invert(x, x, m)) {
        mpz_mul_si(x, x, element->pair.a * element->pair.a - 2 * element->pair.b);
        lucas_v_mpz(x, x, e, m);
        mpz_sub_ui(x, x, 2);
        truth = mpz_divisible_p(x, m) != 0;
    }
    mpz_clears(x, e, m, NULL);
    return truth;
}

static uint64_t prime_below(uint64_t x)
{
    while (!is_prime_64(x))
        x--;
    return x;
}

/* Half the moduli are primes with a multiple of their group's size, so that they pass. The largest
 * lie on each side of the limit for a small base, and just below the limit of all. */
void test_powers(void)
{
    static struct power_queue queue;
    static uint32_t passed[POWER_CAPACITY];
    uint64_t ones = 0;
    for (uint32_t round = 0; round < 600; round++) {
        struct element element = random_element();
        uint64_t top = round % 3
                           ? (uint64_t)random_edgy(48)
                           : (uint64_t)MIN_OF((UINT64_C(1) << 49) / (element.base ?: 1) + round % 2,
                                              (UINT64_C(1) << 48) - 1);
        size_t count = 1 + random_below(70), at = 0;
        top = MAX_OF(top, 200);
        for (size_t i = 0; i < count; i++) {
            uint64_t m = i % 2 ? prime_below(top - random_below(100)) : 1 + random_below(top);
            uint128_t e =
                i % 2 ? (m - (uint64_t)group_sign(&element, m)) * random_edgy(round % 4 ? 40 : 2)
                      : random_edgy(90);
            queue.modulus[i] = (double)m;
            queue.low[i] = (uint64_t)e;
            queue.high[i] = (uint64_t)(e >> 64);
        }
        size_t found = kernels->powers(&element, &queue, count, (double)top, passed);
        for (size_t i = 0; i < count; i++) {
            bool listed = at < found && passed[at] == i;
            CHECK(true_power(&element, (uint128_t)queue.high[i] << 64 | queue.low[i],
                             (uint64_t)queue.modulus[i]) != !listed);
            at += listed;
        }
        CHECK(at == found);
        for (size_t i = 0; i < count; i++)
            queue.modulus[i] = (double)prime_below(top - random_below(MIN_OF(top - 70, 1000)));
        uint64_t p = (uint64_t)*queue.modulus, exponent = (p - (uint64_t)group_sign(&element, p)) /
                                                          (1 + random_below(3)) *
                                                          (1 + random_below(3));
        size_t primes =
            kernels->prime_powers(&element, exponent, queue.modulus, count, (double)top, passed);
        for (size_t i = at = 0; i < count; i++) {
            bool listed = at < primes && passed[at] == i;
            CHECK(true_power(&element, exponent, (uint64_t)queue.modulus[i]) != !listed);
            at += listed;
        }
        ones += MIN_OF(found, primes);
    }
    CHECK(ones > 600);
}

#define TESTED_ROWS 20
#define LONGEST_PERIOD 320

void test_strike(void)
{
    static struct strike strike;
    static uint8_t bytes[TESTED_ROWS][LONGEST_PERIOD + PATTERN_TAIL];
    static double kept[STRIKE_TERMS + KERNEL_BLOCK];
    uint64_t total = 0;
    for (uint32_t round = 0; round < 60; round++) {
        uint32_t phases[TESTED_ROWS] = {0};
        strike = (struct strike){round % 3 ? UINT64_MAX : UINT64_MAX / 15 * 5,
                                 (uint32_t)random_below(TESTED_ROWS), .dense = round % 2};
        strike.summed = (uint32_t)random_below(strike.rows / 2 + 1);
        for (uint32_t row = 0; row < strike.rows; row++) {
            uint32_t period = strike.periods[row] =
                3 + 2 * (uint32_t)random_below(LONGEST_PERIOD / 2 - 2);
            for (size_t i = 0; i < sizeof *bytes; i++)
                bytes[row][i] = i < period
                                    ? (uint8_t)(random_word() | (round % 4 ? random_word() : 0))
                                    : bytes[row][i - period];
            strike.patterns[row] = bytes[row];
            strike.phases[row] = phases[row] = (uint32_t)random_below(period);
            strike.moves[row] = PATTERN_TAIL % period;
            strike.ends[row] = row + 1 == strike.summed || random_below(2);
            strike.flips[row] = UINT64_MAX / 15 * random_below(16);
        }
        for (uint64_t call = 0; call < 3; call++) {
            size_t count = call < 2 ? STRIKE_TERMS : 1 + random_below(STRIKE_TERMS), at = 0;
            size_t found = kernels->strike(&strike, count, 7, 1e9, kept);
            for (uint64_t t = 0; t < count; t++) {
                uint64_t keeps = strike.mask >> t % 8, sum = 0;
                for (uint32_t row = 0; row < strike.rows; row++) {
                    sum ^= (uint64_t)bytes[row][(phases[row] + call * PATTERN_TAIL + t / 8) %
                                                strike.periods[row]] >>
                           t % 8;
                    if (row >= strike.summed || strike.ends[row])
                        keeps &= sum ^ (row < strike.summed ? strike.flips[row] >> t % 8 : 0),
                            sum = 0;
                }
                CHECK(!(keeps & 1) || (at < found && kept[at++] == 7 + 1e9 * (double)t));
            }
            CHECK(at == found);
            total += found;
        }
    }
    CHECK(total > 10000);
}

static void list_range(struct prime_list *list, uint64_t low, uint64_t high)
{
    struct prime_stream stream;
    prime_stream_open(&stream, low, high);
    CHECK(list_primes(list, &stream, low <= 2, SIZE_MAX) && prime_stream_close(&stream));
}

/* By the sieve and without it, from the least primes to the largest roots. */
void test_groups(void)
{
    static struct group_work work;
    static const uint64_t lows[] = {2, 1000000, 4294967296 - 20000, 31622776601000};
    struct prime_list sieving = {0}, list = {0};
    list_range(&sieving, 2, 6000000);
    work = (struct group_work){kernels, &sieving, .map = NULL};
    for (uint32_t round = 0; round < 12; round++) {
        struct element element = random_element();
        uint32_t places[5000], count = 0;
        uint64_t orders[5000];
        int8_t signs[5000];
        list_range(&list, lows[round % 4], lows[round % 4] + (round % 4 < 3 ? 40000 : 2000));
        for (uint32_t i = 0; i < list.count; i += round < 8 ? 1 : 100, count++)
            signs[count] = (int8_t)group_sign(&element, list.primes[places[count] = i]);
        for (int32_t sign = -1; sign <= 1; sign += 2)
            factor_groups(&work, &list, (struct places){places, count}, sign);
        find_orders(&work, &list, (struct places){places, count}, &element, signs, orders);
        for (uint32_t i = 0; i < count; i++) {
            struct factors factors = {0};
            CHECK(!signs[i] == !orders[i] &&
                  (!signs[i] || true_power(&element, orders[i], list.primes[places[i]]) == 1));
            factor_64(&factors, orders[i] ?: 1);
            for (uint32_t j = 0; j < factors.count; j++)
                CHECK(true_power(&element, orders[i] / factors.primes[j], list.primes[places[i]]) ==
                      0);
        }
    }
    group_work_free(&work);
    prime_list_free(&list);
    prime_list_free(&sieving);
}

void test_progressions(void)
{
    uint32_t left = 0;
    for (uint32_t round = 0; round < 20000; round++) {
        struct terms terms = {1 + random_edgy(80), random_below(9) ? random_edgy(70) : 0, 0},
                     thinned;
        uint64_t count = terms.step ? 1 + random_below(60) : 1,
                 m = 1 + (uint64_t)random_edgy(round % 4 ? 5 : 62);
        uint128_t factor = 1 + random_edgy(round % 2 ? 4 : 80),
                  low = terms.first + terms.step * random_below(count) / 2;
        terms.last = terms.first + (count - 1) * terms.step +
                     (terms.step ? random_edgy(70) % terms.step : 5);
        uint64_t residue =
            round % 3 ? (uint64_t)(factor % m *
                                   ((terms.first + terms.step * random_below(count)) % m) % m)
                      : random_below(m);
        CHECK(terms_count(&terms) == count);
        thinned = terms;
        bool any = terms_thin(&thinned, factor, residue, m) && terms_clip(&thinned, low, CAPPED);
        uint128_t seen = 0;
        for (uint128_t i = 0, x = terms.first; i < count; i++, x += terms.step)
            if (x >= low && factor % m * (x % m) % m == residue)
                CHECK(any && x == thinned.first + thinned.step * seen++);
        CHECK(seen == (any ? terms_count(&thinned) : 0));
        left += any;
    }
    CHECK(left > 5000);
}

/* The terms against their recurrence, and the ladder in words on both sides of 2^64. */
void test_elements(void)
{
    mpz_t u[2], term, modulus;
    mpz_inits(u[0], u[1], term, modulus, NULL);
    uint32_t ones = 0;
    for (uint32_t round = 0; round < 3000; round++) {
        struct element element = random_element();
        uint64_t index = 1 + random_below(70);
        bool plus = round % 2;
        mpz_set_si(u[0], element.base ? 1 : 2 * plus);
        mpz_set_si(u[1], plus ? element.pair.a : 1);
        for (uint64_t i = 0; i < index; i++) {
            if (element.base) {
                mpz_mul_ui(u[0], u[0], element.base);
                continue;
            }
            mpz_mul_si(u[0], u[0], -element.pair.b);
            mpz_addmul_ui(u[0], u[1], (uint64_t)element.pair.a);
            mpz_swap(u[0], u[1]);
        }
        (plus ? mpz_add_ui : mpz_sub_ui)(u[0], u[0], element.base != 0);
        term_of(term, &element, index, plus, NULL);
        CHECK(mpz_cmpabs(term, u[0]) == 0);
        to_mpz_128(modulus, 1 + random_edgy(100));
        term_of(term, &element, index, plus, modulus);
        mpz_neg(u[1], u[0]);
        CHECK(mpz_congruent_p(term, u[0], modulus) || mpz_congruent_p(term, u[1], modulus));
        struct wide_power powers[WIDE_POWERS];
        uint32_t count = round % 2 ? WIDE_POWERS : 1 + (uint32_t)random_below(WIDE_POWERS);
        for (uint32_t i = 0; i < count; i++) {
            to_mpz_128(modulus, 2 + random_edgy(round % 3 ? 61 + round % 5 / 2 : 89));
            mpz_nextprime(modulus, modulus);
            uint128_t p = from_mpz_128(modulus);
            powers[i] = wide_power_of((random_below(2) ? p - 1 : p + 1) * (1 + random_edgy(30)), p);
        }
        uint32_t bits = powers_are_one(&element, powers, count);
        for (uint32_t i = 0; i < count; i++)
            CHECK(true_power(&element, powers[i].exponent, powers[i].modulus) != !(bits >> i & 1));
        ones += bits & 1;
    }
    CHECK(ones > 1000);
    mpz_clears(u[0], u[1], term, modulus, NULL);
}
