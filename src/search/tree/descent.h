/* What all threads of one tree search share. It is read-only once made. */
#ifndef ALPSP_SEARCH_DESCENT_H
#define ALPSP_SEARCH_DESCENT_H

#include "criterion/traces.h"
#include "search/search.h"
#include "search/tree/sieves.h"

/* Limits are looked up by the exponent and 5 more bits of their double. */
#define LIMIT_KEY_SHIFT 47
#define LIMIT_KEYS (92 << (52 - LIMIT_KEY_SHIFT))

/* Past this many, the product of the first primes exceeds any cofactor. */
#define PRIMORIALS 24

/* A table must reach this far for the sieves to have their primes. */
#define LEAST_TABLE 1000

/* What a tree is asked. The pointers must outlast the descent. */
struct tree_question {
    struct search_params params;
    const struct prime_set *primes;
    const struct preproduct *seed; /* divides the preproduct of every node; often 1 */
    bool windowed;                 /* nodes keep to the window; else they start from 0 */
    uint64_t table_limit;
    bool table_suffices; /* it has every prime but the largest of each cofactor */
};

struct descent {
    struct tree_question asked;
    int32_t only_sign; /* as from family_only_sign */
    struct prime_table table;
    struct sieve_set sieves;
    /* Of the first i primes. A root past the table has i = count, and so that one is infinite. */
    double primorials[PRIMORIALS];
    /* A sketch can be probed for its cost, but not searched. It has none of what follows. */
    bool is_sketch;
    const struct kernels *kernels;
    struct screen screen;
    struct screen wide_screen; /* its first primes, whose product is wide_sieve < 2^49 */
    uint64_t wide_sieve;
    struct ladder ladder;
    struct trace_table traces; /* for LADDER_GCD */
    struct sign_table cofactor_signs;
    /* A product of j primes within a limit has one of index below least_prime_end[j][its key]. */
    uint32_t least_prime_end[MOST_FACTORS][LIMIT_KEYS];
};

/* With no kernels it is a sketch. Returns NULL when memory runs out. */
struct descent *descent_new(const struct tree_question *asked, const struct kernels *kernels);
void descent_free(struct descent *descent);

#endif
