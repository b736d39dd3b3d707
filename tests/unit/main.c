#include "unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const struct kernels *kernels;

void check_failed(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: failed: %s (%s)\n", file, line, condition,
            kernels ? kernels->name : "");
    abort();
}

/* SplitMix64, from a fixed seed. */
uint64_t random_word(void)
{
    static uint64_t state = 20230630;
    uint64_t z = state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

uint64_t random_below(uint64_t limit)
{
    return random_word() % limit;
}

uint128_t random_edgy(uint32_t bits)
{
    uint32_t length = random_below(3) ? 1 + (uint32_t)random_below(bits) : bits;
    uint128_t all = ~(uint128_t)0 >> (128 - length), high = random_word();
    if (random_below(3))
        return (high << 64 | random_word()) & all;
    return (random_below(2) ? all - random_below(4) : all / 2 + random_below(4)) & all;
}

struct product product_of(const mpz_t value, double digits[MOST_TEST_DIGITS])
{
    uint64_t limbs[MOST_TEST_DIGITS];
    size_t count;
    CHECK(mpz_sizeinbase(value, 2) <= (size_t)MOST_TEST_DIGITS * DIGIT_BITS);
    mpz_export(limbs, &count, 1, sizeof *limbs, 0, 64 - DIGIT_BITS, value);
    for (size_t i = 0; i < count; i++)
        digits[i] = (double)limbs[i];
    return (struct product){digits, (uint32_t)count};
}

static void on_each_path(void (*test)(void))
{
    static const char *const names[] = {"portable", "avx2", "avx512"};
    for (size_t i = 0; i < LENGTH_OF(names); i++)
        if ((kernels = kernels_named(names[i])))
            test();
}

#define PLAIN_ENTRY(name) {#name, test_##name, false},
#define KERNEL_ENTRY(name) {#name, test_##name, true},

struct test {
    const char *name;
    void (*run)(void);
    bool of_kernel;
};

static void run_test(void *argument)
{
    const struct test *test = argument;
    if (test->of_kernel)
        on_each_path(test->run);
    else
        test->run();
}

int main(int argc, char **argv)
{
    struct guard guard = {.poll = NULL};
    struct test tests[] = {ARITH_TESTS(PLAIN_ENTRY) KERNEL_TESTS(KERNEL_ENTRY)};
    for (size_t i = 0; argc == 2 && i < LENGTH_OF(tests); i++) {
        if (strcmp(argv[1], tests[i].name) != 0)
            continue;
        if (!guard_run(&guard, run_test, &tests[i]))
            check_failed(__FILE__, __LINE__, guard.reason);
        return 0;
    }
    fprintf(stderr, "usage: run NAME, with a name from unit.h\n");
    return 2;
}
