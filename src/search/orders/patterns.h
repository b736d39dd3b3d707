/* The patterns of bits that sieve a progression: by a small prime, and by a Jacobi symbol.
 *
 * Along n = s (t + u), both whether l divides n and the symbol (n|l) have the period l in t. The
 * step s changes only the sign of the symbol, and u only the phase. So one pattern of each kind
 * serves every progression. By reciprocity, (a|n) is the product of (n|l) over the odd primes of a,
 * times a sign that n mod 8 decides. */
#ifndef ALPSP_SEARCH_ORDERS_PATTERNS_H
#define ALPSP_SEARCH_ORDERS_PATTERNS_H

#include "search/orders/description.h"

/* The first so many odd primes have patterns, and each has a bit in a word. */
#define SMALL_PRIMES_USED 64
#define LAST_SMALL_PRIME 313

/* So have so many larger ones, from the bases or the discriminant, if they are below the limit. */
#define MORE_PRIMES 32
#define PATTERN_PRIME_LIMIT (1 << 20)

/* A symbol has a number: that of its base, or FIRST_LEVEL plus that of its level. */
#define FIRST_LEVEL USED_BASES
_Static_assert(FIRST_LEVEL + LEVELS <= 64, "each symbol has a bit in a word");

enum pattern_kind { NOT_ZERO, RESIDUE, NONRESIDUE };

struct pattern {
    uint32_t prime;
    uint32_t wrap;       /* 2^64 modulo the prime */
    uint32_t move;       /* PATTERN_TAIL modulo the prime */
    double share;        /* 1/prime */
    uint64_t reciprocal; /* (2^64 - 1)/prime */
    uint8_t *bits[3];    /* by kind */
    uint16_t *eighths;   /* 1/8s for each s, if the prime is a small one */
};

struct patterns {
    struct pattern patterns[SMALL_PRIMES_USED + MORE_PRIMES];
    uint32_t count;
    uint64_t usable;      /* the symbols all of whose primes have patterns */
    uint64_t single;      /* those with at most one odd prime, which is a small one */
    uint64_t bare;        /* those with none, which n mod 8 decides */
    uint128_t primes[64]; /* by symbol: the patterns of its odd primes */
    uint64_t twisted[4];  /* by (n mod 8)/2: the symbols whose sign is then -1 */
};

/* It must be all zeros, and must be freed even if memory runs out, when this returns false. */
bool patterns_init(struct patterns *patterns, const struct description *description);
void patterns_free(struct patterns *patterns);

/* x modulo the prime, for x < 2^96. */
static inline uint32_t pattern_residue(const struct pattern *pattern, uint128_t x)
{
    uint64_t low = (uint64_t)x,
             rest = low - (uint64_t)((uint128_t)low * pattern->reciprocal >> 64) * pattern->prime;
    if (x >> 64) {
        low = rest + (uint64_t)(x >> 64) * pattern->wrap;
        rest = low - (uint64_t)((uint128_t)low * pattern->reciprocal >> 64) * pattern->prime;
    }
    return (uint32_t)(rest >= pattern->prime ? rest - pattern->prime : rest);
}

static inline bool is_nonresidue(const struct pattern *pattern, uint32_t x)
{
    return pattern->bits[NONRESIDUE][x / 8] >> x % 8 & 1;
}

/* The small primes up to x. */
uint64_t small_primes_to(const struct patterns *patterns, uint64_t x);

#endif
