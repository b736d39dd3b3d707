/* The orders of an element modulo many primes at once.
 *
 * Modulo p, a base lies in a group of p - 1 elements, and the quotient of a sequence's roots in one
 * of p - (D|p). Its order is that number, less each prime l that leaves the power at 1. A sieve
 * finds those l, and all the powers go through one kernel. */
#ifndef ALPSP_SEARCH_ORDERS_GROUPS_H
#define ALPSP_SEARCH_ORDERS_GROUPS_H

#include "search/kernels/kernels.h"
#include "search/prime_stream.h"

/* The distinct primes of the size of a group, ascending. */
struct group {
    uint32_t start, count; /* among the list's `divisors`; the count is 0 until they are known */
};

/* Ascending primes below 2^47. Starts as {0}, and may be used again. */
struct prime_list {
    uint64_t *primes;
    struct group *groups[2]; /* of p - 1, and of p + 1 */
    uint64_t *divisors;
    size_t count, divisor_count, capacities[4];
};

/* Some places in a list, ascending. */
struct places {
    const uint32_t *at;
    size_t count;
};

/* One thread's room to work in. Set the first two, and the pointers and capacities to 0. */
struct group_work {
    const struct kernels *kernels;
    const struct prime_list
        *sieving; /* has every prime to the square root of those that are listed */
    uint16_t *map;
    uint64_t *hits;
    uint32_t *lacking;
    struct group_tally *tallies;
    size_t capacities[4];
    uint32_t owners[POWER_CAPACITY], passed[POWER_CAPACITY];
    uint64_t divisors[POWER_CAPACITY];
    struct power_queue queue;
};

/* Replaces the list by at most so many more primes of the stream, after 2 if that is wanted.
 * Returns whether there are any. Each function here stops the work when memory runs out. */
bool list_primes(struct prime_list *list, struct prime_stream *stream, bool two, size_t most);
void prime_list_free(struct prime_list *list);

/* Factors p - sign for those that lack it. */
void factor_groups(struct group_work *work, struct prime_list *list, struct places places,
                   int32_t sign);

/* The sign of the element's group modulo p, or 0 if it has none there. */
int32_t group_sign(const struct element *element, uint64_t p);

/* Sets orders[i] for the prime at places.at[i], whose sign is signs[i], and whose group is
 * factored. With no signs, all are 1. A sign 0 gives the order 0. */
void find_orders(struct group_work *work, const struct prime_list *list, struct places places,
                 const struct element *element, const int8_t *signs, uint64_t *orders);

void group_work_free(struct group_work *work);

#endif
