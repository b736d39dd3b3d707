/* One element at a time, beyond the kernels: its terms as integers, and its powers modulo two
 * words. */
#ifndef ALPSP_SEARCH_ORDERS_ELEMENT_H
#define ALPSP_SEARCH_ORDERS_ELEMENT_H

#include "search/kernels/kernels.h"

/* The term at an index above 0: base^index - 1, or U. With `plus` it is base^index + 1, or V. If
 * the modulus is not NULL, the term may differ by a multiple of that. Its sign is dropped.
 *
 * A prime of order k divides the term at each multiple of k. It divides the one with `plus` at the
 * odd multiples of k/2. */
void term_of(mpz_t term, const struct element *element, uint64_t index, bool plus,
             mpz_srcptr modulus);

/* About how many bits a term gains with each index. */
double element_growth(const struct element *element);

/* Each step of a ladder waits for the last, so this many climb together, if their moduli are below
 * the limit. */
#define WIDE_POWERS 4
#define LOOSE_MODULUS_LIMIT (UINT64_C(1) << 61)

struct wide_power {
    uint128_t exponent, modulus;
};

/* That modulo the odd part of m < 2^127. */
static inline struct wide_power wide_power_of(uint128_t exponent, uint128_t m)
{
    while (!(m & 1))
        m >>= 1;
    return (struct wide_power){exponent, m};
}

/* A bit for each of at most WIDE_POWERS at which the element's power is 1. */
uint32_t powers_are_one(const struct element *element, const struct wide_power *powers,
                        uint32_t count);

static inline bool power_is_one(const struct element *element, uint128_t exponent, uint128_t m)
{
    struct wide_power power = wide_power_of(exponent, m);
    return powers_are_one(element, &power, 1);
}

/* V_index(t, 1) modulo an odd m, for t < m. */
uint64_t trace_power(uint64_t t, uint64_t index, uint64_t m);

#endif
