#include "criterion/big_record.h"

#include <stdlib.h>

#define FIRST_CAPACITY 16

void big_record_init(struct big_record *record)
{
    *record = (struct big_record){.factors = NULL};
    mpz_init(record->n);
}

void big_record_clear(struct big_record *record)
{
    void (*release)(void *, size_t);
    mp_get_memory_functions(NULL, NULL, &release);
    mpz_clear(record->n);
    for (size_t i = 0; i < record->capacity; i++)
        mpz_clear(record->factors[i]);
    if (record->capacity)
        release(record->factors, record->capacity * sizeof(mpz_t));
}

void big_record_push(struct big_record *record, const mpz_t factor)
{
    if (record->count == record->capacity) {
        void *(*allocate)(size_t), *(*reallocate)(void *, size_t, size_t);
        size_t larger = MAX_OF(2 * record->count, FIRST_CAPACITY),
               size = record->capacity * sizeof(mpz_t);
        mp_get_memory_functions(&allocate, &reallocate, NULL);
        record->factors = size ? reallocate(record->factors, size, larger * sizeof(mpz_t))
                               : allocate(larger * sizeof(mpz_t));
        for (; record->capacity < larger; record->capacity++)
            mpz_init(record->factors[record->capacity]);
    }
    mpz_set(record->factors[record->count++], factor);
}

void big_record_push_primes(struct big_record *record, mpz_t scratch, uint64_t word)
{
    struct factors factors = {0};
    factor_64(&factors, word);
    for (uint32_t i = 0; i < factors.count; i++) {
        mpz_set_ui(scratch, factors.primes[i]);
        for (uint32_t j = 0; j < factors.exponents[i]; j++)
            big_record_push(record, scratch);
    }
}

static int compare_factors(const void *left, const void *right)
{
    return mpz_cmp(left, right);
}

void big_record_sort(struct big_record *record)
{
    if (record->count)
        qsort(record->factors, record->count, sizeof(mpz_t), compare_factors);
}

bool big_record_to_plain(const struct big_record *record, struct record *plain)
{
    if (!fits_128(record->n) || from_mpz_128(record->n) == CAPPED || record->count > FACTORS_MAX)
        return false;
    plain->n = from_mpz_128(record->n);
    plain->count = (uint32_t)record->count;
    for (size_t i = 0; i < record->count; i++) {
        if (!mpz_fits_ulong_p(record->factors[i]))
            return false;
        plain->primes[i] = mpz_get_ui(record->factors[i]);
    }
    return true;
}

void big_record_from_plain(struct big_record *record, const struct record *plain)
{
    record->count = record->hints = 0;
    for (uint32_t i = 0; i < plain->count; i++) {
        to_mpz_128(record->n, record_prime(plain, i));
        big_record_push(record, record->n);
    }
    record_to_mpz(record->n, plain);
}
