#include "search/orders/description.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/symbol.h"
#include "search/orders/element.h"

/* Two elements are compared by their terms at this index, which is twice a prime. If they are
 * powers of one number, the gcd has at least half as many bits. Only the speed rests on that. */
#define TELLING_INDEX 422

/* Where a symbol repeats only after more members of a class, it is taken to have both signs. */
#define LONGEST_PERIOD 64

static bool has(const struct test_filter *tests, enum probable_test test)
{
    return tests->tests >> test & 1;
}

/* The quotient of the roots is a root of unity when A^2/B is 0, 1, 2 or 3. */
static bool is_degenerate(struct lucas_pair pair)
{
    int64_t square = pair.a * pair.a;
    return !square || (pair.b > 0 && square % pair.b == 0 && square / pair.b < 4);
}

/* The tests that use the given sequence, if that says anything of a rank. */
static uint32_t paired_tests(const struct test_filter *tests)
{
    return tests->pair.b && !is_degenerate(tests->pair) ? tests->tests & PAIRED_TESTS : 0;
}

bool tests_bound_orders(const struct test_filter *tests)
{
    return paired_tests(tests) ||
           tests->tests & ~(1U << TEST_LUCAS_V | (tests->pair.b ? PAIRED_TESTS : 0));
}

static bool are_related(struct element first, struct element second)
{
    mpz_t a, b;
    mpz_inits(a, b, NULL);
    term_of(a, &first, TELLING_INDEX, false, NULL);
    term_of(b, &second, TELLING_INDEX, false, NULL);
    mpz_gcd(a, a, b);
    bool related = mpz_sizeinbase(a, 2) > TELLING_INDEX / 2;
    mpz_clears(a, b, NULL);
    return related;
}

/* The bases come in ascending order. One that is related to the first would add next to nothing. */
static void add_base(struct description *description, uint64_t base, bool strong)
{
    uint32_t count = description->base_count;
    if (count && description->bases[count - 1] == base)
        count--;
    else if (count == USED_BASES ||
             (count && are_related((struct element){.base = *description->bases},
                                   (struct element){.base = base})))
        return;
    description->bases[count] = base;
    description->strong_bases |= (uint32_t)strong << count;
    description->base_count = count + 1;
}

/* The Frobenius test implies the Fermat test to the base B, and so to |B|, as n is odd. */
static void describe_bases(struct description *description, const struct test_filter *tests)
{
    uint64_t implied = paired_tests(tests) >> TEST_FROBENIUS & 1 ? abs_64(tests->pair.b) : 1;
    if (has(tests, TEST_BPSW))
        add_base(description, 2, true);
    for (uint32_t i = 0; i <= tests->base_count; i++) {
        if (implied > 1 && (i == tests->base_count || implied <= tests->bases[i]))
            add_base(description, implied, false), implied = 1;
        if (i < tests->base_count)
            add_base(description, tests->bases[i], has(tests, TEST_STRONG));
    }
}

struct level level_of_prime(enum sequence_kind search, uint64_t prime)
{
    int64_t p = (int64_t)prime, d = p % 4 == 1 ? p : -p;
    return search == SELFRIDGE_SEARCH ? (struct level){{1, (1 - d) / 4}, d, prime, prime > 7}
                                      : (struct level){{p - 2, 1}, p, prime, prime > 5};
}

/* Selfridge's search meets the primes in the order 5, 7, 11, 13, 3 (as -15), 17, and 3 ends it
 * at 9. For D = 5 his A = B = 5 serves as (1, -1) does: their quotients differ only in sign.
 * Baillie's has D = (A - 2)(A + 2), and so meets 5, 3 (as 12), 7, 2 (as 32), 11, 13. */
static void list_levels(struct description *description)
{
    struct level *level = description->levels;
    bool selfridge = description->sequence == SELFRIDGE_SEARCH;
    for (uint64_t p = 5; level < description->levels + LEVELS; p += 2) {
        if (is_prime_64(p))
            *level++ = level_of_prime(description->sequence, p);
        if (selfridge && p == 15)
            *level++ = (struct level){{1, 4}, -3, p, true};
        if (!selfridge && p < 9)
            *level++ = (struct level){{(int64_t)p - 1, 1}, p == 5 ? 3 : 2, p, true};
    }
}

/* One sequence serves. Beside a base, a search prunes more, as its symbol is always -1. Alone, a
 * fixed sequence is cheaper, as it has no levels. */
static void describe_sequence(struct description *description, const struct test_filter *tests)
{
    uint32_t own = tests->pair.b ? 0 : tests->tests & PAIRED_TESTS, paired = paired_tests(tests);
    bool strong_selfridge = has(tests, TEST_BPSW) || own >> TEST_STRONG_LUCAS & 1;
    enum sequence_kind search = strong_selfridge                    ? SELFRIDGE_SEARCH
                                : tests->tests & EXTRA_STRONG_TESTS ? BAILLIE_SEARCH
                                : own >> TEST_LUCAS & 1             ? SELFRIDGE_SEARCH
                                                                    : NO_SEQUENCE;
    struct lucas_pair pair = paired ? tests->pair : (struct lucas_pair){1, -1};
    bool fixed = (paired || has(tests, TEST_FIBONACCI) || own >> TEST_FROBENIUS & 1) &&
                 !(description->base_count &&
                   (search || are_related((struct element){.base = *description->bases},
                                          (struct element){.pair = pair})));
    description->sequence = fixed ? FIXED_SEQUENCE : search;
    if (fixed) {
        description->strong_sequence = paired >> TEST_STRONG_LUCAS & 1;
        *description->levels = (struct level){pair, discriminant_of(pair), 2, false};
    } else if (search) {
        description->strong_sequence = strong_selfridge || search == BAILLIE_SEARCH;
        description->any_square = search == BAILLIE_SEARCH && !has(tests, TEST_EXTRA_STRONG_LUCAS);
        list_levels(description);
    }
}

/* Whether an odd n in the classes may have (d|n) = symbol. That has the period |d|. */
static bool classes_allow(const struct classes *classes, int64_t d, int32_t symbol)
{
    uint64_t period = abs_64(d) / gcd_64(abs_64(d), classes->modulus);
    if (period > LONGEST_PERIOD)
        return true;
    for (uint32_t i = 0; i < classes->count; i++)
        for (uint64_t n = classes->residues[i]; n < 2 * period * classes->modulus;
             n += classes->modulus)
            if (n % 2 && symbol_64(d, n) == symbol)
                return true;
    return false;
}

static void describe_symbols(struct description *description, const struct classes *classes)
{
    int64_t d = description->levels->number;
    if (searches_sequence(description)) {
        description->least_symbol = description->most_symbol = -1;
    } else if (description->sequence) {
        description->most_symbol = classes_allow(classes, d, 1) ? 1 : -1;
        description->least_symbol = classes_allow(classes, d, -1) ? -1 : description->most_symbol;
    }
}

void describe_tests(struct description *description, const struct search_params *params)
{
    const struct test_filter *tests = &params->tests;
    *description = (struct description){.even = tests->tests == 1U << TEST_FERMAT};
    for (uint32_t i = 0; i < tests->base_count; i++)
        description->even &= tests->bases[i] % 2;
    describe_bases(description, tests);
    describe_sequence(description, tests);
    describe_symbols(description, &params->classes);
    REQUIRE(description->base_count || description->sequence);
}

uint32_t levels_passed(const struct description *description, uint128_t n)
{
    uint32_t count = 0;
    while (count < LEVELS && symbol_128(description->levels[count].number, n) > 0)
        count++;
    return count;
}
