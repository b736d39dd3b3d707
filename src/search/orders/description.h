/* What some primality tests ask of the primes of n. This is all that the search by orders knows of
 * a test; doc/algorithms.md explains the method and its words.
 *
 * - The order of each base, modulo each prime, divides n - 1.
 * - The rank of each prime in one sequence divides n - (D|n). That sequence is fixed, or else is
 * the one at the first level of a search whose symbol is -1.
 * - In a strong test, those orders or ranks all have the same power of 2.
 *
 * Each is necessary, so any may be left out. What is left out is up to the final test of a number.
 */
#ifndef ALPSP_SEARCH_ORDERS_DESCRIPTION_H
#define ALPSP_SEARCH_ORDERS_DESCRIPTION_H

#include "search/kernels/kernels.h"
#include "search/search.h"

#define USED_BASES 16 /* the search uses at most so many */
#define LEVELS 48     /* and follows a search for a sequence through so many symbols */

enum sequence_kind {
    NO_SEQUENCE,
    FIXED_SEQUENCE,
    SELFRIDGE_SEARCH, /* D = 5, -7, 9, ... */
    BAILLIE_SEARCH,   /* B = 1, and A = 3, 4, 5, ... */
};

/* A place where a search for a sequence may end. It passes the others, as their symbols follow from
 * those before. */
struct level {
    struct lucas_pair pair;
    int64_t number;  /* once the levels before have the symbol 1, its symbol is (number|n) */
    uint64_t passed; /* the search has met each prime up to this but 3, so none divides n */
    bool passed_three;
};

struct description {
    /* Ascending. No power of the first is a power of another, nor of a fixed sequence. */
    uint64_t bases[USED_BASES];
    uint32_t base_count;
    uint32_t strong_bases; /* a bit for each */
    enum sequence_kind sequence;
    /* (D|n) is one of these two: always -1 in a search, and 0 without a sequence. */
    int32_t least_symbol, most_symbol;
    bool strong_sequence;
    bool any_square; /* the test asks only about V, so the sequence lets any prime repeat */
    bool even;       /* n may be */
    struct level levels[LEVELS]; /* a fixed sequence is the first */
};

/* Whether the tests give the search a base or a sequence. It needs one. */
bool tests_bound_orders(const struct test_filter *tests);

void describe_tests(struct description *description, const struct search_params *params);

static inline bool searches_sequence(const struct description *description)
{
    return description->sequence > FIXED_SEQUENCE;
}

static inline uint32_t level_count(const struct description *description)
{
    return searches_sequence(description) ? LEVELS : description->sequence == FIXED_SEQUENCE;
}

/* Whether a prime must divide two unrelated terms, whose gcd is then small. */
static inline bool has_two_tests(const struct description *description)
{
    return description->base_count + (description->sequence != NO_SEQUENCE) > 1;
}

/* Whether an order divides n - 1 and a rank n + 1, so that they share at most a 2. */
static inline bool has_opposed_tests(const struct description *description)
{
    return description->base_count && description->most_symbol < 0;
}

/* Whether a search comes to that level for an n with this prime. It ends at the symbol 0. */
static inline bool reaches_level(const struct level *level, uint64_t p)
{
    return p == 3 ? !level->passed_three : p > level->passed;
}

/* The level whose D is that prime with its sign, or whose A is 2 less than it. */
struct level level_of_prime(enum sequence_kind search, uint64_t prime);

/* How many levels have the symbol 1 before one has not; at most LEVELS. Needs an odd n. */
uint32_t levels_passed(const struct description *description, uint128_t n);

#endif
