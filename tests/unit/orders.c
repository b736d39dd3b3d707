/* The search by orders, with each way forced, against the tests of alpsp-test on every n. */
#include "questions.h"

#include "arith/prime.h"
#include "arith/symbol.h"
#include "search/orders/groundwork.h"

#include <stdlib.h>

static uint64_t rounds_wanted(void)
{
    return strtoull(getenv("QUESTIONS") ?: "12", NULL, 10);
}

static bool fools(const struct test_filter *tests, uint128_t n)
{
    mpz_t z;
    mpz_init(z);
    to_mpz_128(z, n);
    bool passes = test_filter_passes(tests, z);
    mpz_clear(z);
    return passes;
}

static struct records every_n(const struct search_params *params)
{
    struct records table = {0};
    for (uint64_t n = 4; n < params->bound.capped; n++) {
        if (is_prime_64(n) || !fools(&params->tests, n))
            continue;
        struct factors factors = {0};
        struct record record = {.n = n};
        factor_64(&factors, n);
        for (uint32_t i = 0; i < factors.count; i++)
            for (uint32_t j = 0; j < factors.exponents[i]; j++)
                record.primes[record.count++] = factors.primes[i];
        keep_record(&table, &record);
    }
    return table;
}

/* Runs the roots, or else the trials alone, with a random cut and random ways. */
static struct records search(const struct search_params *params, bool by_roots, bool forced)
{
    static const double scales[] = {0, 1e9, 1, 30, 1e3};
    struct choices candidates[2], *choices = &candidates[by_roots];
    struct plan *plan = plan_for(params);
    CHECK(list_orders_candidates(plan, candidates) > by_roots);
    choices->parts = forced ? (uint32_t)random_below(12) : choices->parts;
    choices->trial_parts += choices->trial_parts ? (uint32_t)random_below(3) : 0;
    if (choices->levels && forced)
        choices->levels -= (uint32_t)random_below(MIN_OF(choices->levels, 8));
    plan_adopt(plan, choices);
    CHECK(plan_cut(plan) && plan_prepare(plan, kernels));
    if (forced)
        plan->groundwork->tuning = (struct orders_tuning){
            scales[params->bound.capped >> 24 ? 2 + random_below(3) : random_below(5)],
            (enum closing_way)random_below(4),
            random_below(2) ? LEVELS : (uint32_t)random_below(8)};
    return run_units(plan);
}

static void choose_path(void)
{
    static const char *const names[] = {"portable", "avx2", "avx512"};
    kernels = kernels_named(names[random_below(3)]) ?: kernels_best();
}

/* Small bases, powers and products of them, and bases of any size. Some are 1 or -1 modulo many
 * primes, and so fool a second test too. */
static uint64_t random_base(void)
{
    static const uint64_t rich[] = {65,
                                    1025,
                                    721,
                                    15016,
                                    255256,
                                    9699691,
                                    4849844,
                                    1486,
                                    18446744073709551615U,
                                    (UINT64_C(1) << 63) + 1};
    uint64_t small = 2 + random_below(random_below(2) ? 6 : 200), kind = random_below(8);
    return kind < 4    ? small
           : kind == 4 ? small * small
           : kind == 5 ? rich[random_below(LENGTH_OF(rich))]
                       : MAX_OF((uint64_t)random_edgy(64), 2);
}

static struct test_filter random_tests(void)
{
    for (;;) {
        uint64_t bases[4];
        struct test_set set = {.bases = bases,
                               .base_count = random_below(3) ? 1 : 1 + random_below(4)};
        struct test_filter filter;
        for (uint64_t count = random_below(3) ? 1 : 2 + random_below(2); count--;)
            set.tests |= 1U << (random_below(5) ? random_below(TESTS) : TEST_FERMAT);
        for (size_t i = 0; i < set.base_count; i++)
            bases[i] = i && random_below(3) == 0 && bases[0] >> 20 == 0
                           ? bases[0] * bases[i - 1] % (1 << 30)
                           : random_base();
        if (random_below(2)) {
            uint32_t bits = random_below(5) ? 4 : 29;
            set.pair = (struct lucas_pair){(int64_t)random_edgy(bits) * (random_below(4) ? 1 : -1),
                                           (int64_t)random_edgy(bits == 4 ? 4 : 59) *
                                               (random_below(2) ? 1 : -1)};
        }
        bool sound = !set.pair.b || discriminant_of(set.pair);
        for (size_t i = 0; i < set.base_count; i++)
            sound &= bases[i] > 1;
        if (sound && test_filter_of(&filter, &set) && tests_bound_orders(&filter))
            return filter;
    }
}

/* Keeps the classes in which a fixed sequence may have the symbol that it has at n. Their modulus
 * is |D|, or a divisor, which may or may not fix the symbol. Returns whether it does. */
static bool keep_symbol(struct search_params *params, uint64_t n)
{
    struct description description;
    describe_tests(&description, params);
    int64_t d = description.levels->number;
    if (description.sequence != FIXED_SEQUENCE || abs_64(d) > MOST_CLASSES)
        return false;
    params->classes =
        (struct classes){.modulus = (uint32_t)(abs_64(d) / gcd_64(abs_64(d), 1 + random_below(4)))};
    for (uint64_t m = 1; m < 2 * abs_64(d); m += 2)
        if (symbol_64(d, m) == symbol_64(d, n))
            classes_include(&params->classes, (uint32_t)(m % params->classes.modulus));
    describe_tests(&description, params);
    return description.least_symbol == description.most_symbol;
}

void test_orders(void)
{
    uint64_t rounds = 10 * rounds_wanted(), even = 0, repeated = 0, tests = 0, one_symbol = 0;
    for (uint64_t round = 0; round < rounds;) {
        struct search_params whole = search_everything(ANY_FAMILY, 20000 + random_below(60000));
        whole.tests = random_tests();
        struct records table = every_n(&whole);
        choose_path();
        if (!table.count) {
            CHECK(!search(&whole, true, true).count);
            continue;
        }
        for (uint32_t turn = 0; turn < 12; turn++) {
            const struct record *record = &table.items[random_below(table.count)];
            struct search_params params = turn < 6 ? whole : question_around(whole, record);
            one_symbol += turn % 3 == 0 && turn && keep_symbol(&params, (uint64_t)record->n);
            check_found(&params, &table, search(&params, turn % 6, turn > 1));
            even += record->primes[0] == 2;
            repeated += record->primes[0] == record->primes[1];
        }
        tests |= whole.tests.tests;
        free(table.items);
        round++;
    }
    CHECK(rounds < 120 || (even && repeated && one_symbol &&
                           (tests | 1 << TEST_BPSW | 1 << TEST_LUCAS_V) == (1 << TESTS) - 1));
}

/* A base below 2^64 that n fools in that test, or 0. Modulo each power of a prime of n, it is a
 * random one of the elements whose order divides n - 1. */
static uint64_t base_fooled_by(const struct record *record, enum probable_test test)
{
    struct test_filter filter = {1U << test, 1, .bases = {0}};
    mpz_t base, part, power, others;
    mpz_inits(base, part, power, others, NULL);
    for (uint32_t tries = 0; tries < 3000 && (*filter.bases < 2 || !fools(&filter, record->n));
         tries++) {
        mpz_set_ui(base, 0);
        for (uint32_t i = 0; i < record->count; i++) {
            uint64_t p = record->primes[i], size = p - 1, modulus = p;
            for (; i + 1 < record->count && record->primes[i + 1] == p; i++)
                size *= p, modulus *= p;
            mpz_set_ui(power, modulus);
            to_mpz_128(others, record->n / modulus);
            mpz_set_ui(part, random_word());
            mpz_powm_ui(part, part, size / (uint64_t)gcd_128(size, record->n - 1), power);
            mpz_invert(power, others, power);
            mpz_mul(part, part, power);
            mpz_addmul(base, part, others);
        }
        to_mpz_128(others, record->n);
        mpz_mod(base, base, others);
        *filter.bases = mpz_fits_ulong_p(base) ? mpz_get_ui(base) : 0;
    }
    mpz_clears(base, part, power, others, NULL);
    return *filter.bases > 1 && fools(&filter, record->n) ? *filter.bases : 0;
}

/* Hardly any n fools a base and a sequence. So take one that fools the sequence, from each level of
 * its search in turn, and choose a base that it fools too. The lists of one test have their
 * published counts. */
void test_two_tests(void)
{
    static const struct {
        enum probable_test test;
        size_t count;
    } lists[] = {{TEST_LUCAS, 5485},
                 {TEST_STRONG_LUCAS, 1415},
                 {TEST_EXTRA_STRONG_LUCAS, 943},
                 {TEST_FIBONACCI, 4152},
                 {TEST_FERMAT, 5597}};
    uint64_t rounds = rounds_wanted(), levels = 0;
    for (size_t i = 0; i < LENGTH_OF(lists); i++) {
        struct search_params whole = search_everything(ANY_FAMILY, 1000000000);
        struct description description;
        CHECK(test_filter_of(&whole.tests, &(struct test_set){.tests = 1U << lists[i].test}));
        describe_tests(&description, &whole);
        kernels = kernels_best();
        struct records table = search(&whole, true, false);
        CHECK(table.count == lists[i].count);
        for (uint64_t round = 0; round < 2 * rounds; round++) {
            const struct record *record =
                &table.items[random_below(table.count) >> random_below(5)];
            for (size_t j = table.count; searches_sequence(&description) && j--;)
                if (levels_passed(&description, table.items[j].n) == round % 16 && !random_below(3))
                    record = &table.items[j];
            levels |=
                (uint64_t)(lists[i].test == TEST_LUCAS)
                << (searches_sequence(&description) ? levels_passed(&description, record->n) : 0);
            enum probable_test test =
                lists[i].test == TEST_FERMAT || random_below(2) ? TEST_FERMAT : TEST_STRONG;
            uint64_t bases[] = {base_fooled_by(record, test), 2};
            struct search_params params = random_below(3) ? whole : question_around(whole, record);
            params.bound.capped = MIN_OF(params.bound.capped, 2 * record->n);
            CHECK(*bases && test_filter_of(&params.tests,
                                           &(struct test_set){whole.tests.tests | 1U << test, bases,
                                                              1 + (lists[i].test == TEST_FERMAT),
                                                              .pair = {0}}));
            if (round % 3)
                keep_symbol(&params, (uint64_t)record->n);
            choose_path();
            check_found(&params, &table, search(&params, true, round % 4));
        }
        free(table.items);
    }
    CHECK(rounds < 12 || ((levels & 0x7f) == 0x7f && levels >> 7));
}

/* Past 2^64: n = q r, where D ends the search, (D|q) = -1 and r = k (q + 1) + 1. About one in k
 * such n is a Lucas pseudoprime. If k shares a factor with q - 1, n has bases beside 1 and -1, and
 * some of them fit a word. */
static bool plant(struct record *record, const struct search_params *lucas,
                  const struct description *description, uint32_t level)
{
    uint64_t k = 2 + 2 * random_below(30),
             q = ((UINT64_C(1) << 30) + random_below(UINT64_C(1) << 30)) / k * k + 1;
    record_set(record, 2, (uint64_t[]){q, k * (q + 1) + 1});
    return levels_passed(description, record->n) == level && is_prime_64(q) &&
           is_prime_64(record->primes[1]) && fools(&lucas->tests, record->n);
}

void test_planted_orders(void)
{
    struct search_params lucas = search_everything(ANY_FAMILY, 0);
    struct description description;
    CHECK(test_filter_of(&lucas.tests, &(struct test_set){.tests = 1U << TEST_LUCAS}));
    describe_tests(&description, &lucas);
    for (uint32_t round = 0; round < rounds_wanted(); round++) {
        struct record record;
        uint64_t base = 0;
        enum probable_test test = round % 2 ? TEST_STRONG : TEST_FERMAT;
        while (!plant(&record, &lucas, &description, round % 6) || record.n >> 64 == 0 ||
               !(base = base_fooled_by(&record, test)))
            continue;
        struct search_params params =
            search_everything(ANY_FAMILY, (uint128_t)1 << (72 + round % 4 * 4));
        CHECK(test_filter_of(&params.tests, &(struct test_set){1U << TEST_LUCAS | 1U << test, &base,
                                                               1, .pair = {0}}));
        struct plan *plan = plan_for(&params);
        struct records found = {0};
        choose_path();
        choose_cheapest(plan);
        CHECK(plan_prepare(plan, kernels));
        plan_run(plan,
                 (struct unit){UNIT_ORDERS, 0, 1, 1, *record.primes - 2000, *record.primes + 2000},
                 &(struct sink){.emit = keep_record, .context = &found});
        plan_free(plan);
        size_t times = 0;
        for (size_t i = 0; i < found.count; i++)
            times += found.items[i].n == record.n;
        CHECK(times == 1);
        free(found.items);
    }
}
