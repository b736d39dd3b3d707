/* A plain search in GMP: `plain D K B` prints, unsorted, every absolute Lucas pseudoprime below B
 * with K primes. It takes the primes in ascending order until few cofactors are left, and divides.
 * D = 0 stands for the Lucas-Carmichael numbers. */
#include <stdio.h>

#include <gmp.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define MOST 64
#define SIEVED 20000000

static struct {
    int64_t d;
    uint32_t k, count, *primes;
    uint64_t chosen[MOST];
    double bound_size;
    mpz_t bound, n, last, rest, product[MOST], lambda[MOST];
} search;

static int64_t sign_of(const mpz_t m)
{
    return search.d ? mpz_si_kronecker(search.d, m) : -1;
}

/* Whether the order of p divides n less its sign. */
static int suits(uint64_t p)
{
    mpz_t prime;
    mpz_init_set_ui(prime, p);
    int64_t sign = sign_of(prime);
    mpz_clear(prime);
    uint64_t order = p - (uint64_t)sign;
    return sign &&
           (mpz_fdiv_ui(search.n, order) + order - (uint64_t)sign_of(search.n)) % order == 0;
}

/* Splits the cofactor into the primes that are missing, from the one at `first` up. */
static void try_cofactor(uint32_t depth, uint32_t first)
{
    mpz_set(search.rest, search.last);
    for (uint32_t i = first; depth + 1 < search.k; i++) {
        uint64_t p = search.primes[i];
        if (pow((double)p, search.k - depth) > mpz_get_d(search.rest) * 1.001)
            return;
        if (!mpz_divisible_ui_p(search.rest, p))
            continue;
        mpz_divexact_ui(search.rest, search.rest, p);
        search.chosen[depth++] = p;
    }
    if (mpz_cmp_ui(search.rest, search.chosen[depth - 1]) <= 0)
        return;
    if (!mpz_fits_ulong_p(search.rest))
        abort();
    search.chosen[depth] = mpz_get_ui(search.rest);
    for (uint32_t i = depth + 1; i--;)
        if (!suits(search.chosen[i]))
            return;
    if (!mpz_probab_prime_p(search.rest, 25))
        return;
    gmp_printf("%Zd", search.n);
    for (uint32_t i = 0; i <= depth; i++)
        printf(" %" PRIu64, search.chosen[i]);
    printf("\n");
}

/* n is 1 or -1 modulo lambda, which is above 2. */
static void finish(uint32_t depth, uint32_t first)
{
    for (int side = 0; side < 2; side++) {
        mpz_invert(search.last, search.product[depth], search.lambda[depth]);
        if (side)
            mpz_sub(search.last, search.lambda[depth], search.last);
        for (;; mpz_add(search.last, search.last, search.lambda[depth])) {
            mpz_mul(search.n, search.last, search.product[depth]);
            if (mpz_cmp(search.n, search.bound) >= 0)
                break;
            try_cofactor(depth, first);
        }
    }
}

static void extend(uint32_t depth, uint32_t first)
{
    double step = mpz_get_d(search.product[depth]) * mpz_get_d(search.lambda[depth]);
    if (depth + 1 == search.k || (depth > 1 && search.bound_size < 4 * step)) {
        finish(depth, first);
        return;
    }
    for (uint32_t i = first;; i++) {
        double least = mpz_get_d(search.product[depth]);
        if (i + search.k >= search.count)
            abort();
        for (uint32_t j = 0; j < search.k - depth; j++)
            least *= search.primes[i + j];
        if (least > search.bound_size * 1.001)
            return;
        uint64_t p = search.primes[i];
        mpz_set_ui(search.last, p);
        int64_t sign = sign_of(search.last);
        uint64_t order = p - (uint64_t)sign;
        if (!sign || mpz_gcd_ui(NULL, search.product[depth], order) > 1 ||
            mpz_divisible_ui_p(search.lambda[depth], p))
            continue;
        search.chosen[depth] = p;
        mpz_mul_ui(search.product[depth + 1], search.product[depth], p);
        mpz_lcm_ui(search.lambda[depth + 1], search.lambda[depth], order);
        extend(depth + 1, i + 1);
    }
}

static void list_primes(void)
{
    static char composite[SIEVED];
    static uint32_t primes[SIEVED / 10];
    for (uint64_t p = 3; p < SIEVED; p += 2) {
        if (composite[p])
            continue;
        primes[search.count++] = (uint32_t)p;
        for (uint64_t multiple = p * p; multiple < SIEVED; multiple += 2 * p)
            composite[multiple] = 1;
    }
    search.primes = primes;
}

int main(int argc, char **argv)
{
    if (argc != 4 || mpz_init_set_str(search.bound, argv[3], 10))
        return 2;
    search.d = strtoll(argv[1], NULL, 10);
    search.k = (uint32_t)strtoul(argv[2], NULL, 10);
    if (search.k < 4 || search.k >= MOST)
        return 2;
    search.bound_size = mpz_get_d(search.bound);
    mpz_inits(search.n, search.last, search.rest, NULL);
    for (uint32_t i = 0; i < MOST; i++) {
        mpz_init_set_ui(search.product[i], 1);
        mpz_init_set_ui(search.lambda[i], 1);
    }
    list_primes();
    extend(0, 0);
    return 0;
}
