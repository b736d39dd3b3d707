/* The Jacobi symbol (d|m). */
#ifndef ALPSP_ARITH_SYMBOL_H
#define ALPSP_ARITH_SYMBOL_H

#include "base/integers.h"

/* Both need an odd m. */
int32_t symbol_64(int64_t d, uint64_t m);
int32_t symbol_128(int64_t d, uint128_t m);

#endif
