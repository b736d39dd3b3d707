/* What all threads of one descending search share. descending.c fills it in. */
#ifndef ALPSP_SEARCH_DESCENT_H
#define ALPSP_SEARCH_DESCENT_H

#include "criterion/traces.h"
#include "search/tree/sieves.h"
#include "search/units/descending.h"
#include "search/units/wheels.h"

/* Limits are looked up by the exponent and 5 more bits of their double. */
#define LIMIT_KEY_SHIFT 47
#define LIMIT_KEYS (92 << (52 - LIMIT_KEY_SHIFT))

/* Past this many, the product of the first primes exceeds any cofactor. */
#define PRIMORIALS 24

struct descent {
    struct search_params params;
    struct search_params tree_params; /* the same, less what twins and triples supply */
    struct shape shape;
    const struct kernels *kernels;
    struct screen screen;
    struct screen wide_screen; /* its first primes, whose product is wide_sieve < 2^49 */
    uint64_t wide_sieve;
    uint64_t cube_root;            /* of B over the seed; a longer table serves every root */
    double primorials[PRIMORIALS]; /* of the first i primes */
    struct ladder ladder;
    struct trace_table traces; /* for LADDER_GCD */
    struct sign_table signs, cofactor_signs;
    struct prime_table table;
    struct sieve_set sieves;
    struct wheels wheels;
    /* A product of j primes within a limit has one of index below least_prime_end[j][its key]. */
    uint32_t least_prime_end[MOST_FACTORS][LIMIT_KEYS];
};

#endif
