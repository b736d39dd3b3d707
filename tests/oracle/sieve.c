/* The slow truth: `sieve D B` prints every absolute Lucas pseudoprime below B, by factoring every
 * odd n and applying Williams' criterion. It shares no code with the product, and takes its symbols
 * from Euler's criterion. D = 0 stands for the Lucas-Carmichael numbers. */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t legendre(int64_t d, int64_t p)
{
    int64_t result = 1, base = (d % p + p) % p;
    for (int64_t e = p / 2; e; e /= 2, base = base * base % p)
        if (e % 2)
            result = result * base % p;
    return result > 1 ? -1 : result;
}

/* Both tables are indexed by n/2. `least` is 0 for a prime. */
static void judge(uint32_t n, const uint16_t *least, const int8_t *symbols, int64_t d)
{
    uint32_t primes[32], count = 0;
    int64_t symbol = 1;
    for (uint32_t rest = n; rest > 1; rest /= primes[count++]) {
        primes[count] = least[rest / 2] ? least[rest / 2] : rest;
        if (count && primes[count] == primes[count - 1])
            return;
        symbol *= symbols[primes[count] / 2];
    }
    symbol = d ? symbol : -1;
    if (!symbol || count < 2)
        return;
    for (uint32_t i = 0; i < count; i++)
        if ((uint32_t)(n - symbol) % (uint32_t)((int64_t)primes[i] - symbols[primes[i] / 2]))
            return;
    printf("%" PRIu32, n);
    for (uint32_t i = 0; i < count; i++)
        printf(" %" PRIu32, primes[i]);
    printf("\n");
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    int64_t d = strtoll(argv[1], NULL, 10), bound = strtoll(argv[2], NULL, 10);
    if (bound < 1 || bound > INT32_MAX)
        return 2;
    uint16_t *least = calloc((size_t)bound / 2 + 1, sizeof *least);
    int8_t *symbols = calloc((size_t)bound / 2 + 1, sizeof *symbols);
    bool good = least && symbols;
    for (int64_t n = 3; good && n < bound; n += 2) {
        if (least[n / 2]) {
            judge((uint32_t)n, least, symbols, d);
            continue;
        }
        if (3 * n < bound)
            symbols[n / 2] = (int8_t)(d ? legendre(d, n) : -1);
        for (int64_t multiple = n * n; multiple < bound; multiple += 2 * n)
            if (!least[multiple / 2])
                least[multiple / 2] = (uint16_t)n;
    }
    free(least);
    free(symbols);
    return good ? 0 : 2;
}
