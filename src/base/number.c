/* A recursive-descent parser that computes in GMP:
 *
 *     sum     = ["+" | "-"] product {("+" | "-") product}
 *     product = power {"*" power}
 *     power   = literal [("^" | "**") literal]
 *     literal = digits ["." digits] [("e" | "E") ["+" | "-"] digits]     with "_" between digits
 *             | "0x" hexadecimal digits
 *
 * The size of each result is bounded before it is computed. */
#include "base/number.h"

#include <string.h>

#define BIT_LIMIT 33220 /* 10^NUMBER_DIGIT_LIMIT has this many */
#define EXPONENT_LIMIT 1000000

static const char not_a_number[] = "is not a number; write it like 1000000, 1e15, 2^64-1 or 11*13";
static const char too_long[] = "is past the limit of 10,000 digits a number";
static const char fraction[] = "is not a whole number";
static const char grouped[] = "is ambiguous: it may have a thousands separator; write 46189 or "
                              "46_189 for one number, and put a space between two";

struct parser {
    const char *at, *end;
    const char *error; /* the first */
};

static void give_up(struct parser *parser, const char *error)
{
    if (!parser->error)
        parser->error = error;
    parser->at = parser->end;
}

static void skip_spaces(struct parser *parser)
{
    while (parser->at < parser->end && (*parser->at == ' ' || *parser->at == '\t'))
        parser->at++;
}

static bool take(struct parser *parser, const char *symbol)
{
    size_t size = strlen(symbol);
    if ((size_t)(parser->end - parser->at) < size || memcmp(parser->at, symbol, size) != 0)
        return false;
    parser->at += size;
    return true;
}

static bool at_digit(const struct parser *parser, size_t ahead)
{
    return (size_t)(parser->end - parser->at) > ahead && is_digit(parser->at[ahead]);
}

/* Appends at least one digit to the `count` in `digits`, and returns the new count. */
static size_t take_digits(struct parser *parser, char *digits, size_t count)
{
    if (!at_digit(parser, 0))
        give_up(parser, not_a_number);
    while (at_digit(parser, 0) && count < NUMBER_DIGIT_LIMIT) {
        digits[count++] = *parser->at++;
        if (at_digit(parser, 1))
            take(parser, "_");
    }
    if (at_digit(parser, 0))
        give_up(parser, too_long);
    return count;
}

static int64_t take_exponent(struct parser *parser)
{
    if (!take(parser, "e") && !take(parser, "E"))
        return 0;
    int64_t sign = !take(parser, "+") && take(parser, "-") ? -1 : 1, exponent = 0;
    if (!at_digit(parser, 0))
        give_up(parser, not_a_number);
    for (; at_digit(parser, 0); parser->at++)
        exponent = MIN_OF(10 * exponent + (*parser->at - '0'), EXPONENT_LIMIT);
    return sign * exponent;
}

static bool at_hexadecimal(const struct parser *parser, size_t ahead)
{
    return (size_t)(parser->end - parser->at) > ahead &&
           is_one_of(parser->at[ahead], "0123456789abcdefABCDEF");
}

static void parse_hexadecimal(struct parser *parser, mpz_t value, char *digits)
{
    size_t count = 0;
    while (at_hexadecimal(parser, 0) && count < NUMBER_DIGIT_LIMIT) {
        digits[count++] = *parser->at++;
        if (at_hexadecimal(parser, 1))
            take(parser, "_");
    }
    digits[count] = '\0';
    if (at_hexadecimal(parser, 0) || mpz_set_str(value, digits, 16) != 0)
        give_up(parser, count ? too_long : not_a_number);
    skip_spaces(parser);
}

static void parse_literal(struct parser *parser, mpz_t value)
{
    char digits[NUMBER_DIGIT_LIMIT + 1];
    skip_spaces(parser);
    if (take(parser, "0x") || take(parser, "0X")) {
        parse_hexadecimal(parser, value, digits);
        return;
    }
    size_t whole = take_digits(parser, digits, 0);
    size_t count = take(parser, ".") ? take_digits(parser, digits, whole) : whole;
    int64_t exponent = take_exponent(parser) - (int64_t)(count - whole);
    skip_spaces(parser);
    for (; count && exponent < 0 && digits[count - 1] == '0'; count--)
        exponent++;
    digits[count] = '\0';
    mpz_set_ui(value, 0);
    if (parser->error || !count || mpz_set_str(value, digits, 10) != 0 || !exponent ||
        !mpz_sgn(value))
        return;
    if (exponent < 0 || exponent > NUMBER_DIGIT_LIMIT) {
        give_up(parser, exponent < 0 ? fraction : too_long);
        return;
    }
    mpz_t scale;
    mpz_init(scale);
    mpz_ui_pow_ui(scale, 10, (uint64_t)exponent);
    mpz_mul(value, value, scale);
    mpz_clear(scale);
}

static void check_size(struct parser *parser, const mpz_t value)
{
    if (mpz_sizeinbase(value, 2) > BIT_LIMIT)
        give_up(parser, too_long);
}

static void parse_power(struct parser *parser, mpz_t value)
{
    parse_literal(parser, value);
    if (!take(parser, "^") && !take(parser, "**"))
        return;
    mpz_t exponent;
    mpz_init(exponent);
    if (take(parser, "-"))
        give_up(parser, fraction);
    parse_literal(parser, exponent);
    if (mpz_cmp_ui(exponent, BIT_LIMIT) > 0 ||
        (mpz_sizeinbase(value, 2) - 1) * mpz_get_ui(exponent) > BIT_LIMIT)
        give_up(parser, too_long);
    else
        mpz_pow_ui(value, value, mpz_get_ui(exponent));
    mpz_clear(exponent);
}

static void parse_product(struct parser *parser, mpz_t value)
{
    mpz_t factor;
    mpz_init(factor);
    parse_power(parser, value);
    for (check_size(parser, value); take(parser, "*"); check_size(parser, value)) {
        parse_power(parser, factor);
        mpz_mul(value, value, factor);
    }
    mpz_clear(factor);
}

/* The length of a thousands separator at the parser's place, or 0. */
static size_t separator_size(struct parser parser)
{
    static const char *const separators[] = {
        ",", ".", "'", " ", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89", "\xe2\x80\x99",
    };
    for (size_t i = 0; i < LENGTH_OF(separators); i++)
        if (take(&parser, separators[i]))
            return strlen(separators[i]);
    return 0;
}

/* Whether the text is like 46,189 or 1.000.000,00 or 1,00,000. */
bool has_digit_groups(struct span span)
{
    struct parser parser = {span.text, span.text + span.size, NULL};
    size_t groups = 0, digits = 0, before = 0;
    for (;; groups++) {
        before = digits;
        for (digits = 0; at_digit(&parser, 0); digits++)
            parser.at++;
        size_t separator = separator_size(parser);
        if (!digits || digits > 3)
            return false;
        if (!separator)
            break;
        /* Only the Indian system has groups of two, and it starts with one of two at most. */
        if (groups && digits != 3 && (digits != 2 || before > 2))
            return false;
        parser.at += separator;
    }
    return parser.at == parser.end && (digits == 3 ? groups >= 1 : groups >= 2 && before == 3);
}

bool has_too_many_digits(const mpz_t value)
{
    if (mpz_sizeinbase(value, 10) <= NUMBER_DIGIT_LIMIT)
        return false;
    mpz_t limit;
    mpz_init(limit);
    mpz_ui_pow_ui(limit, 10, NUMBER_DIGIT_LIMIT);
    bool exceeds = mpz_cmpabs(value, limit) >= 0;
    mpz_clear(limit);
    return exceeds;
}

const char *parse_number(mpz_t value, struct span span)
{
    if (span.size < 20 && span_is_digits(span)) {
        uint64_t word = 0;
        for (size_t i = 0; i < span.size; i++)
            word = 10 * word + (uint64_t)(span.text[i] - '0');
        mpz_set_ui(value, word);
        return NULL;
    }
    if (has_digit_groups(span))
        return grouped;
    struct parser parser = {span.text, span.text + span.size, NULL};
    mpz_t term;
    mpz_init(term);
    mpz_set_ui(value, 0);
    skip_spaces(&parser);
    bool minus = !take(&parser, "+") && take(&parser, "-");
    do {
        parse_product(&parser, term);
        (minus ? mpz_sub : mpz_add)(value, value, term);
    } while ((minus = take(&parser, "-")) || take(&parser, "+"));
    mpz_clear(term);
    if (parser.at != parser.end)
        give_up(&parser, not_a_number);
    if (has_too_many_digits(value))
        give_up(&parser, too_long);
    return parser.error;
}

const char *parse_natural(mpz_t value, struct span span)
{
    const char *error = parse_number(value, span);
    return !error && mpz_sgn(value) < 0 ? "is negative" : error;
}
