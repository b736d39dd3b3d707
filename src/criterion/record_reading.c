#include "criterion/record_reading.h"

#include "arith/prime.h"
#include "base/number.h"

#include <string.h>

/* The value of eight digits, or UINT64_MAX if they are not all digits. */
static uint64_t eight_digits(const char *at)
{
    const uint64_t ones = UINT64_MAX / 255;
    uint64_t word;
    memcpy(&word, at, sizeof word);
    word = little_endian_64(word) ^ '0' * ones;
    if ((word | (word + 0x76 * ones)) & 0x80 * ones)
        return UINT64_MAX;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    return (word * 10000 + (word >> 32)) & 0xffffffff;
}

bool parse_plain_record(struct span line, struct record *record)
{
    const char *at = line.text, *end = at + line.size;
    uint128_t n = 0, product = 1;
    for (uint64_t digits;
         end - at >= 8 && at - line.text < 32 && (digits = eight_digits(at)) != UINT64_MAX; at += 8)
        n = n * 100000000 + digits;
    for (; at < end && is_digit(*at) && at - line.text < 38; at++)
        n = 10 * n + (uint8_t)(*at - '0');
    uint32_t count = 0;
    for (uint64_t previous = 1; at < end; previous = record->primes[count++]) {
        if (*at++ != ' ' || count == FACTORS_MAX)
            return false;
        uint64_t factor = 0;
        for (const char *last = at + MIN_OF(end - at, 19); at < last && is_digit(*at); at++)
            factor = 10 * factor + (uint64_t)(*at - '0');
        if (factor <= previous || __builtin_mul_overflow(product, factor, &product))
            return false;
        record->primes[count] = factor;
    }
    record->n = n;
    record->count = count;
    return count ? count >= 2 && product == n : line.size > 0;
}

/* The factors of one side of a record. They stop once their product is past the limit on digits,
 * which bounds the memory. */
struct factoring {
    struct big_record *record;
    mpz_t value, product;
    uint64_t power; /* of the number that is being read */
    bool good;
    struct failure *failure;
};

static bool factoring_end(struct factoring *factoring, bool good)
{
    mpz_clears(factoring->value, factoring->product, NULL);
    return good;
}

static bool take_factor(void *context, const mpz_t factor, uint64_t times, struct span text)
{
    struct factoring *factoring = context;
    if (mpz_cmp_ui(factor, 1) <= 0)
        return factoring->good =
                   refuse_number(factoring->failure, text,
                                 mpz_sgn(factor) < 0 ? "is negative" : "cannot be a prime factor");
    for (times *= factoring->power; times; times--) {
        big_record_push(factoring->record, factor);
        mpz_mul(factoring->product, factoring->product, factor);
        if (has_too_many_digits(factoring->product))
            return factoring->good =
                       fail(factoring->failure,
                            "the product is past the limit of 10,000 digits a number");
    }
    return true;
}

/* Whether the numbers can be primes with their exponents, as algebra systems print them. */
static bool are_pairs(const struct span *numbers, size_t count)
{
    for (size_t i = 1; i < count; i += 2)
        if (numbers[i].size != 1 || !span_has(numbers[i], "123456789"))
            return false;
    return count && count % 2 == 0;
}

static bool multiply_out(struct factoring *factoring, const struct span *numbers, size_t count,
                         bool pairs)
{
    factoring->good = true;
    factoring->record->count = 0;
    mpz_set_ui(factoring->product, 1);
    for (size_t i = 0; factoring->good && i < count; i += pairs ? 2 : 1) {
        factoring->power = pairs ? (uint64_t)(*numbers[i + 1].text - '0') : 1;
        const char *error = parse_product(factoring->value, numbers[i], take_factor, factoring);
        if (error)
            return refuse_number(factoring->failure, numbers[i], error);
    }
    big_record_sort(factoring->record);
    return factoring->good;
}

/* If n is known, it tells pairs from a plain list; else `n` is NULL. */
static bool read_factors(struct factoring *factoring, const struct span *numbers, size_t count,
                         bool bracketed, mpz_srcptr n)
{
    /* Maple puts the sign before the pairs. */
    size_t sign = bracketed && span_is(*numbers, "1");
    if (bracketed && are_pairs(numbers + sign, count - sign) &&
        multiply_out(factoring, numbers + sign, count - sign, true) &&
        (n ? mpz_cmp(factoring->product, n) == 0 : span_is(numbers[count - 1], "1")))
        return true;
    bool ones = bracketed && span_is(numbers[count - 1], "1") && are_pairs(numbers, count);
    return multiply_out(factoring, numbers, count, ones);
}

/* Where the side ends that starts at that number. Without an =, the first number is one side and
 * the rest are the other. */
static size_t end_of_side(const struct row *row, size_t start)
{
    uint64_t later = start < 63 ? (row->equals ?: 2) >> (start + 1) : 0;
    return later ? MIN_OF(start + 1 + (size_t)__builtin_ctzll(later), row->count) : row->count;
}

/* The side that is n: the first in plain digits, or else the first that is one number. */
static size_t place_of_n(const struct row *row)
{
    size_t place = SIZE_MAX;
    for (size_t start = 0, end; row->equals && start < row->count; start = end) {
        end = end_of_side(row, start);
        if (end == start + 1 && span_is_digits(row->numbers[start]))
            return start;
        place = end == start + 1 ? MIN_OF(place, start) : place;
    }
    return place == SIZE_MAX ? 0 : place;
}

static bool check_side(const struct factoring *factoring, struct span n, const struct span *side)
{
    if (mpz_cmp(factoring->product, factoring->record->n) == 0)
        return true;
    const char *typed = EXCERPT(n.text, n.size), *product = SHOWN(factoring->product);
    const char *advice = memchr(n.text, '.', n.size) ? "; did a spreadsheet round it?" : "";
    struct failure value = {.message = ""};
    if (!span_is_digits(n))
        fail(&value, ", which is %s,", SHOWN(factoring->record->n));
    if (factoring->record->count == 1 && !span_is_digits(*side))
        return fail(factoring->failure, "'%s'%s is not equal to '%s', which is %s%s", typed,
                    value.message, EXCERPT(side->text, side->size), product, advice);
    return fail(factoring->failure,
                "'%s'%s is not the product of the numbers beside it, which is %s%s", typed,
                value.message, product, advice);
}

bool parse_record(const struct row *row, struct big_record *record, struct failure *failure)
{
    size_t place = place_of_n(row), best = 0, best_end = 0;
    struct span n = row->numbers[place];
    const char *error = parse_natural(record->n, n);
    record->count = record->hints = 0;
    if (!error && row->count == 1 && span_is_digits(n))
        return true;
    struct factoring factoring = {.record = record, .failure = failure};
    mpz_inits(factoring.value, factoring.product, NULL);
    /* A product may have an x for its times sign; but 32x3 is more likely a slip. */
    if (error && (span_has(n, ".") || !multiply_out(&factoring, &n, 1, false) ||
                  (record->count < 3 && !span_has(n, " "))))
        return factoring_end(&factoring, refuse_number(failure, n, error));
    if (error)
        mpz_set(record->n, factoring.product);
    record->count = 0;
    /* Every other side must equal n. The last one that is a product gives the factors. */
    for (size_t start = 0, end; start < row->count; start = end) {
        end = end_of_side(row, start);
        size_t first = start + (start == place);
        if (first == end)
            continue;
        if (!read_factors(&factoring, row->numbers + first, end - first, row->bracketed,
                          record->n) ||
            !check_side(&factoring, n, row->numbers + first))
            return factoring_end(&factoring, false);
        if (record->count > 1 || !row->equals)
            best = first, best_end = end;
    }
    if (!best_end) {
        bool product = multiply_out(&factoring, &n, 1, false) && record->count > 1;
        record->hints = product ? record->count : 0;
        record->count = 0;
    } else if (record->count < 2) {
        read_factors(&factoring, row->numbers + best, best_end - best, row->bracketed, record->n);
    }
    return factoring_end(&factoring, true);
}

/* Replaces each composite factor by its primes. If one is too large for that, n is left bare, with
 * the factors as hints. */
static void split_composites(struct big_record *record, mpz_t scratch)
{
    for (size_t i = 0, given = record->count; i < given; i++) {
        if (primality_mpz(record->factors[i]) != NOT_PRIME)
            continue;
        if (!mpz_fits_ulong_p(record->factors[i])) {
            record->hints = record->count;
            record->count = 0;
            return;
        }
        big_record_push_primes(record, scratch, mpz_get_ui(record->factors[i]));
        mpz_swap(record->factors[i], record->factors[--record->count]);
    }
    big_record_sort(record);
}

bool parse_factors(const struct row *row, struct big_record *record, struct failure *failure)
{
    if (row->equals)
        return parse_record(row, record, failure);
    if (row->grouped && !are_pairs(row->numbers + row->count % 2, row->count - row->count % 2))
        return fail(failure,
                    "several groups of numbers are on one line; grep -o '([^)]*)' parts them");
    struct factoring factoring = {.record = record, .failure = failure};
    mpz_inits(factoring.value, factoring.product, NULL);
    record->hints = 0;
    bool good = read_factors(&factoring, row->numbers, row->count, row->bracketed, NULL);
    mpz_swap(record->n, factoring.product);
    if (good)
        split_composites(record, factoring.value);
    return factoring_end(&factoring, good);
}
