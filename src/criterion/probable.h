/* The probable-prime tests of alpsp-test(1), which states each one with its source. */
#ifndef ALPSP_CRITERION_PROBABLE_H
#define ALPSP_CRITERION_PROBABLE_H

#include "arith/lucas.h"
#include "criterion/big_record.h"

/* Each with its name. */
#define PROBABLE_TESTS(X)                                                                          \
    X(LUCAS, "lucas")                                                                              \
    X(STRONG_LUCAS, "strong-lucas")                                                                \
    X(EXTRA_STRONG_LUCAS, "extra-strong-lucas")                                                    \
    X(LUCAS_V, "lucas-v")                                                                          \
    X(FIBONACCI, "fibonacci")                                                                      \
    X(FROBENIUS, "frobenius")                                                                      \
    X(FERMAT, "fermat")                                                                            \
    X(STRONG, "strong")                                                                            \
    X(BPSW, "bpsw")                                                                                \
    X(EULER, "euler")                                                                              \
    X(EULER_JACOBI, "euler-jacobi")                                                                \
    X(ALMOST_EXTRA_STRONG_LUCAS, "almost-extra-strong-lucas")

#define TEST_NUMBER(NAME, name) TEST_##NAME,
enum probable_test { PROBABLE_TESTS(TEST_NUMBER) TESTS };

extern const char *const test_names[TESTS];

/* The names as "first|second". */
#define TEST_CHOICE(NAME, name) "|" name
#define TEST_CHOICES (&PROBABLE_TESTS(TEST_CHOICE)[1])

/* Those that take bases, and those that take the parameters of a sequence. */
#define BASED_TESTS                                                                                \
    (1U << TEST_FERMAT | 1U << TEST_STRONG | 1U << TEST_EULER | 1U << TEST_EULER_JACOBI)
#define PAIRED_TESTS (1U << TEST_LUCAS | 1U << TEST_STRONG_LUCAS | 1U << TEST_FROBENIUS)

/* Those that search for a sequence with Q = 1. */
#define EXTRA_STRONG_TESTS (1U << TEST_EXTRA_STRONG_LUCAS | 1U << TEST_ALMOST_EXTRA_STRONG_LUCAS)

/* Room to work in, for one thread. */
struct tester {
    mpz_t index, power;
};

void tester_init(struct tester *tester);
void tester_clear(struct tester *tester);

/* Some tests, with what they need. */
struct test_set {
    uint32_t tests;  /* a bit for each */
    uint64_t *bases; /* with none, the base is 2 */
    size_t base_count, base_capacity;
    struct lucas_pair pair; /* of PAIRED_TESTS; or (0, 0) for each test's own */
};

static inline size_t test_base_count(const struct test_set *set)
{
    return MAX_OF(set->base_count, 1);
}

static inline uint64_t test_base(const struct test_set *set, size_t place)
{
    return set->base_count ? set->bases[place] : 2;
}

enum test_outcome {
    OUTCOME_NONE,           /* n fails a test, or is not composite */
    OUTCOME_FOOLS,          /* it is composite, and passes every test to every base */
    OUTCOME_PROBABLE_PRIME, /* it passes, and is too large to be proved prime */
};

#define TRIED_AT_ONCE 512

/* Gives the outcome of each of at most TRIED_AT_ONCE records. */
void try_tests(struct tester *tester, const struct test_set *set, const struct big_record *records,
               size_t count, enum test_outcome *outcomes);

/* Whether n surely is; a probable prime is not. */
bool is_composite(const struct big_record *record);

/* For a composite: a bit for each test of all that it passes, given some that it is known to. */
uint32_t tests_passed(struct tester *tester, const struct test_set *set,
                      const struct big_record *record, uint32_t passed);

/* The least prime base to which a composite fails the strong test. */
uint64_t least_witness(const mpz_t n);

#endif
