#include "text/records.h"

#include "cli/diagnostics.h"
#include "text/tokens.h"

#include <endian.h>
#include <string.h>

/* The value of eight digits, or UINT64_MAX if they are not all digits. */
static uint64_t eight_digits(const char *at)
{
    const uint64_t ones = UINT64_MAX / 255;
    uint64_t word;
    memcpy(&word, at, sizeof word);
    word = le64toh(word) ^ '0' * ones;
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

/* The length of a multiplication sign at the start of the text, or 0. */
static size_t times_size(const char *at, const char *end)
{
    if (*at == 'x' || *at == 'X' || *at == '*')
        return 1;
    return end - at >= 2 && (memcmp(at, "\xc2\xb7", 2) == 0 || memcmp(at, "\xc3\x97", 2) == 0) ? 2
                                                                                               : 0;
}

/* Takes the text before the next multiplication sign off a token. */
static struct span next_factor(struct span *token)
{
    const char *at = token->text, *end = at + token->size;
    size_t sign = 0;
    for (; at < end; at++) {
        if (end - at >= 2 && at[0] == '*' && at[1] == '*')
            at++;
        else if ((sign = times_size(at, end)))
            break;
    }
    struct span factor = {token->text, (size_t)(at - token->text)};
    *token = (struct span){at + sign, (size_t)(end - at) - sign};
    return factor;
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

/* Stops adding factors once their product passes n, so that memory is bounded by n's size. */
static bool add_factors(struct span token, struct big_record *record, mpz_t factor, mpz_t product,
                        struct failure *failure)
{
    while (token.size && mpz_cmp(product, record->n) <= 0) {
        struct span text = next_factor(&token);
        if (!text.size)
            continue;
        uint64_t times = take_multiplicity(&text);
        const char *error = parse_natural(factor, text);
        if (error || mpz_cmp_ui(factor, 1) <= 0)
            return refuse(failure, text, error ? error : "cannot be a prime factor");
        for (; times && mpz_cmp(product, record->n) <= 0; times--) {
            big_record_push(record, factor);
            mpz_mul(product, product, factor);
        }
    }
    return true;
}

bool parse_record(struct span line, struct big_record *record, struct failure *failure)
{
    struct tokens tokens = {.rest = line};
    struct span first, token;
    record->count = 0;
    if (!next_token(&tokens, &first))
        return fail(failure, "no number");
    const char *error = parse_natural(record->n, first);
    if (error)
        return refuse(failure, first, error);
    mpz_t factor, product;
    mpz_init(factor);
    mpz_init_set_ui(product, 1);
    bool good = true, bare = true;
    for (; good && next_token(&tokens, &token); bare = false)
        good = add_factors(token, record, factor, product, failure);
    if (good && !bare && mpz_cmp(product, record->n) != 0)
        good =
            refuse(failure, first,
                   memchr(first.text, '.', first.size)
                       ? "is not the product of the numbers after it; did a spreadsheet round it?"
                       : "is not the product of the numbers after it; a line holds one record");
    mpz_clears(factor, product, NULL);
    big_record_sort(record);
    return good;
}
