/* Seeded unit tests. `run NAME` runs one, and a failed CHECK ends it. */
#ifndef ALPSP_TESTS_UNIT_H
#define ALPSP_TESTS_UNIT_H

#include "search/kernels/kernels.h"

#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))
_Noreturn void check_failed(const char *file, int line, const char *condition);

uint64_t random_word(void);
uint64_t random_below(uint64_t limit);

/* Up to `bits` bits, with every length as likely, and often next to a power of two. */
uint128_t random_edgy(uint32_t bits);

#define MOST_TEST_DIGITS 100

struct product product_of(const mpz_t value, double digits[MOST_TEST_DIGITS]);

/* The vector path under test. Kernel tests run once for each that the processor has. */
extern const struct kernels *kernels;

/* clang-format off */
#define ARITH_TESTS(X) \
    X(roots) X(modular) X(symbols) X(primality) X(factoring) X(lucas) X(lucas_terms) X(numbers) \
    X(properties) X(sorting) X(quota) X(scopes) X(logarithms) X(flips) X(planted_flips) X(splits) \
    X(slices) X(orders) X(two_tests) X(planted_orders) X(progressions) X(elements)
#define KERNEL_TESTS(X) \
    X(branch) X(windowed) X(prune) X(divide) X(sift) X(screen) X(ladder) X(gcd_ladder) X(wide) \
    X(scan) X(thirds) X(quotients) X(walk) X(plans) X(many_primes) X(planted) X(sweep) \
    X(powers) X(strike) X(groups)
/* clang-format on */

#define DECLARE_TEST(name) void test_##name(void);
ARITH_TESTS(DECLARE_TEST)
KERNEL_TESTS(DECLARE_TEST)

#endif
