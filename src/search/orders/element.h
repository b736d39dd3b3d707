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

/* Whether the element to that power is 1, modulo the odd part of m < 2^127. */
bool power_is_one(const struct element *element, uint128_t exponent, uint128_t m);

/* V_index(t, 1) modulo an odd m, for t < m. */
uint64_t trace_power(uint64_t t, uint64_t index, uint64_t m);

#endif
