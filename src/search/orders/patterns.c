#include "search/orders/patterns.h"

#include "arith/factor.h"
#include "arith/modular.h"
#include "arith/prime.h"

#include <stdlib.h>
#include <string.h>

/* Eight periods of the bits fill one period of the bytes, which then repeats. */
static void fill_pattern(struct pattern *pattern, uint8_t *kinds)
{
    uint32_t p = pattern->prime;
    memset(kinds, NONRESIDUE, p);
    for (uint32_t x = 0, square = 0; x <= p / 2; square += 2 * x++ + 1)
        kinds[square -= square >= p ? p : 0] = x ? RESIDUE : NOT_ZERO;
    for (uint32_t bit = 0, x = 0; bit < 8 * p; bit++, x = x + 1 == p ? 0 : x + 1)
        pattern->bits[kinds[x]][bit / 8] |= (uint8_t)((x != 0) << bit % 8);
    for (uint32_t byte = 0; byte < p + PATTERN_TAIL; byte++) {
        for (uint32_t kind = RESIDUE; kind <= NONRESIDUE && byte >= p; kind++)
            pattern->bits[kind][byte] = pattern->bits[kind][byte - p];
        pattern->bits[NOT_ZERO][byte] =
            pattern->bits[RESIDUE][byte] | pattern->bits[NONRESIDUE][byte];
    }
    for (uint32_t s = 1; pattern->eighths && s < p; s++)
        pattern->eighths[s] = (uint16_t)inverse_64(8 * (uint64_t)s, p);
}

static bool add_pattern(struct patterns *patterns, uint32_t p)
{
    struct pattern *pattern = &patterns->patterns[patterns->count++];
    size_t size = (size_t)p + PATTERN_TAIL;
    uint8_t *bits = calloc(3 * size + p, 1);
    *pattern = (struct pattern){p,
                                (uint32_t)((UINT64_MAX % p + 1) % p),
                                PATTERN_TAIL % p,
                                1.0 / p,
                                UINT64_MAX / p,
                                {bits},
                                NULL};
    if (!bits ||
        (p <= LAST_SMALL_PRIME && !(pattern->eighths = calloc(p, sizeof *pattern->eighths))))
        return false;
    pattern->bits[RESIDUE] = bits + size;
    pattern->bits[NONRESIDUE] = bits + 2 * size;
    fill_pattern(pattern, bits + 3 * size);
    return true;
}

/* (-1|n) is -1 for n = 3 or 7 modulo 8, and so is the sign of reciprocity for a prime that is 3
 * modulo 4. (2|n) is -1 for n = 3 or 5. */
static bool add_symbol(struct patterns *patterns, uint32_t symbol, uint64_t size, bool negative)
{
    struct factors factors = {0};
    uint128_t primes = 0;
    bool by_two = false;
    factor_64(&factors, size);
    for (uint32_t i = 0; i < factors.count; i++) {
        uint64_t p = factors.primes[i];
        by_two |= p == 2 && factors.exponents[i] % 2;
        if (p == 2 || factors.exponents[i] % 2 == 0)
            continue;
        uint32_t at = 0;
        while (at < patterns->count && patterns->patterns[at].prime != p)
            at++;
        if (p >= PATTERN_PRIME_LIMIT || at == LENGTH_OF(patterns->patterns))
            return true;
        if (at == patterns->count && !add_pattern(patterns, (uint32_t)p))
            return false;
        primes |= (uint128_t)1 << at;
        negative ^= p % 4 == 3;
    }
    uint64_t bit = UINT64_C(1) << symbol;
    patterns->usable |= bit;
    patterns->single |= primes >> SMALL_PRIMES_USED || primes & (primes - 1) ? 0 : bit;
    patterns->bare |= primes ? 0 : bit;
    patterns->primes[symbol] = primes;
    patterns->twisted[1] |= negative != by_two ? bit : 0;
    patterns->twisted[2] |= by_two ? bit : 0;
    patterns->twisted[3] |= negative ? bit : 0;
    return true;
}

bool patterns_init(struct patterns *patterns, const struct description *description)
{
    bool good = true;
    for (uint32_t p = 3; good && p <= LAST_SMALL_PRIME; p += 2)
        good = !is_prime_64(p) || add_pattern(patterns, p);
    for (uint32_t i = 0; good && i < description->base_count; i++)
        good = !(description->strong_bases >> i & 1) ||
               add_symbol(patterns, i, description->bases[i], false);
    for (uint32_t i = 0; good && i < level_count(description); i++) {
        int64_t number = description->levels[i].number;
        good = add_symbol(patterns, FIRST_LEVEL + i, abs_64(number), number < 0);
    }
    return good;
}

void patterns_free(struct patterns *patterns)
{
    for (uint32_t i = 0; i < patterns->count; i++) {
        free(patterns->patterns[i].bits[NOT_ZERO]);
        free(patterns->patterns[i].eighths);
    }
}

uint64_t small_primes_to(const struct patterns *patterns, uint64_t x)
{
    if (x >= LAST_SMALL_PRIME)
        return UINT64_MAX;
    uint32_t count = 0;
    while (patterns->patterns[count].prime <= x)
        count++;
    return (UINT64_C(1) << count) - 1;
}
