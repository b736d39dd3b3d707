/* Times each kernel of the best vector path against the processor's own rate of multiply-adds.
 * A slot is the time of one lane of one vector instruction at that rate. The counts of multiplies
 * are read off the inner loops. */
#include "arith/prime.h"
#include "run/system.h"
#include "search/group.h"
#include "search/prime_table.h"

#include <stdio.h>
#include <string.h>

#define SECONDS 0.3
#define FIRST_PRIME 20000

static const struct kernels *kernels;
static struct prime_set signs;
static struct prime_table table;
static struct node_group group;
static struct pair_queue pairs, unjoined;

/* Each of these does some work, and returns how many items that was. */

#ifdef __x86_64__
#define TEN_TIMES(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9)
#define FMA_512(i) "vfmadd213pd %%zmm15, %%zmm15, %%zmm" #i "\n"
#define FMA_256(i) "vfmadd213pd %%ymm15, %%ymm15, %%ymm" #i "\n"
#define CLOBBER(i) "xmm" #i,

static double multiply_adds(void)
{
    bool wide = kernels == &kernels_avx512;
    __asm__ volatile("vzeroall" ::
                         : TEN_TIMES(CLOBBER) "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15");
    for (uint32_t i = 0; wide && i < 10000; i++)
        __asm__ volatile(TEN_TIMES(FMA_512)::: TEN_TIMES(CLOBBER) "xmm15");
    for (uint32_t i = 0; !wide && i < 10000; i++)
        __asm__ volatile(TEN_TIMES(FMA_256)::: TEN_TIMES(CLOBBER) "xmm15");
    __asm__ volatile("vzeroupper");
    return 100000.0 * (wide ? 8 : 4);
}
#else
static double multiply_adds(void)
{
    return 0;
}
#endif

static double branch_from(uint32_t first)
{
    for (uint32_t i = 0; i < 8; i++) {
        pairs.count = 0;
        kernels->branch(&group, table.halves, first + i * SLICE_PRIMES, SLICE_PRIMES, &pairs);
    }
    return 8 * GROUP_NODES * SLICE_PRIMES;
}

static double branch_large(void)
{
    return branch_from(FIRST_PRIME);
}

static double branch_small(void)
{
    return branch_from(300);
}

static double join(void)
{
    size_t size = unjoined.count * sizeof(double);
    pairs.count = unjoined.count;
    memcpy(pairs.lambda, unjoined.lambda, size);
    memcpy(pairs.residue, unjoined.residue, size);
    memcpy(pairs.limit, unjoined.limit, size);
    kernels->join(&pairs);
    return (double)unjoined.count;
}

static double sift(void)
{
    static struct term_list terms;
    static struct sign_table no_symbols;
    double digits[64];
    for (size_t i = 0; i < LENGTH_OF(digits); i++)
        digits[i] = 0x1p48 + (double)i;
    struct sieve sieve = {.signs = &no_symbols, .product = {digits, LENGTH_OF(digits)}};
    kernels->sift(&sieve, &(struct progression){.first = 1e9 + 1, .step = 2e6, .count = 1024}, 1,
                  &terms);
    return 1024 * 64;
}

static double ladder(void)
{
    static struct ladder_queue queue;
    uint32_t passed[LADDER_CAPACITY];
    for (uint32_t i = 0; i < LADDER_CAPACITY; i++) {
        queue.modulus[i] = 1e12 + 2 * i + 1;
        queue.low[i] = 0x9e3779b97f4a7c16 + i * UINT64_C(2);
    }
    kernels->ladder((struct ladder){LADDER_LUCAS, lucas_first(5)}, &queue, LADDER_CAPACITY, passed);
    return LADDER_CAPACITY * 64;
}

static void ignore_hit(void *context, int64_t multiplier, int64_t order)
{
    (void)context, (void)multiplier, (void)order;
}

static double walk(void)
{
    struct walk walk = {.preproduct = 6000893,
                        .lambda = 6000894,
                        .least_order = 1000,
                        .order_scale = 1e30,
                        .both_ends = true,
                        .hit = ignore_hit};
    return (double)kernels->walk(&walk, 10000, 10256);
}

static void ignore_root(void *context, uint32_t lane, uint32_t place, uint32_t side, int64_t order)
{
    (void)context, (void)lane, (void)place, (void)side, (void)order;
}

static double scan(void)
{
    static const uint64_t classes[SIDES] = {1};
    struct multiplier_scan scan = {table.halves + 70000, SCAN_PRIMES, 8, 1000, {1, 1, 1},
                                   .hit = ignore_root};
    for (uint32_t i = 0; i < scan.count; i++) {
        scan.ranges[i].high = 1e10;
        scan.ranges[i].classes = classes;
    }
    return (double)kernels->scan(&scan);
}

static double nanoseconds(double (*work)(void))
{
    double start = thread_cpu_seconds(), items = 0;
    while (thread_cpu_seconds() < start + SECONDS)
        for (uint32_t i = 0; i < 16; i++)
            items += work();
    return (thread_cpu_seconds() - start) * 1e9 / items;
}

static void report(const char *name, double (*work)(void), double multiplies)
{
    double slot = nanoseconds(multiply_adds), time = nanoseconds(work);
    printf("%-34s %9.3f %9.1f", name, time, time / slot);
    if (multiplies > 0)
        printf(" %10.0f %9.0f%%", multiplies, 100 * multiplies * slot / time);
    putchar('\n');
}

/* Roots from 10^8, whose progressions have `terms` terms. */
static void plant(double terms)
{
    uint64_t root = 100000000;
    for (group.count = 0; group.count < GROUP_NODES; group.count++) {
        while (!is_prime_64(++root))
            ;
        group_set(&group, group.count, root, (double)root - 1, 1, terms * (double)root / 2, 0,
                  table.count, 1);
    }
}

int main(void)
{
    kernels = kernels_best();
    prime_set_init(&signs, LUCAS_FAMILY(5));
    if (kernels == &kernels_portable || !prime_table_extend(&table, &signs, 1000000)) {
        puts("the kernels are timed only with AVX2 or AVX-512");
        return 0;
    }
    printf("%-34s %9s %9s %10s %10s\n", "kernel, per item", "ns", "slots", "multiplies", "of peak");
    plant(100);
    report("branch, a pair; large primes", branch_large, 11);
    report("branch, a pair; small primes", branch_small, 15);
    plant(1e14);
    kernels->branch(&group, table.halves, FIRST_PRIME, SLICE_PRIMES, &unjoined);
    pairs = unjoined;
    report("join, a pair", join, 70);
    report("sift, a digit of a product", sift, 3);
    report("ladder, a bit", ladder, 8);
    report("scan, a step", scan, 0);
    report("walk, a divisor", walk, 8);
    return 0;
}
