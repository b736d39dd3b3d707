#include "criterion/family.h"

#include "arith/roots.h"
#include "arith/symbol.h"
#include "base/decimal.h"

#include <string.h>

int32_t family_sign(struct family family, uint128_t m)
{
    if (family.kind == FAMILY_LUCAS_CARMICHAEL)
        return -1;
    return m >> 64 ? symbol_128(family.discriminant, m)
                   : symbol_64(family.discriminant, (uint64_t)m);
}

int32_t family_sign_mpz(struct family family, const mpz_t m)
{
    return family.kind == FAMILY_LUCAS ? mpz_si_kronecker(family.discriminant, m) : -1;
}

int32_t family_only_sign(struct family family)
{
    if (family.kind == FAMILY_LUCAS_CARMICHAEL)
        return -1;
    int64_t root = (int64_t)root_floor(abs_64(family.discriminant), 2);
    return root * root == family.discriminant;
}

const char *family_words(char *buffer, struct family family, bool title)
{
    int64_t d = family.discriminant;
    if (family.kind == FAMILY_LUCAS_CARMICHAEL)
        return title ? "Lucas-Carmichael numbers" : "the family lucas-carmichael";
    if (title && d == 1)
        return "Carmichael numbers, d = 1";
    char *end =
        stpcpy(buffer, title ? "Absolute Lucas pseudoprimes for d = " : "the discriminant ");
    stpcpy(stpcpy(end, d < 0 ? "-" : ""), DECIMAL(abs_64(d)));
    return buffer;
}
