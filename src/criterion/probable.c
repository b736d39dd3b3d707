#include "criterion/probable.h"

#include "arith/lucas_facts.h"
#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/symbol.h"

/* A search for a discriminant asks whether n is a square after so many tries. */
#define TRIES_BEFORE_SQUARE 5

#define TEST_NAME(NAME, name) name,
const char *const test_names[TESTS] = {PROBABLE_TESTS(TEST_NAME)};

void tester_init(struct tester *tester)
{
    mpz_inits(tester->index, tester->power, NULL);
}

void tester_clear(struct tester *tester)
{
    mpz_clears(tester->index, tester->power, NULL);
}

/* Selfridge's method A*, or else Baillie's with B = 1. Both end at the first discriminant whose
 * symbol is not 1, and return that symbol. A square, which has none with -1, gets 0. */
static int32_t search_pair(bool selfridge, const mpz_t n, struct lucas_pair *pair)
{
    for (int64_t i = 0;; i++) {
        int64_t d = i % 2 ? -5 - 2 * i : 5 + 2 * i;
        *pair = !selfridge ? (struct lucas_pair){3 + i, 1}
                : i        ? (struct lucas_pair){1, (1 - d) / 4}
                           : (struct lucas_pair){5, 5};
        int32_t symbol = mpz_size(n) == 1 ? symbol_64(discriminant_of(*pair), mpz_get_ui(n))
                                          : mpz_si_kronecker(discriminant_of(*pair), n);
        if (symbol <= 0)
            return symbol;
        if (i == TRIES_BEFORE_SQUARE && mpz_perfect_square_p(n))
            return 0;
    }
}

/* Completes a trial whose pair is (0, 0) for the test's own. False: n fails at sight. */
static bool set_up_trial(enum probable_test test, struct lucas_trial *trial)
{
    struct lucas_pair *pair = &trial->pair;
    bool extra = test == TEST_EXTRA_STRONG_LUCAS || test == TEST_ALMOST_EXTRA_STRONG_LUCAS;
    if (!pair->b && (test == TEST_FIBONACCI || test == TEST_FROBENIUS))
        *pair = (struct lucas_pair){1, -1};
    trial->symbol = !pair->b ? search_pair(!extra, trial->n, pair)
                    : mpz_gcd_ui(NULL, trial->n, abs_64(pair->b)) == 1
                        ? mpz_si_kronecker(discriminant_of(*pair), trial->n)
                        : 0;
    bool needs_u = test != TEST_LUCAS_V && test != TEST_ALMOST_EXTRA_STRONG_LUCAS;
    return trial->symbol && (!needs_u || lucas_may_vanish(*pair, trial->n, trial->symbol));
}

static bool passes_lucas(enum probable_test test, const struct lucas_trial *trial)
{
    struct lucas_facts facts = trial->facts;
    switch (test) {
    case TEST_STRONG_LUCAS:
    case TEST_BPSW:
        return facts.strong;
    case TEST_EXTRA_STRONG_LUCAS:
        return facts.extra_strong;
    case TEST_ALMOST_EXTRA_STRONG_LUCAS:
        return facts.almost_extra_strong;
    case TEST_LUCAS_V:
        return facts.v_twice_b;
    case TEST_FROBENIUS:
        return facts.u_zero && (trial->symbol < 0 ? facts.v_twice_b : facts.v_two);
    default:
        return facts.u_zero;
    }
}

/* The sign that base^((n - 1)/2^halvings) is modulo n, or 0 if it is neither 1 nor -1. */
static int32_t sign_of_power(struct tester *tester, uint64_t base, uint32_t halvings, const mpz_t n)
{
    mpz_sub_ui(tester->index, n, 1);
    mpz_tdiv_q_2exp(tester->index, tester->index, halvings);
    power_mpz(tester->power, base, tester->index, n);
    if (mpz_cmp_ui(tester->power, 1) == 0)
        return 1;
    mpz_add_ui(tester->power, tester->power, 1);
    return -(mpz_cmp(tester->power, n) == 0);
}

static bool passes_base(struct tester *tester, enum probable_test test, uint64_t base,
                        const mpz_t n)
{
    if (test == TEST_STRONG)
        return strong_test(n, base);
    int32_t sign = sign_of_power(tester, base, test != TEST_FERMAT, n);
    return sign &&
           (test == TEST_EULER || sign == (test == TEST_FERMAT ? 1 : mpz_ui_kronecker(base, n)));
}

static bool passes_bases(struct tester *tester, const struct test_set *set, enum probable_test test,
                         const mpz_t n)
{
    for (size_t i = 0; i < test_base_count(set); i++)
        if (!passes_base(tester, test, test_base(set, i), n) || (i && must_stop()))
            return false;
    return true;
}

/* Keeps those of at most TRIED_AT_ONCE records that pass the test, and returns how many. */
static size_t keep_passing(struct tester *tester, const struct test_set *set,
                           enum probable_test test, const struct big_record **records, size_t count)
{
    struct lucas_trial trials[TRIED_AT_ONCE];
    struct lucas_pair pair = PAIRED_TESTS >> test & 1 ? set->pair : (struct lucas_pair){0};
    bool based = BASED_TESTS >> test & 1;
    size_t left = 0, kept = 0;
    for (size_t i = 0; i < count; i++) {
        mpz_srcptr n = records[i]->n;
        trials[left] = (struct lucas_trial){.pair = pair, .n = n};
        if ((mpz_odd_p(n) || test == TEST_FERMAT) && (test != TEST_BPSW || strong_test(n, 2)) &&
            (based ? passes_bases(tester, set, test, n) : set_up_trial(test, &trials[left])))
            records[left++] = records[i];
    }
    if (based)
        return left;
    lucas_examine(trials, left, test != TEST_LUCAS_V && test != TEST_FROBENIUS);
    for (size_t i = 0; i < left; i++)
        if (passes_lucas(test, &trials[i]))
            records[kept++] = records[i];
    return kept;
}

/* A record with two factors is composite. A bare number must be shown to be. */
static enum primality primality_of(const struct big_record *record)
{
    return record->count > 1 || record->hints ? NOT_PRIME : primality_mpz(record->n);
}

bool is_composite(const struct big_record *record)
{
    return mpz_cmp_ui(record->n, 4) >= 0 && primality_of(record) == NOT_PRIME;
}

static enum test_outcome outcome_of_passing(const struct big_record *record)
{
    enum primality primality = primality_of(record);
    return primality == NOT_PRIME        ? OUTCOME_FOOLS
           : primality == PROBABLE_PRIME ? OUTCOME_PROBABLE_PRIME
                                         : OUTCOME_NONE;
}

/* The tests to a base are the quickest, so they go first. */
void try_tests(struct tester *tester, const struct test_set *set, const struct big_record *records,
               size_t count, enum test_outcome *outcomes)
{
    REQUIRE(count <= TRIED_AT_ONCE);
    const struct big_record *passing[TRIED_AT_ONCE];
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
        outcomes[i] = OUTCOME_NONE;
        if (mpz_cmp_ui(records[i].n, 4) >= 0)
            passing[left++] = &records[i];
    }
    uint32_t turns[] = {set->tests & BASED_TESTS, set->tests & ~BASED_TESTS};
    for (size_t turn = 0; turn < LENGTH_OF(turns); turn++)
        for (uint32_t tests = turns[turn]; tests; tests &= tests - 1)
            left =
                keep_passing(tester, set, (enum probable_test)__builtin_ctz(tests), passing, left);
    for (size_t i = 0; i < left; i++)
        outcomes[passing[i] - records] = outcome_of_passing(passing[i]);
}

uint32_t tests_passed(struct tester *tester, const struct test_set *set,
                      const struct big_record *record, uint32_t passed)
{
    for (enum probable_test test = 0; test < TESTS; test++)
        if (!(passed >> test & 1) && keep_passing(tester, set, test, &record, 1))
            passed |= UINT32_C(1) << test;
    return passed;
}

uint64_t least_witness(const mpz_t n)
{
    uint64_t base = 2;
    while (mpz_odd_p(n) && (!is_prime_64(base) || strong_test(n, base)) && !must_stop())
        base++;
    return base;
}
