/* The tests go from the surest to the least sure:
 *
 * 1. A row whose factors multiply to its n makes the list one of records.
 * 2. Indices that count up make it a b-file.
 * 3. A row that is a damaged record makes it records, so that the damage is reported.
 * 4. Otherwise the rows vote: primes, with one composite at most, are factors, and composites are
 *    separate numbers. */
#include "text/layout.h"

#include "arith/prime.h"
#include "base/number.h"
#include "criterion/record_reading.h"

#include <string.h>

/* A long row is judged by its first numbers. */
#define NUMBERS_LOOKED_AT 32

bool is_whole_record(const struct row *row)
{
    struct big_record record;
    struct failure failure;
    big_record_init(&record);
    bool whole = row->count >= 2 && parse_record(row, &record, &failure) && record.count >= 2;
    big_record_clear(&record);
    return whole;
}

void put_product_first(struct row *row)
{
    if (row->count <= 2 || row->equals)
        return;
    struct span *numbers = row->numbers, *n = numbers;
    for (struct span *x = numbers + 1; x < numbers + row->count; x++)
        if (span_is_digits(*x) &&
            (x->size == n->size ? memcmp(x->text, n->text, x->size) > 0 : x->size > n->size))
            n = x;
    if (n == numbers)
        return;
    struct span first = *numbers, largest = *n;
    *numbers = largest, *n = first;
    if (!is_whole_record(row))
        *numbers = first, *n = largest;
}

bool looks_like_record(const struct row *row)
{
    mpz_t first, other;
    mpz_inits(first, other, NULL);
    bool multiple = false, readable = row->count >= 2 && !parse_natural(first, *row->numbers);
    for (size_t i = 1; readable && mpz_sgn(first) && i < row->count && !multiple; i++)
        multiple = !parse_natural(other, row->numbers[i]) && mpz_cmp_ui(other, 1) > 0 &&
                   mpz_cmp(other, first) < 0 && mpz_divisible_p(first, other);
    mpz_clears(first, other, NULL);
    return multiple || row->equals || is_whole_record(row);
}

/* The number at that place, if it is plain and below 10^18; else -2, which no index follows. */
static int64_t small_number(const struct row *row, size_t place)
{
    int64_t value = 0;
    if (row->count < 2 || !span_is_digits(row->numbers[place]) || row->numbers[place].size > 18)
        return -2;
    for (size_t i = 0; i < row->numbers[place].size; i++)
        value = 10 * value + (row->numbers[place].text[i] - '0');
    return value;
}

static bool counts_up(const struct row *rows, size_t count)
{
    size_t steps = 0;
    for (size_t i = 1; i < count; i++)
        steps += small_number(&rows[i], 0) == small_number(&rows[i - 1], 0) + 1;
    int64_t first = small_number(rows, 0);
    return (steps && 2 * steps + 2 >= count) || (rows->count == 2 && (first == 0 || first == 1));
}

/* Whether P is made of primes below q, as in P q r. */
static bool is_preproduct(const mpz_t composite, const mpz_t q)
{
    struct factors factors = {0};
    if (!mpz_fits_ulong_p(composite) || mpz_cmp_ui(composite, 2) < 0)
        return true;
    factor_64(&factors, mpz_get_ui(composite));
    return mpz_cmp_ui(q, factors.primes[factors.count - 1]) > 0;
}

/* LAYOUT_AUTO for a row of one number, which any layout may have. */
static enum layout vote_of(const struct row *row)
{
    if (row->count < 2)
        return LAYOUT_AUTO;
    if (row->multiplied || (row->bracketed && span_is(row->numbers[row->count - 1], "1")))
        return LAYOUT_FACTORS;
    size_t composites = 0, primes = 0;
    bool first_composite = false, readable = true;
    mpz_t first, value;
    mpz_inits(first, value, NULL);
    /* Backwards, so that `value` ends as the second number. */
    for (size_t i = MIN_OF(row->count, NUMBERS_LOOKED_AT); i--;) {
        mpz_ptr number = i ? value : first;
        readable = !parse_natural(number, row->numbers[i]);
        first_composite = readable && (mpz_size(number) > 64 || primality_mpz(number) == NOT_PRIME);
        composites += first_composite;
        primes += readable && !first_composite;
    }
    /* A large composite before primes is else an n with a wrong digit. */
    bool damaged = !readable || (first_composite && mpz_cmp(first, value) > 0 &&
                                 (row->count == 2 || !is_preproduct(first, value)));
    mpz_clears(first, value, NULL);
    return composites > 1 || !primes ? LAYOUT_NUMBERS : damaged ? LAYOUT_RECORDS : LAYOUT_FACTORS;
}

enum layout guess_layout(const struct row *rows, size_t count, enum layout *other)
{
    size_t votes[LAYOUT_NUMBERS + 1] = {0};
    *other = LAYOUT_AUTO;
    for (size_t i = 0; i < count; i++)
        if (is_whole_record(&rows[i]))
            return LAYOUT_RECORDS;
    if (counts_up(rows, count))
        return LAYOUT_BFILE;
    for (size_t i = 0; i < count; i++)
        votes[looks_like_record(&rows[i]) ? LAYOUT_RECORDS : vote_of(&rows[i])]++;
    if (votes[LAYOUT_RECORDS] && votes[LAYOUT_RECORDS] >= votes[LAYOUT_FACTORS] / 2)
        return LAYOUT_RECORDS;
    /* One row of two may start a b-file, unless it is twin primes or starts with an odd composite
     * of about the size of the other. */
    int64_t index = small_number(rows, 0), n = rows->count == 2 ? small_number(rows, 1) : 0;
    bool indexed = count == 1 && rows->count == 2 && index >= 0 && !rows->bracketed &&
                   !rows->multiplied && (n < 0 || n > index);
    if (indexed &&
        (votes[LAYOUT_FACTORS] ? n != index + 2 : index % 2 == 0 || n < 0 || n / 100 > index)) {
        *other = votes[LAYOUT_FACTORS] ? LAYOUT_FACTORS : LAYOUT_NUMBERS;
        return LAYOUT_BFILE;
    }
    if (votes[LAYOUT_FACTORS] > votes[LAYOUT_NUMBERS] + votes[LAYOUT_AUTO]) {
        *other = indexed ? LAYOUT_BFILE : LAYOUT_NUMBERS;
        return LAYOUT_FACTORS;
    }
    *other = indexed ? LAYOUT_BFILE : LAYOUT_AUTO;
    return votes[LAYOUT_NUMBERS] ? LAYOUT_NUMBERS : LAYOUT_RECORDS;
}
