#include "criterion/williams.h"

#include "arith/modular.h"

/* (n - sign) mod m. */
static uint64_t index_modulo(const struct record *record, int32_t sign, uint64_t m)
{
    if (record->n != CAPPED)
        return remainder_128(minus_sign(record->n, sign), m);
    uint64_t rest = 1;
    for (uint32_t i = 0; i < record->count; i++)
        rest = remainder_128((uint128_t)rest * record->primes[i], m);
    return remainder_128(minus_sign((uint128_t)rest + m, sign), m);
}

bool williams_criterion(struct family family, const struct record *record)
{
    int32_t signs[MOST_PRIMES], product = 1; /* the sign of N */
    for (uint32_t i = 0; i < record->count; i++) {
        if (i && record->primes[i] <= record->primes[i - 1])
            return false;
        signs[i] = family_sign(family, record->primes[i]);
        product *= i ? cofactor_sign(family, signs[i]) : signs[i];
    }
    if (!product || record->count < 2)
        return false;
    for (uint32_t i = 0; i < record->count; i++)
        if (index_modulo(record, product, record->primes[i] - (uint64_t)signs[i]))
            return false;
    return true;
}

enum admissibility preproduct_examine(struct family family, struct preproduct *preproduct)
{
    const struct factors *factors = &preproduct->factors;
    preproduct->sign = 1;
    preproduct->lambda = 1;
    preproduct->largest = 1;
    for (uint32_t i = 0; i < factors->count; i++) {
        uint64_t p = preproduct->culprit = preproduct->largest = factors->primes[i];
        if (p == 2)
            return INADMISSIBLE_EVEN;
        if (factors->exponents[i] > 1)
            return INADMISSIBLE_SQUARE;
        int32_t sign = family_sign(family, p);
        if (!sign)
            return INADMISSIBLE_DISCRIMINANT;
        uint64_t order = p - (uint64_t)sign;
        preproduct->sign *= i ? cofactor_sign(family, sign) : sign;
        preproduct->lambda *= order / gcd_64(remainder_128(preproduct->lambda, order), order);
    }
    for (uint32_t i = 0; i < factors->count; i++) {
        preproduct->culprit = factors->primes[i];
        if (remainder_128(preproduct->lambda, factors->primes[i]) == 0)
            return INADMISSIBLE_LAMBDA;
    }
    return ADMISSIBLE;
}
