#include "criterion/signs.h"

void sign_table_init(struct sign_table *table, struct family family)
{
    REQUIRE(family.kind != FAMILY_LUCAS || is_discriminant(family.discriminant));
    uint64_t period = MAX_OF(abs_64(family.discriminant), 1);
    table->family = family;
    table->only_sign = family_only_sign(family);
    table->period = period <= SIGN_PERIOD_LIMIT ? (uint32_t)period : 0;
    table->reciprocal = table->period ? UINT64_MAX / table->period : 0;
    table->plus = table->minus = 0;
    for (uint32_t rest = 0; rest < table->period; rest++) {
        uint32_t m = rest & 1 ? rest : rest + table->period;
        table->values[rest] = (int8_t)(m & 1 ? family_sign(family, m) : 0);
        if (rest < 64 && table->values[rest])
            *(table->values[rest] > 0 ? &table->plus : &table->minus) |= UINT64_C(1) << rest;
    }
}

void cofactor_table_init(struct sign_table *table, struct family family)
{
    sign_table_init(table, family.kind == FAMILY_LUCAS ? family : LUCAS_FAMILY(1));
}
