/* The probable-prime tests of alpsp-test(1), which states each one with its source. */
#ifndef ALPSP_CRITERION_PROBABLE_H
#define ALPSP_CRITERION_PROBABLE_H

#include "base/wide.h"

/* In the order of TEST_CHOICES. */
enum probable_test {
    TEST_LUCAS,
    TEST_STRONG_LUCAS,
    TEST_LUCAS_V,
    TEST_EXTRA_STRONG_LUCAS,
    TEST_FIBONACCI,
    TEST_FROBENIUS,
    TEST_FERMAT,
    TEST_STRONG,
    TEST_BPSW
};

#define TEST_CHOICES                                                                               \
    "lucas|strong-lucas|lucas-v|extra-strong-lucas|fibonacci|frobenius|fermat|strong|bpsw"

/* Room to work in, for one thread. */
struct tester {
    mpz_t index, u, v, power, scratch;
};

void tester_init(struct tester *tester);
void tester_clear(struct tester *tester);

/* Some tests, with what they need. */
struct test_set {
    uint32_t tests;        /* a bit for each */
    const uint64_t *bases; /* with none, the base is 2 */
    size_t base_count;
};

/* Whether n >= 2 passes every test of the set, to every base. The answer is the published one for a
 * composite n; a small prime that divides a parameter may fail. */
bool passes_tests(struct tester *tester, const struct test_set *set, const mpz_t n);

#endif
