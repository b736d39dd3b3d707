/* A plain search in GMP: `subsets D B TOP` prints, unsorted, every absolute Lucas pseudoprime below
 * B whose primes are at most TOP, by trying every admissible set of them. D = 0 stands for the
 * Lucas-Carmichael numbers. */
#include <stdio.h>

#include <gmp.h>
#include <inttypes.h>
#include <stdlib.h>

#define MOST 64

static struct {
    int64_t d;
    mpz_t bound, scratch, product[MOST], lambda[MOST];
    uint64_t primes[MOST], orders[MOST], chosen[MOST], count;
    uint64_t conflicts[MOST]; /* bit j: whether prime j divides this order */
} search;

static void report(uint64_t depth)
{
    gmp_printf("%Zd", search.product[depth]);
    for (uint64_t i = 0; i < depth; i++)
        printf(" %" PRIu64, search.chosen[i]);
    printf("\n");
}

static void extend(uint64_t depth, uint64_t first, uint64_t set, int64_t symbol)
{
    (symbol > 0 && search.d ? mpz_sub_ui : mpz_add_ui)(search.scratch, search.product[depth], 1);
    if (depth >= 2 && mpz_divisible_p(search.scratch, search.lambda[depth]))
        report(depth);
    for (uint64_t i = first; i < search.count; i++) {
        mpz_mul_ui(search.product[depth + 1], search.product[depth], search.primes[i]);
        if (mpz_cmp(search.product[depth + 1], search.bound) >= 0)
            return;
        if (set & search.conflicts[i])
            continue;
        mpz_lcm_ui(search.lambda[depth + 1], search.lambda[depth], search.orders[i]);
        search.chosen[depth] = search.primes[i];
        extend(depth + 1, i + 1, set | UINT64_C(1) << i,
               search.orders[i] < search.primes[i] ? symbol : -symbol);
    }
}

int main(int argc, char **argv)
{
    if (argc != 4 || mpz_init_set_str(search.bound, argv[2], 10) != 0)
        return 2;
    search.d = strtoll(argv[1], NULL, 10);
    mpz_init_set_ui(search.scratch, 3);
    for (; mpz_cmp_ui(search.scratch, strtoull(argv[3], NULL, 10)) <= 0;
         mpz_nextprime(search.scratch, search.scratch)) {
        int64_t symbol = search.d ? mpz_si_kronecker(search.d, search.scratch) : -1;
        if (search.count == MOST - 1)
            return 2;
        search.primes[search.count] = mpz_get_ui(search.scratch);
        search.orders[search.count] = (uint64_t)(mpz_get_si(search.scratch) - symbol);
        search.count += symbol != 0;
    }
    for (size_t i = 0; i < MOST; i++) {
        for (size_t j = 0; j < search.count; j++)
            search.conflicts[i] |= (uint64_t)(search.orders[i] % search.primes[j] == 0) << j;
        mpz_init_set_ui(search.product[i], 1);
        mpz_init_set_ui(search.lambda[i], 1);
    }
    extend(0, 0, 0, 1);
    return 0;
}
