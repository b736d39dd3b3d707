/* The methods of completion, as they see each other. */
#ifndef ALPSP_SEARCH_METHODS_H
#define ALPSP_SEARCH_METHODS_H

#include "search/completion/completion.h"
#include "search/prime_table.h"

struct completer {
    struct search_params params;
    enum completion_method method;
    const struct kernels *kernels;
    struct prime_set primes;
    struct prime_table table; /* every q that a prepared P may try */
    uint32_t *sieve_primes;   /* up to sqrt(2 UNBOUNDED_PREPRODUCT_LIMIT) */
    size_t sieve_prime_count;
};

/* The work on one admissible P > 1. */
struct attempt {
    const struct completer *completer;
    struct completion *completion;
    struct sink *sink;
    int128_t preproduct; /* signed */
    uint128_t limit;     /* q r is at most this */
};

/* accept.c: the one test that every method's candidates pass. A pair may come more than once. */
void try_signed_primes(const struct attempt *attempt, int64_t q, int128_t r);
void try_order(const struct attempt *attempt, int64_t multiplier, int64_t order);
bool add_last_primes(struct completion *completion, uint64_t q, uint128_t r);

/* divisors.c: the D-Delta method, for 1 <= begin <= |D| < end. */
void complete_by_divisors(const struct attempt *attempt, uint32_t begin, uint32_t end);

/* primes.c: with a bound, by trying each q. */
bool has_few_cofactors(const struct attempt *attempt);
void complete_by_cofactors(const struct attempt *attempt);
void complete_by_primes(struct attempt *attempts, uint32_t count);

#endif
