/* The terms of a Lucas sequence that the primality tests look at. */
#ifndef ALPSP_ARITH_LUCAS_FACTS_H
#define ALPSP_ARITH_LUCAS_FACTS_H

#include "arith/lucas.h"

/* What the primality tests ask of a sequence modulo n, at the index k = m 2^s with m odd. */
struct lucas_facts {
    bool strong;                   /* U_m = 0; or V is 0 at m 2^i for some i < s */
    bool almost_extra_strong;      /* V_m = 2 or -2; or V is 0 there for some i < s - 1 */
    bool extra_strong;             /* the same, with U_m = 0 in the first case */
    bool u_zero, v_two, v_twice_b; /* U_k = 0; V_k = 2; V_k = 2B */
};

/* A question about k = n - symbol, with the symbol 1 or -1. It needs |B| < 2^62, and an odd n >= 3
 * that is prime to the discriminant. */
struct lucas_trial {
    struct lucas_pair pair;
    mpz_srcptr n;
    int32_t symbol;
    struct lucas_facts facts;
};

/* Finds the facts of each. An n below 2^127 takes a fast path, and several below 2^64 a faster one.
 * With `u_alone` and B other than 1, only `u_zero` and `strong` are valid, and they come twice as
 * fast. */
void lucas_examine(struct lucas_trial *trials, size_t count, bool u_alone);

/* False if a small prime of n shows that U_k is not 0, as it does for most composites. */
bool lucas_may_vanish(struct lucas_pair pair, const mpz_t n, int32_t symbol);

#endif
