#include "search/units/wheels.h"

#include <stdlib.h>

static bool may_be_root(const struct sign_table *signs, const struct sign_table *cofactor_signs,
                        bool periodic, int64_t multiplier, uint32_t side, int64_t order)
{
    int64_t s = 1 + (side & SIDE_NEGATIVE_U ? -order : order);
    int64_t x = 1 + multiplier * (side & SIDE_NEGATIVE_X ? -order : order);
    if (!periodic)
        return s % 3 && (!signs->only_sign || !side);
    return s % 3 && sign_agrees(signs, s) && sign_agrees(cofactor_signs, x);
}

struct wheels *wheels_new(const struct sign_table *signs, const struct sign_table *cofactor_signs)
{
    struct wheels *wheels = malloc(sizeof *wheels);
    if (!wheels)
        return NULL;
    bool periodic = signs->period && signs->period <= WHEEL_LIMIT;
    uint32_t period = periodic ? signs->period : 1, turn = period % 2 ? period : period / 2;
    *wheels =
        (struct wheels){.moduli = {1, turn, turn % 3 && 3 * turn <= WHEEL_LIMIT ? 3 * turn : turn},
                        .period = period};
    for (size_t i = 0; i < SCAN_WHEELS; i++)
        wheels->over_moduli[i] = 1.0 / wheels->moduli[i];
    for (uint32_t rest = 0; rest < period; rest++)
        for (uint32_t side = 0; side < SIDES; side++)
            for (uint32_t half = 2; half < 2 + 3 * turn; half++) {
                if (!may_be_root(signs, cofactor_signs, periodic, rest + period, side,
                                 2 * (int64_t)half))
                    continue;
                for (size_t i = 0; i < SCAN_WHEELS; i++) {
                    struct wheel_classes *classes = &wheels->classes[rest][i];
                    uint64_t bit = UINT64_C(1) << half % wheels->moduli[i];
                    classes->count += !(classes->bits[side] & bit);
                    classes->bits[side] |= bit;
                }
            }
    return wheels;
}
