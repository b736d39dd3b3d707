#include "search/construction/demands.h"

#include "arith/factor.h"
#include "arith/prime.h"
#include "base/array.h"
#include "base/guard.h"

/* Those of the family, of the tests' own sequences and of the given one; and then -1 and 2. */
#define MOST_FIXED 5

/* A base is compared with at most so many earlier ones. */
#define COMPARED_BASES 256

/* A number whose symbol modulo each prime p is laid down. */
struct fixed_symbol {
    int64_t number;
    int32_t symbol;
};

uint32_t tests_needing(const struct test_set *tests, int32_t sign)
{
    uint32_t picking = EXTRA_STRONG_TESTS;
    if (!tests->pair.b)
        picking |= 1U << TEST_LUCAS | 1U << TEST_STRONG_LUCAS;
    /* With the sign -1, the Frobenius test has a Fermat test to the base Q within it. */
    uint32_t based = BASED_TESTS | (abs_64(tests->pair.b) > 1 ? 1U << TEST_FROBENIUS : 0);
    return tests->tests & (sign < 0 ? picking : based);
}

/* Each discriminant must have the sign of the primes. Every search for one starts at 5, and ends
 * there unless a wish says otherwise. */
static size_t list_discriminants(const struct demands *demands, struct fixed_symbol *fixed)
{
    struct lucas_pair pair = demands->tests->pair;
    uint32_t paired = pair.b ? demands->tests->tests & PAIRED_TESTS : 0;
    size_t count = 0;
    if (demands->family.kind == FAMILY_LUCAS)
        fixed[count++] = (struct fixed_symbol){demands->family.discriminant, demands->sign};
    uint32_t passing = demands->wishes.selfridge ? tests_needing(demands->tests, -1) : 0;
    if (demands->tests->tests & ~BASED_TESTS & ~paired & ~passing)
        fixed[count++] = (struct fixed_symbol){5, demands->sign};
    if (paired)
        fixed[count++] = (struct fixed_symbol){discriminant_of(pair), demands->sign};
    return count;
}

/* Selfridge's search meets each odd prime q once, as the D = 1 modulo 4 of that size; but it meets
 * 3 as -15. This is the (p|q) that the wished D asks for, at an odd q; or 0 if none. */
static int32_t selfridge_symbol(const struct demands *demands, uint64_t q)
{
    uint64_t met = q == 3 ? 15 : q, end = abs_64(demands->wishes.selfridge);
    return met > end || !is_prime_64(q) ? 0 : met == end ? -1 : 1;
}

/* (2|p), where 4 divides h. */
static int32_t symbol_of_two(const struct demands *demands)
{
    return demands->twos == 2 ? -1 : 1;
}

/* Some prime has all the symbols, unless a product that is a square would get -1. */
static bool has_such_primes(const struct demands *demands)
{
    struct fixed_symbol fixed[MOST_FIXED];
    size_t count = list_discriminants(demands, fixed);
    fixed[count++] = (struct fixed_symbol){-1, symbol_of_minus_one(demands)};
    if (demands->twos > 1)
        fixed[count++] = (struct fixed_symbol){2, symbol_of_two(demands)};
    bool possible = demands->family.kind == FAMILY_LUCAS || demands->sign < 0;
    mpz_t product;
    mpz_init(product);
    for (uint32_t subset = 1; possible && subset < 1U << count; subset++) {
        int32_t symbol = 1;
        mpz_set_ui(product, 1);
        for (size_t i = 0; i < count; i++)
            if (subset >> i & 1) {
                mpz_mul_si(product, product, fixed[i].number);
                symbol *= fixed[i].symbol;
            }
        for (uint64_t q = 3; q <= abs_64(demands->wishes.selfridge); q += 2)
            for (; mpz_divisible_ui_p(product, q) && selfridge_symbol(demands, q);
                 mpz_divexact_ui(product, product, q))
                symbol *= selfridge_symbol(demands, q) * reciprocity(demands, q);
        possible = symbol > 0 || !mpz_perfect_square_p(product);
    }
    mpz_clear(product);
    return possible;
}

/* The sign -1 comes first, as it fools more of the Lucas tests. With just one 2 in h, the strong
 * tests ask for least. But a wish for twos means those of n - 1, unless a Lucas test or the family
 * rules that out. */
static bool choose_signs(struct demands *demands)
{
    uint32_t wished = demands->wishes.twos;
    bool either =
        !wished || demands->family.kind != FAMILY_LUCAS || demands->tests->tests & ~BASED_TESTS;
    demands->sign = wished ? 1 : -1;
    for (uint32_t turn = 0; turn <= either; turn++, demands->sign *= -1)
        for (demands->twos = wished ?: 1; demands->twos <= (wished ?: 3); demands->twos++)
            if (!tests_needing(demands->tests, -demands->sign) && has_such_primes(demands))
                return true;
    return false;
}

/* Both symbols are those of struct condition, but for the number with its sign. One that is laid
 * down for a single odd prime is `forced` on that. */
static bool add_condition(struct demands *demands, int64_t sign, uint64_t number, int32_t symbol,
                          int32_t sure, bool forced)
{
    struct factors factors = {0};
    int32_t turn = sign < 0 ? symbol_of_minus_one(demands) : 1;
    struct condition condition = {1, 1, symbol * turn, sure * turn};
    factor_64(&factors, number);
    if (!ARRAY_RESERVE(demands->conditions, demands->condition_capacity,
                       demands->condition_count + 1) ||
        !ARRAY_RESERVE(demands->primes, demands->prime_capacity,
                       demands->prime_count + factors.count))
        return false;
    for (uint32_t i = 0; i < factors.count; i++) {
        if (factors.exponents[i] % 2 == 0)
            continue;
        condition.number *= condition.largest = factors.primes[i];
        if (condition.largest == 2)
            demands->even = true;
        else
            demands->primes[demands->prime_count++] =
                (struct ruling_prime){condition.largest, forced ? condition.symbol : 0, sure};
    }
    demands->conditions[demands->condition_count++] = condition;
    return true;
}

static bool is_power_of(uint64_t x, uint64_t base)
{
    while (x % base == 0)
        x /= base;
    return x == 1;
}

/* A number that fools a base fools its powers too. Only one that is left to chance does harm if it
 * counts twice, and few of those are allowed. */
static bool repeats_base(const struct test_set *set, size_t place)
{
    for (size_t i = 0; i < MIN_OF(place, COMPARED_BASES); i++)
        if (is_power_of(test_base(set, place), test_base(set, i)))
            return true;
    return false;
}

static bool add_selfridge(struct demands *demands)
{
    bool good = true;
    for (uint64_t q = 3; good && q <= abs_64(demands->wishes.selfridge); q += 2)
        if (selfridge_symbol(demands, q))
            good = add_condition(demands, 1, q,
                                 selfridge_symbol(demands, q) * reciprocity(demands, q), 0, true);
    return good;
}

/* The strong Lucas test asks of Q what the strong test asks of a base. The extra strong test asks
 * it of P + 2; if its search passes P = 3, that is 6 or a later number. */
static bool add_strong_sequences(struct demands *demands)
{
    const struct test_set *set = demands->tests;
    int32_t d = demands->wishes.selfridge, sure = -(demands->wishes.twos > 1);
    int64_t q = set->pair.b ?: d ? (1 - d) / 4 : 0;
    if (q && set->tests >> TEST_STRONG_LUCAS & 1 &&
        !add_condition(demands, q, abs_64(q), 0, sure, false))
        return false;
    return !(set->tests & EXTRA_STRONG_TESTS) || !d || d == 5 ||
           add_condition(demands, 1, 6, 0, sure, false);
}

/* Where 4 divides h, a strong test is sure to pass only if its base is no square modulo p. It then
 * passes at its last squaring. */
static bool list_conditions(struct demands *demands)
{
    const struct test_set *set = demands->tests;
    struct fixed_symbol fixed[MOST_FIXED];
    bool good = add_selfridge(demands) && add_strong_sequences(demands);
    for (size_t i = list_discriminants(demands, fixed); good && i--;)
        good = add_condition(demands, fixed[i].number, abs_64(fixed[i].number), fixed[i].symbol, 0,
                             false);
    int32_t sure = -(demands->twos > 1 && set->tests >> TEST_STRONG & 1);
    if (set->tests & BASED_TESTS & ~(1U << TEST_FERMAT))
        for (size_t i = 0; good && i < test_base_count(set) && !must_stop(); i++)
            good = repeats_base(set, i) ||
                   add_condition(demands, 1, test_base(set, i), 0, sure, false);
    return good;
}

static int compare_words(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static int compare_conditions(const void *left, const void *right)
{
    const struct condition *a = left, *b = right;
    return compare_words(a->largest, b->largest) ?: compare_words(a->number, b->number);
}

static int compare_primes(const void *left, const void *right)
{
    return compare_words(((const struct ruling_prime *)left)->value,
                         ((const struct ruling_prime *)right)->value);
}

static void merge_prime(struct ruling_prime *kept, struct ruling_prime copy)
{
    kept->symbol = kept->symbol ?: copy.symbol;
    kept->free &= copy.free;
}

static void sort_demands(struct demands *demands)
{
    size_t kept = 0;
    if (demands->condition_count)
        qsort(demands->conditions, demands->condition_count, sizeof *demands->conditions,
              compare_conditions);
    if (demands->prime_count)
        qsort(demands->primes, demands->prime_count, sizeof *demands->primes, compare_primes);
    for (size_t i = 0; i < demands->prime_count; i++)
        if (!kept || demands->primes[i].value != demands->primes[kept - 1].value)
            demands->primes[kept++] = demands->primes[i];
        else
            merge_prime(&demands->primes[kept - 1], demands->primes[i]);
    demands->prime_count = kept;
}

/* Makes the free primes of the condition non-squares, where nothing has chosen yet. For a wish of
 * twos the last is whichever makes the test sure. Returns whether it is. */
static bool make_sure(struct demands *demands, struct condition condition)
{
    struct factors factors = {0};
    struct ruling_prime *last = NULL;
    int32_t symbol = 1;
    factor_64(&factors, condition.number);
    for (const uint64_t *q = factors.primes; q < factors.primes + factors.count; q++) {
        struct ruling_prime *ruling =
            *q == 2 ? NULL
                    : bsearch(&(struct ruling_prime){.value = *q}, demands->primes,
                              demands->prime_count, sizeof *ruling, compare_primes);
        if (ruling && ruling->free && !ruling->symbol)
            (last = ruling)->symbol = -1;
        symbol *= ruling ? ruling->symbol : symbol_of_two(demands);
    }
    if (last && demands->wishes.twos && symbol == -condition.sure)
        last->symbol = 1, symbol = condition.sure;
    return symbol == condition.sure;
}

enum obstacle demands_init(struct demands *demands, struct family family,
                           const struct test_set *tests, struct wishes wishes)
{
    *demands = (struct demands){.family = family, .tests = tests};
    if (tests->tests & UNFOOLED_TESTS)
        return OBSTACLE_METHOD;
    if (tests_needing(tests, 1) && tests_needing(tests, -1))
        return OBSTACLE_TESTS;
    if (!choose_signs(demands))
        return OBSTACLE_FAMILY;
    demands->wishes = wishes;
    if (!choose_signs(demands))
        return OBSTACLE_WISHES;
    if (!list_conditions(demands))
        return OBSTACLE_MEMORY;
    sort_demands(demands);
    for (size_t i = 0; i < demands->condition_count && !must_stop(); i++)
        demands->chances +=
            demands->conditions[i].sure && !make_sure(demands, demands->conditions[i]);
    return demands->chances > MOST_CHANCES ? OBSTACLE_CHANCE : NO_OBSTACLE;
}

void demands_free(struct demands *demands)
{
    free(demands->conditions);
    free(demands->primes);
}
