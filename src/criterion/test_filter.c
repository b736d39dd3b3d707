#include "criterion/test_filter.h"

#include <string.h>

/* Where the base is, or would go. */
static uint32_t place_of(const struct test_filter *filter, uint64_t base)
{
    uint32_t at = 0;
    while (at < filter->base_count && filter->bases[at] < base)
        at++;
    return at;
}

static bool has_base(const struct test_filter *filter, uint64_t base)
{
    uint32_t at = place_of(filter, base);
    return at < filter->base_count && filter->bases[at] == base;
}

bool test_filter_of(struct test_filter *filter, const struct test_set *set)
{
    *filter = (struct test_filter){.tests = set->tests};
    if (set->tests & PAIRED_TESTS)
        filter->pair = set->pair;
    for (size_t i = 0; set->tests & BASED_TESTS && i < test_base_count(set); i++) {
        uint64_t base = test_base(set, i), *place = filter->bases + place_of(filter, base);
        if (has_base(filter, base))
            continue;
        if (filter->base_count == MOST_BASES)
            return false;
        memmove(place + 1, place,
                (size_t)(filter->bases + filter->base_count++ - place) * sizeof base);
        *place = base;
    }
    return true;
}

bool test_filter_passes(const struct test_filter *filter, const mpz_t n)
{
    struct test_set set = test_filter_set(filter);
    struct big_record record = {.n = {*n}, .hints = 1}; /* only read; a hint marks it composite */
    struct tester tester;
    enum test_outcome outcome;
    tester_init(&tester);
    try_tests(&tester, &set, &record, 1, &outcome);
    tester_clear(&tester);
    return outcome == OUTCOME_FOOLS;
}

/* The tests, with each that one of them implies for the same bases and parameters. */
static uint32_t with_weaker(uint32_t tests)
{
    static const enum probable_test implied[][2] = {
        {TEST_STRONG, TEST_EULER_JACOBI},
        {TEST_EULER_JACOBI, TEST_EULER},
        {TEST_EULER, TEST_FERMAT},
        {TEST_STRONG_LUCAS, TEST_LUCAS},
        {TEST_EXTRA_STRONG_LUCAS, TEST_ALMOST_EXTRA_STRONG_LUCAS},
    };
    for (size_t i = 0; i < LENGTH_OF(implied); i++)
        tests |= (tests >> implied[i][0] & 1) << implied[i][1];
    return tests;
}

bool test_filter_covers(const struct test_filter *wide, const struct test_filter *narrow)
{
    bool covers = !(wide->tests & ~with_weaker(narrow->tests)) &&
                  (!(wide->tests & PAIRED_TESTS) ||
                   (wide->pair.a == narrow->pair.a && wide->pair.b == narrow->pair.b));
    for (uint32_t i = 0; i < wide->base_count; i++)
        covers &= has_base(narrow, wide->bases[i]);
    return covers;
}
