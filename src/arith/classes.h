/* Some residue classes of one modulus. */
#ifndef ALPSP_ARITH_CLASSES_H
#define ALPSP_ARITH_CLASSES_H

#include "base/integers.h"

#define CLASS_MODULUS_LIMIT 1000000
#define MOST_CLASSES 512

struct classes {
    uint32_t modulus, count;
    uint32_t residues[MOST_CLASSES]; /* ascending, and below the modulus */
};

#define EVERY_CLASS ((struct classes){.modulus = 1, .count = 1})

/* Returns false if there is no room. */
bool classes_include(struct classes *classes, uint32_t residue);

bool classes_have(const struct classes *classes, uint128_t x);

/* The nearest of their integers at x or above it; or with `down`, at x or below it, and else 0. */
uint64_t classes_nearest(const struct classes *classes, uint64_t x, bool down);

/* How many of them lie in the class of x modulo a divisor of their modulus. */
uint32_t classes_within(const struct classes *classes, uint32_t x, uint32_t divisor);

/* Whether every integer of `inner` is one of `outer`. */
bool classes_cover(const struct classes *outer, const struct classes *inner);

/* The greatest number that divides all their integers. */
uint32_t classes_gcd(const struct classes *classes);

/* Which share of all large primes they hold. */
double classes_share(const struct classes *classes);

#endif
