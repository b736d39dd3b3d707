/* Two-word integers in decimal. */
#ifndef ALPSP_BASE_DECIMAL_H
#define ALPSP_BASE_DECIMAL_H

#include "base/integers.h"

#define DECIMAL_DIGITS 39

/* Writes the digits so that they end just before `end`, and returns where they start. */
static inline char *decimal_before(char *end, uint128_t x)
{
    for (; x >> 64; x /= 10)
        *--end = (char)('0' + (uint32_t)(x % 10));
    uint64_t word = (uint64_t)x;
    do
        *--end = (char)('0' + word % 10);
    while (word /= 10);
    return end;
}

/* The digits as a string, which lasts until the end of the enclosing block. */
#define DECIMAL(x) decimal_before((char[DECIMAL_DIGITS + 1]){0} + DECIMAL_DIGITS, x)

#endif
