#include "search/construction/demands.h"

#include "arith/factor.h"
#include "base/array.h"
#include "base/guard.h"

/* Those of the family, of the tests' own sequences and of the given one; and then -1 and 2. */
#define MOST_FIXED 5

/* A base is compared with at most so many earlier ones. */
#define COMPARED_BASES 1024

/* A number whose symbol modulo each prime p is laid down. */
struct fixed_symbol {
    int64_t number;
    int32_t symbol;
};

uint32_t tests_needing(const struct test_set *tests, int32_t sign)
{
    uint32_t picking = 1U << TEST_EXTRA_STRONG_LUCAS | 1U << TEST_ALMOST_EXTRA_STRONG_LUCAS;
    if (!tests->pair.b)
        picking |= 1U << TEST_LUCAS | 1U << TEST_STRONG_LUCAS;
    /* With the sign -1, the Frobenius test has a Fermat test to the base Q within it. */
    uint32_t based = BASED_TESTS | (abs_64(tests->pair.b) > 1 ? 1U << TEST_FROBENIUS : 0);
    return tests->tests & (sign < 0 ? picking : based);
}

/* Each discriminant must have the sign of the primes. Every search for one starts at 5. */
static size_t list_discriminants(const struct demands *demands, struct fixed_symbol *fixed)
{
    struct lucas_pair pair = demands->tests->pair;
    uint32_t paired = pair.b ? demands->tests->tests & PAIRED_TESTS : 0;
    size_t count = 0;
    if (demands->family.kind == FAMILY_LUCAS)
        fixed[count++] = (struct fixed_symbol){demands->family.discriminant, demands->sign};
    if (demands->tests->tests & ~BASED_TESTS & ~paired)
        fixed[count++] = (struct fixed_symbol){5, demands->sign};
    if (paired)
        fixed[count++] = (struct fixed_symbol){discriminant_of(pair), demands->sign};
    return count;
}

/* (-1|p), which follows from p mod 4. */
static int32_t symbol_of_minus_one(const struct demands *demands)
{
    return demands->twos == 1 ? -demands->sign : demands->sign;
}

/* Some prime has all the symbols, unless a product that is a square would get -1. */
static bool has_such_primes(const struct demands *demands)
{
    struct fixed_symbol fixed[MOST_FIXED];
    size_t count = list_discriminants(demands, fixed);
    fixed[count++] = (struct fixed_symbol){-1, symbol_of_minus_one(demands)};
    if (demands->twos > 1)
        fixed[count++] = (struct fixed_symbol){2, demands->twos == 2 ? -1 : 1};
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
        possible = symbol > 0 || !mpz_perfect_square_p(product);
    }
    mpz_clear(product);
    return possible;
}

/* The sign -1 comes first, as it fools more of the Lucas tests. With just one 2 in h, the strong
 * tests ask for least. */
static bool choose_signs(struct demands *demands)
{
    for (demands->sign = -1; demands->sign <= 1; demands->sign += 2)
        for (demands->twos = 1; demands->twos <= 3; demands->twos++)
            if (!tests_needing(demands->tests, -demands->sign) && has_such_primes(demands))
                return true;
    return false;
}

static bool add_condition(struct demands *demands, uint64_t number, int32_t symbol, bool nonresidue)
{
    struct factors factors = {0};
    struct condition condition = {1, 1, symbol};
    /* With `nonresidue`, each prime of the number is made a non-square modulo p. An even count of
     * them makes the number itself a square, and so leaves it to chance. */
    bool square = true;
    factor_64(&factors, number);
    if (!ARRAY_RESERVE(demands->conditions, demands->condition_capacity,
                       demands->condition_count + 1) ||
        !ARRAY_RESERVE(demands->primes, demands->prime_capacity,
                       demands->prime_count + factors.count))
        return false;
    for (uint32_t i = 0; i < factors.count; i++) {
        if (factors.exponents[i] % 2 == 0)
            continue;
        square = !square;
        condition.number *= condition.largest = factors.primes[i];
        if (condition.largest == 2)
            demands->even = true;
        else
            demands->primes[demands->prime_count++] =
                (struct ruling_prime){condition.largest, nonresidue};
    }
    demands->chances += nonresidue && square;
    if (condition.number > 1)
        demands->conditions[demands->condition_count++] = condition;
    return true;
}

/* Only a base that is left to chance does harm if it counts twice, and few of those are allowed. */
static bool repeats_base(const struct test_set *set, size_t place)
{
    for (size_t i = 0; i < MIN_OF(place, COMPARED_BASES); i++)
        if (test_base(set, i) == test_base(set, place))
            return true;
    return false;
}

/* Where 4 divides h, a strong test is sure to pass only if its base is no square modulo p. Any
 * other base is then left to chance. */
static bool list_conditions(struct demands *demands)
{
    const struct test_set *set = demands->tests;
    struct fixed_symbol fixed[MOST_FIXED];
    bool good = true;
    for (size_t i = list_discriminants(demands, fixed); good && i--;) {
        int32_t symbol = fixed[i].symbol * (fixed[i].number < 0 ? symbol_of_minus_one(demands) : 1);
        good = add_condition(demands, abs_64(fixed[i].number), symbol, false);
    }
    if (set->pair.b && set->tests >> TEST_STRONG_LUCAS & 1)
        good = good && add_condition(demands, abs_64(set->pair.b), 0, false);
    bool nonresidue = demands->twos > 1 && set->tests >> TEST_STRONG & 1;
    if (set->tests & BASED_TESTS & ~(1U << TEST_FERMAT))
        for (size_t i = 0; good && i < test_base_count(set) && !must_stop(); i++)
            good = repeats_base(set, i) || add_condition(demands, test_base(set, i), 0, nonresidue);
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

/* A prime of a discriminant cannot choose its symbol, so that copy comes first and is kept. */
static int compare_primes(const void *left, const void *right)
{
    const struct ruling_prime *a = left, *b = right;
    return compare_words(a->value, b->value) ?: a->nonresidue - b->nonresidue;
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
    demands->prime_count = kept;
}

enum obstacle demands_init(struct demands *demands, struct family family,
                           const struct test_set *tests)
{
    *demands = (struct demands){.family = family, .tests = tests};
    if (tests->tests & UNFOOLED_TESTS)
        return OBSTACLE_METHOD;
    if (tests_needing(tests, 1) && tests_needing(tests, -1))
        return OBSTACLE_TESTS;
    if (!choose_signs(demands))
        return OBSTACLE_FAMILY;
    if (!list_conditions(demands))
        return OBSTACLE_MEMORY;
    sort_demands(demands);
    return demands->chances > MOST_CHANCES ? OBSTACLE_CHANCE : NO_OBSTACLE;
}

void demands_free(struct demands *demands)
{
    free(demands->conditions);
    free(demands->primes);
}
