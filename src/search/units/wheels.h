/* Wheels: small moduli that rule out most roots of a multiplier D at once.
 *
 * The signs of s and of x = 1 + D (s - 1) depend only on s and D modulo the period of the signs,
 * and 3 does not divide s. For d = 5 that leaves one class of s in nine. */
#ifndef ALPSP_SEARCH_WHEELS_H
#define ALPSP_SEARCH_WHEELS_H

#include "search/kernels/kernels.h"

#define WHEEL_LIMIT 64

/* The wanted |s - 1|/2 modulo one wheel, for one class of D. */
struct wheel_classes {
    uint64_t bits[SIDES];
    uint32_t count;
};

struct wheels {
    uint32_t moduli[SCAN_WHEELS]; /* 1; the period, if it is short; and three times that */
    double over_moduli[SCAN_WHEELS];
    uint32_t period;                                        /* of the signs, or 1 if that is long */
    struct wheel_classes classes[WHEEL_LIMIT][SCAN_WHEELS]; /* by |D| modulo the period */
};

/* Returns NULL when memory runs out. The caller frees them. */
struct wheels *wheels_new(const struct sign_table *signs, const struct sign_table *cofactor_signs);

/* Needs |D| < 2^32. */
static inline const struct wheel_classes *wheel_classes(const struct wheels *wheels,
                                                        uint64_t multiplier)
{
    return wheels->classes[wheels->period > 1 ? (uint32_t)multiplier % wheels->period : 0];
}

#endif
