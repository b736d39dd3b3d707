/* What a family and some primality tests ask of the three primes of a number that is made to order.
 *
 * The primes are p = sign + h m, with one sign, one even h, and three odd multipliers m. Once their
 * product meets the criterion, the family and each test ask only about the power of 2 in h, and
 * about some Jacobi symbols modulo p. doc/algorithms.md says why. */
#ifndef ALPSP_SEARCH_CONSTRUCTION_DEMANDS_H
#define ALPSP_SEARCH_CONSTRUCTION_DEMANDS_H

#include "criterion/family.h"
#include "criterion/probable.h"

/* What a user may ask of n beside the tests; 0 where either is left open. */
struct wishes {
    uint32_t twos;     /* just that power of 2 divides n - sign */
    int32_t selfridge; /* Selfridge's search ends at this D, which is one where it can */
};

#define MOST_SELFRIDGE 10000

/* (number|p) must be the same at the three primes. */
struct condition {
    uint64_t number, largest; /* it is squarefree, and has that largest prime */
    int32_t symbol;           /* the one that it must be; or 0 if either will do */
    int32_t sure; /* the one with which a strong test is sure to pass; or 0 if either will do */
};

/* An odd prime of some condition. */
struct ruling_prime {
    uint64_t value;
    int32_t symbol; /* (value|p) is made to be this; or 0 if either will do */
    bool free;      /* no discriminant has it, so a strong test may choose that symbol */
};

struct demands {
    struct family family;
    const struct test_set *tests;
    struct wishes wishes;
    int32_t sign;
    uint32_t twos;                /* just that power of 2 divides h */
    bool even;                    /* 2 divides the number of some condition */
    size_t chances;               /* strong tests that are not sure to pass */
    struct condition *conditions; /* by their largest prime */
    struct ruling_prime *primes;  /* ascending */
    size_t condition_count, condition_capacity, prime_count, prime_capacity;
};

enum obstacle {
    NO_OBSTACLE,
    OBSTACLE_METHOD, /* no way is known to fool one of the tests */
    OBSTACLE_TESTS,  /* one test needs the sign +1, and another -1 */
    OBSTACLE_FAMILY, /* no prime has the sign that the tests need */
    OBSTACLE_WISHES, /* some have, but none meets the wishes too */
    OBSTACLE_CHANCE, /* too many bases are left to chance */
    OBSTACLE_MEMORY,
};

/* Each base that is left to chance makes a number up to 2^BITS_PER_CHANCE times as rare. */
#define BITS_PER_CHANCE 3
#define MOST_CHANCES 4

#define UNFOOLED_TESTS (1U << TEST_BPSW | 1U << TEST_LUCAS_V)

/* Those of the tests that need primes of that sign. */
uint32_t tests_needing(const struct test_set *tests, int32_t sign);

/* (-1|p), which follows from p mod 4. */
static inline int32_t symbol_of_minus_one(const struct demands *demands)
{
    return demands->twos == 1 ? -demands->sign : demands->sign;
}

/* (q|p) (p|q), for an odd q. */
static inline int32_t reciprocity(const struct demands *demands, uint64_t q)
{
    return q % 4 == 3 ? symbol_of_minus_one(demands) : 1;
}

/* The tests must outlast the demands, which must be freed even after an obstacle. */
enum obstacle demands_init(struct demands *demands, struct family family,
                           const struct test_set *tests, struct wishes wishes);
void demands_free(struct demands *demands);

#endif
