#include "criterion/record.h"

void record_to_mpz(mpz_t n, const struct record *record)
{
    to_mpz_128(n, record->n == CAPPED ? 1 : record->n);
    for (uint32_t i = 0; record->n == CAPPED && i < record->count; i++)
        mpz_mul_ui(n, n, record->primes[i]);
}

int record_compare(const struct record *a, const struct record *b)
{
    if (a->n != CAPPED || b->n != CAPPED)
        return (a->n > b->n) - (a->n < b->n);
    mpz_t first, second;
    mpz_inits(first, second, NULL);
    record_to_mpz(first, a);
    record_to_mpz(second, b);
    int difference = mpz_cmp(first, second);
    mpz_clears(first, second, NULL);
    return difference;
}
