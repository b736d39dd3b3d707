/* Exact integer roots. Every edge of a table comes from here, never from pow or sqrt alone. */
#ifndef ALPSP_ARITH_ROOTS_H
#define ALPSP_ARITH_ROOTS_H

#include "base/integers.h"

/* The largest x with x^degree <= n. Needs degree >= 2 and n < 2^100. */
uint64_t root_floor(uint128_t n, uint32_t degree);

/* The least x with x^degree >= n. Same range. */
uint64_t root_ceiling(uint128_t n, uint32_t degree);

#endif
