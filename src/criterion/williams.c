#include "criterion/williams.h"

#include "arith/modular.h"
#include "arith/symbol.h"

bool williams_criterion(int64_t d, const struct record *record)
{
    int32_t symbols[FACTORS_MAX], product = 1;
    for (uint32_t i = 0; i < record->count; i++) {
        if (i && record->primes[i] <= record->primes[i - 1])
            return false;
        symbols[i] = symbol_64(d, record->primes[i]);
        product *= symbols[i];
    }
    if (!product || record->count < 2)
        return false;
    for (uint32_t i = 0; i < record->count; i++)
        if (remainder_128(minus_symbol(record->n, product),
                          record->primes[i] - (uint64_t)symbols[i]))
            return false;
    return true;
}

enum admissibility preproduct_examine(int64_t d, struct preproduct *preproduct)
{
    const struct factors *factors = &preproduct->factors;
    preproduct->symbol = 1;
    preproduct->lambda = 1;
    preproduct->largest = 1;
    for (uint32_t i = 0; i < factors->count; i++) {
        uint64_t p = preproduct->culprit = preproduct->largest = factors->primes[i];
        if (p == 2)
            return INADMISSIBLE_EVEN;
        if (factors->exponents[i] > 1)
            return INADMISSIBLE_SQUARE;
        int32_t symbol = symbol_64(d, p);
        if (!symbol)
            return INADMISSIBLE_DISCRIMINANT;
        uint64_t order = p - (uint64_t)symbol;
        preproduct->symbol *= symbol;
        preproduct->lambda *= order / gcd_64(remainder_128(preproduct->lambda, order), order);
    }
    for (uint32_t i = 0; i < factors->count; i++) {
        preproduct->culprit = factors->primes[i];
        if (remainder_128(preproduct->lambda, factors->primes[i]) == 0)
            return INADMISSIBLE_LAMBDA;
    }
    return ADMISSIBLE;
}
