/* A number of any size, with the factors that are claimed or found for it. */
#ifndef ALPSP_CRITERION_BIG_RECORD_H
#define ALPSP_CRITERION_BIG_RECORD_H

#include "criterion/williams.h"

struct big_record {
    mpz_t n;
    mpz_t *factors; /* all `capacity` of them are initialised */
    size_t count, capacity;
    /* While the count is 0, so many of `factors` are divisors of n that need not be prime. They
     * come from a bare n that was written as a product, and serve where n does not split by itself.
     */
    size_t hints;
};

void big_record_init(struct big_record *record);
void big_record_clear(struct big_record *record);

/* Appends a factor. Memory comes from GMP's allocator, which handles its own failure. */
void big_record_push(struct big_record *record, const mpz_t factor);
void big_record_push_primes(struct big_record *record, mpz_t scratch, uint64_t word);
void big_record_sort(struct big_record *record);

/* Whether n fits two words, and its factors, FACTORS_MAX at most, a word each. If so, fills in
 * `plain`. */
bool big_record_to_plain(const struct big_record *record, struct record *plain);
void big_record_from_plain(struct big_record *record, const struct record *plain);

#endif
