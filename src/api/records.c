#include "api/records.h"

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
    return count >= 2 && product == n;
}

/* Takes the text before the next times sign off a token. Old lists write points for them. */
static struct span next_factor(struct span *token, bool points)
{
    const char *at = token->text, *end = at + token->size;
    for (; at < end; at++) {
        bool hexadecimal = at > token->text && at[-1] == '0' && *at != '*' &&
                           (at == token->text + 1 || at[-2] == ' ');
        if (end - at >= 2 && at[0] == '*' && at[1] == '*')
            at++;
        else if ((is_one_of(*at, "*xX") && !hexadecimal) || (points && *at == '.'))
            break;
    }
    struct span factor = {token->text, (size_t)(at - token->text)};
    at += at < end;
    *token = (struct span){at, (size_t)(end - at)};
    return factor;
}

/* Whether it is like 3.11.17, and not like 17.0 or 1.7e1. */
static bool has_points_for_times(struct span token)
{
    for (size_t i = 0; i < token.size; i++)
        if (!is_one_of(token.text[i], "0123456789.^") ||
            (token.text[i] == '0' && i && token.text[i - 1] == '.'))
            return false;
    return true;
}

/* p^e, with both in plain digits, is p written e times. Cuts off the e, and returns it. */
static uint64_t take_multiplicity(struct span *factor)
{
    size_t base = 0, at;
    uint64_t times = 0;
    while (base < factor->size && is_digit(factor->text[base]))
        base++;
    if (base + 1 >= factor->size || factor->text[base] != '^')
        return 1;
    for (at = base + 1; at < factor->size && is_digit(factor->text[at]) && times < UINT32_MAX; at++)
        times = 10 * times + (uint64_t)(factor->text[at] - '0');
    if (at < factor->size && factor->text[at] != ' ')
        return 1;
    factor->size = base;
    return times;
}

static bool refuse(struct failure *failure, struct span token, const char *why)
{
    return fail(failure, "'%s' %s", EXCERPT(token.text, token.size), why);
}

/* The factors so far. They stop once their product passes `most`, which bounds the memory. */
struct factoring {
    struct big_record *record;
    mpz_srcptr most;
    mpz_t factor, product;
    struct failure *failure;
};

static bool has_room(const struct factoring *factoring)
{
    return factoring->most ? mpz_cmp(factoring->product, factoring->most) <= 0
                           : mpz_sizeinbase(factoring->product, 10) <= NUMBER_DIGIT_LIMIT + 1;
}

static bool add_factors(struct factoring *factoring, struct span token, uint64_t power)
{
    for (bool points = has_points_for_times(token); token.size && has_room(factoring);) {
        struct span text = next_factor(&token, points);
        if (!text.size)
            continue;
        uint64_t times = take_multiplicity(&text) * power;
        const char *error = parse_natural(factoring->factor, text);
        if (error || mpz_cmp_ui(factoring->factor, 1) <= 0)
            return refuse(factoring->failure, text, error ? error : "cannot be a prime factor");
        for (; times && has_room(factoring); times--) {
            big_record_push(factoring->record, factoring->factor);
            mpz_mul(factoring->product, factoring->product, factoring->factor);
        }
    }
    return true;
}

/* Whether the numbers can be primes with their exponents, as algebra systems print them. */
static bool are_pairs(const struct span *numbers, size_t count)
{
    for (size_t i = 1; i < count; i += 2)
        if (numbers[i].size != 1 || !is_one_of(*numbers[i].text, "123456789"))
            return false;
    return count && count % 2 == 0;
}

static bool multiply_out(struct factoring *factoring, const struct span *numbers, size_t count,
                         bool pairs)
{
    bool good = true;
    factoring->record->count = 0;
    mpz_set_ui(factoring->product, 1);
    for (size_t i = 0; good && i < count; i += pairs ? 2 : 1)
        good =
            add_factors(factoring, numbers[i], pairs ? (uint64_t)(*numbers[i + 1].text - '0') : 1);
    big_record_sort(factoring->record);
    return good;
}

/* With `most`, their product must be that, which also tells pairs from a plain list. */
static bool read_factors(struct factoring *factoring, const struct span *numbers, size_t count,
                         bool bracketed)
{
    /* Maple puts the sign before the pairs. */
    size_t sign = bracketed && span_is(*numbers, "1");
    if (bracketed && are_pairs(numbers + sign, count - sign) &&
        multiply_out(factoring, numbers + sign, count - sign, true) &&
        (factoring->most ? mpz_cmp(factoring->product, factoring->most) == 0
                         : span_is(numbers[count - 1], "1")))
        return true;
    bool ones = bracketed && span_is(numbers[count - 1], "1") && are_pairs(numbers, count);
    return multiply_out(factoring, numbers, count, ones);
}

bool parse_record(const struct row *row, struct big_record *record, struct failure *failure)
{
    const struct span *numbers = row->numbers;
    size_t others = row->count - 1;
    bool n_last = row->equals && row->equals == others &&
                  (others > 1 || (span_is_digits(numbers[1]) && !span_is_digits(numbers[0])));
    struct span n = numbers[n_last ? others : 0];
    const char *error = parse_natural(record->n, n);
    record->count = 0;
    if (error || !others)
        return !error || refuse(failure, n, error);
    struct factoring factoring = {.record = record, .most = record->n, .failure = failure};
    mpz_inits(factoring.factor, factoring.product, NULL);
    bool good = read_factors(&factoring, numbers + !n_last, others, row->bracketed);
    if (good && mpz_cmp(factoring.product, record->n) != 0)
        good =
            refuse(failure, n,
                   memchr(n.text, '.', n.size)
                       ? "is not the product of the numbers beside it; did a spreadsheet round it?"
                       : "is not the product of the numbers beside it; if the line is no "
                         "record, name its layout with --input");
    mpz_clears(factoring.factor, factoring.product, NULL);
    return good;
}

/* Replaces each composite factor by its primes. If one is too large for that, n is left bare. */
static void split_composites(struct big_record *record, mpz_t scratch)
{
    for (size_t i = 0, given = record->count; i < given; i++) {
        if (primality_mpz(record->factors[i]) != NOT_PRIME)
            continue;
        if (!mpz_fits_ulong_p(record->factors[i])) {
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
    struct factoring factoring = {.record = record, .failure = failure};
    mpz_inits(factoring.factor, factoring.product, NULL);
    bool good = read_factors(&factoring, row->numbers, row->count, row->bracketed);
    if (good && has_too_many_digits(factoring.product))
        good = fail(failure, "the product is past the limit of 10,000 digits a number");
    mpz_swap(record->n, factoring.product);
    if (good)
        split_composites(record, factoring.factor);
    mpz_clears(factoring.factor, factoring.product, NULL);
    return good;
}
