/* What a family and some primality tests ask of the three primes of a number that is made to order.
 *
 * The primes are p = sign + h m, with one sign, one even h, and three odd multipliers m. Once their
 * product meets the criterion, the family and each test ask only about the power of 2 in h, and
 * about some Jacobi symbols modulo p. doc/algorithms.md says why. */
#ifndef ALPSP_SEARCH_CONSTRUCTION_DEMANDS_H
#define ALPSP_SEARCH_CONSTRUCTION_DEMANDS_H

#include "criterion/family.h"
#include "criterion/probable.h"

/* (number|p) must be the same at the three primes. */
struct condition {
    uint64_t number, largest; /* it is squarefree, and has that largest prime */
    int32_t symbol;           /* the one that it must be; or 0 if either will do */
};

/* An odd prime of some condition. */
struct ruling_prime {
    uint64_t value;
    bool nonresidue; /* it is to be no square modulo p */
};

struct demands {
    struct family family;
    const struct test_set *tests;
    int32_t sign;
    uint32_t twos;  /* just that power of 2 divides h */
    bool even;      /* 2 divides the number of some condition */
    size_t chances; /* bases that are squares modulo p, where that leaves them to chance */
    struct condition *conditions; /* by their largest prime */
    struct ruling_prime *primes;  /* ascending */
    size_t condition_count, condition_capacity, prime_count, prime_capacity;
};

enum obstacle {
    NO_OBSTACLE,
    OBSTACLE_METHOD, /* no way is known to fool one of the tests */
    OBSTACLE_TESTS,  /* one test needs the sign +1, and another -1 */
    OBSTACLE_FAMILY, /* no prime has the sign that the tests need */
    OBSTACLE_CHANCE, /* too many bases are left to chance */
    OBSTACLE_MEMORY,
};

/* Each base that is left to chance makes a number four times as rare. */
#define MOST_CHANCES 4

#define UNFOOLED_TESTS (1U << TEST_BPSW | 1U << TEST_LUCAS_V)

/* Those of the tests that need primes of that sign. */
uint32_t tests_needing(const struct test_set *tests, int32_t sign);

/* The tests must outlast the demands, which must be freed even after an obstacle. */
enum obstacle demands_init(struct demands *demands, struct family family,
                           const struct test_set *tests);
void demands_free(struct demands *demands);

#endif
