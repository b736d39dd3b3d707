/* A recursive-descent parser that computes in GMP:
 *
 *     sum     = product {("+" | "-") product}
 *     product = power {"*" power}                    the "*" may be left out before "("
 *     power   = ["+" | "-"] atom [("^" | "**") power]
 *     atom    = literal | "(" sum ")" | "[" sum "]" | "{" sum "}"
 *     literal = digits ["." digits] [("e" | "E") ["+" | "-"] digits]     with "_" between digits
 *             | "0x" hexadecimal digits
 *
 * The size of each result is bounded before it is computed. */
#include "base/number.h"

#include <stdio.h>
#include <string.h>

#define BIT_LIMIT 33220 /* 10^NUMBER_DIGIT_LIMIT has this many */
#define EXPONENT_LIMIT 1000000

static const char not_a_number[] = "is not a number; write it like 1000000, 1e15, 2^64-1 or 11*13";
static const char too_long[] = "is past the limit of 10,000 digits a number";
static const char too_deep[] = "is past the limit of 64 brackets or exponents within each other";
static const char unbalanced[] = "is not a number: its brackets do not match";
static const char fraction[] = "is not a whole number";
static const char grouped[] = "is ambiguous: it may have a thousands separator";

struct parser {
    const char *at, *end;
    const char *error; /* the first */
    uint32_t depth;
    bool crosses, points; /* whether an x, or a full stop, is a times sign */
};

static void give_up(struct parser *parser, const char *error)
{
    if (!parser->error)
        parser->error = error;
    parser->at = parser->end;
}

/* The byte that far ahead, or 0 past the end. */
static char peek(const struct parser *parser, size_t ahead)
{
    return (char)((size_t)(parser->end - parser->at) > ahead ? parser->at[ahead] : 0);
}

static void skip_spaces(struct parser *parser)
{
    parser->at += span_run(span_between(parser->at, parser->end), " \t");
}

static bool take(struct parser *parser, const char *symbol)
{
    bool found = span_starts_with(span_between(parser->at, parser->end), symbol);
    parser->at += found ? strlen(symbol) : 0;
    return found;
}

/* Appends at least one digit to the `count` in `digits`, and returns the new count. */
static size_t take_digits(struct parser *parser, int radix, char *digits, size_t count)
{
    bool (*fits)(char) = radix == 16 ? is_hexadecimal : is_digit;
    if (!fits(peek(parser, 0)))
        give_up(parser, not_a_number);
    while (fits(peek(parser, 0)) && count < NUMBER_DIGIT_LIMIT) {
        digits[count++] = *parser->at++;
        if (fits(peek(parser, 1)))
            take(parser, "_");
    }
    if (fits(peek(parser, 0)))
        give_up(parser, too_long);
    return count;
}

static int64_t take_exponent(struct parser *parser)
{
    if (!take(parser, "e") && !take(parser, "E"))
        return 0;
    int64_t sign = !take(parser, "+") && take(parser, "-") ? -1 : 1, exponent = 0;
    if (!is_digit(peek(parser, 0)))
        give_up(parser, not_a_number);
    for (; is_digit(peek(parser, 0)); parser->at++)
        exponent = MIN_OF(10 * exponent + (*parser->at - '0'), EXPONENT_LIMIT);
    return sign * exponent;
}

/* Not inlined, so that the recursion does not hold its buffer once for each level. */
__attribute__((noinline)) static void parse_literal(struct parser *parser, mpz_t value)
{
    char digits[NUMBER_DIGIT_LIMIT + 1];
    const char *start = parser->at;
    int radix = take(parser, "0x") || take(parser, "0X") ? 16 : 10;
    size_t whole = take_digits(parser, radix, digits, 0), count = whole;
    if (radix == 10 && !parser->points && take(parser, "."))
        count = take_digits(parser, radix, digits, whole);
    int64_t exponent = take_exponent(parser) - (int64_t)(count - whole);
    if (count > whole && has_digit_groups((struct span){start, (size_t)(parser->at - start)}))
        give_up(parser, grouped);
    for (; count && exponent < 0 && digits[count - 1] == '0'; count--)
        exponent++;
    digits[count] = '\0';
    mpz_set_ui(value, 0);
    if (parser->error || !count || mpz_set_str(value, digits, radix) != 0 || !exponent ||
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

typedef void grammar_rule(struct parser *parser, mpz_t value);
static grammar_rule parse_sum;

/* Applies a rule one level further in. */
static void parse_nested(struct parser *parser, mpz_t value, grammar_rule *rule)
{
    if (++parser->depth > NESTING_LIMIT)
        give_up(parser, too_deep);
    else
        rule(parser, value);
    parser->depth--;
}

static void parse_atom(struct parser *parser, mpz_t value)
{
    skip_spaces(parser);
    char opener = peek(parser, 0);
    if (is_opener(opener)) {
        parser->at++;
        parse_nested(parser, value, parse_sum);
        if (!take(parser, opener == '(' ? ")" : opener == '[' ? "]" : "}"))
            give_up(parser, parser->at == parser->end ? unbalanced : not_a_number);
    } else {
        parse_literal(parser, value);
    }
    skip_spaces(parser);
}

static bool take_power_sign(struct parser *parser)
{
    return take(parser, "^") || take(parser, "**");
}

static bool take_times_sign(struct parser *parser)
{
    return take(parser, "*") || peek(parser, 0) == '(' || (parser->points && take(parser, ".")) ||
           (parser->crosses && (take(parser, "x") || take(parser, "X")));
}

static void raise_to(struct parser *parser, mpz_t base, const mpz_t exponent)
{
    if (mpz_sgn(exponent) < 0 && mpz_cmpabs_ui(base, 1) != 0)
        give_up(parser, fraction);
    else if (mpz_cmpabs_ui(base, 1) <= 0)
        mpz_pow_ui(base, base, mpz_odd_p(exponent) ? 1 : mpz_sgn(exponent) ? 2 : 0);
    else if (mpz_cmp_ui(exponent, BIT_LIMIT) > 0 ||
             (mpz_sizeinbase(base, 2) - 1) * mpz_get_ui(exponent) > BIT_LIMIT)
        give_up(parser, too_long);
    else
        mpz_pow_ui(base, base, mpz_get_ui(exponent));
}

static void parse_power(struct parser *parser, mpz_t value)
{
    skip_spaces(parser);
    bool minus = !take(parser, "+") && take(parser, "-");
    parse_atom(parser, value);
    if (take_power_sign(parser)) {
        mpz_t exponent;
        mpz_init(exponent);
        parse_nested(parser, exponent, parse_power);
        raise_to(parser, value, exponent);
        mpz_clear(exponent);
    }
    if (minus)
        mpz_neg(value, value);
}

static void parse_term(struct parser *parser, mpz_t value)
{
    mpz_t factor;
    mpz_init(factor);
    mpz_set_ui(value, 1);
    do {
        parse_power(parser, factor);
        mpz_mul(value, value, factor);
        if (mpz_sizeinbase(value, 2) > BIT_LIMIT)
            give_up(parser, too_long);
    } while (take_times_sign(parser));
    mpz_clear(factor);
}

static void parse_sum(struct parser *parser, mpz_t value)
{
    mpz_t term;
    mpz_init(term);
    parse_term(parser, value);
    for (bool minus; (minus = take(parser, "-")) || take(parser, "+");) {
        parse_term(parser, term);
        (minus ? mpz_sub : mpz_add)(value, value, term);
    }
    mpz_clear(term);
}

/* Whether the text is like 46,189 or 1.000.000,00 or 1,00,000. */
bool has_digit_groups(struct span text)
{
    struct parser parser = {.at = text.text, .end = text.text + text.size};
    size_t groups = 0, digits = 0, before = 0;
    for (;; groups++, parser.at++) {
        before = digits;
        parser.at += digits = span_run(span_between(parser.at, parser.end), DIGITS);
        if (!digits || digits > 3)
            return false;
        if (!is_one_of(peek(&parser, 0), ",.' "))
            break;
        /* Only the Indian system has groups of two, and it starts with one of two at most. */
        if (groups && digits != 3 && (digits != 2 || before > 2))
            return false;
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

static bool parse_word(mpz_t value, struct span text)
{
    if (text.size >= 20 || !span_is_digits(text))
        return false;
    uint64_t word = 0;
    for (size_t i = 0; i < text.size; i++)
        word = 10 * word + (uint64_t)(text.text[i] - '0');
    mpz_set_ui(value, word);
    return true;
}

static const char *parse_whole(struct parser parser, mpz_t value)
{
    if (!parser.points && has_digit_groups(span_between(parser.at, parser.end)))
        return grouped;
    parse_sum(&parser, value);
    if (parser.at != parser.end)
        give_up(&parser, is_closer(*parser.at) ? unbalanced : not_a_number);
    if (has_too_many_digits(value))
        give_up(&parser, too_long);
    return parser.error;
}

const char *parse_number(mpz_t value, struct span text)
{
    struct parser parser = {.at = text.text, .end = text.text + text.size};
    return parse_word(value, text) ? NULL : parse_whole(parser, value);
}

const char *parse_natural(mpz_t value, struct span text)
{
    const char *error = parse_number(value, text);
    return !error && mpz_sgn(value) < 0 ? "is negative" : error;
}

/* A second walk, over a sum that is known to be good and occurs `times` times. It descends into
 * brackets and powers for as long as they hold products. */
static bool visit_factors(struct parser parser, uint64_t times, factor_taker *taker, void *context)
{
    mpz_t base, exponent;
    mpz_inits(base, exponent, NULL);
    struct parser ahead = parser;
    parse_term(&ahead, base);
    bool is_sum = is_one_of(peek(&ahead, 0), "+-"), good;
    do {
        skip_spaces(&parser);
        struct parser start = parser;
        bool whole = is_sum || is_one_of(peek(&parser, 0), "+-");
        (is_sum ? parse_sum : whole ? parse_power : parse_atom)(&parser, base);
        struct span text = {start.at, (size_t)(parser.at - start.at)};
        mpz_set_ui(exponent, 1);
        if (take_power_sign(&parser))
            parse_power(&parser, exponent);
        uint64_t power = times * mpz_get_ui(exponent);
        bool bracketed = !whole && mpz_cmpabs_ui(base, 1) > 0 && is_opener(*start.at++);
        good = bracketed ? visit_factors(start, power, taker, context)
                         : taker(context, base, power, text);
    } while (good && take_times_sign(&parser));
    mpz_clears(base, exponent, NULL);
    return good;
}

const char *parse_product(mpz_t value, struct span text, factor_taker *taker, void *context)
{
    if (parse_word(value, text)) {
        taker(context, value, 1, text);
        return NULL;
    }
    /* A full stop is a times sign in 3.11.17, but not in 17.0 or 1.7e1. */
    bool points =
        span_run(text, DIGITS ".^") == text.size && !memmem(text.text, text.size, ".0", 2);
    struct parser parser = {text.text, text.text + text.size, .crosses = true, .points = points};
    const char *error = parse_whole(parser, value);
    if (!error)
        visit_factors(parser, 1, taker, context);
    return error;
}

bool refuse_number(struct failure *failure, struct span text, const char *why)
{
    char plain[EXCERPT_SIZE] = "", parted[EXCERPT_SIZE] = "";
    const char *shown = EXCERPT(text.text, text.size);
    if (why != grouped)
        return fail(failure, "'%s' %s", shown, why);
    /* Decimals, as in 46,189.00, are no part of the advice. */
    size_t size = strlen(shown), kept = 0;
    if (has_digit_groups(text) && size == text.size)
        for (size_t digits = 1; digits < 3; digits++)
            size -= size == text.size && !is_digit(shown[size - 1 - digits]) ? digits + 1 : 0;
    for (size_t i = 0; i < size; i++) {
        bool parts =
            i && is_digit(shown[i - 1]) && is_one_of(shown[i], ",.' ") && is_digit(shown[i + 1]);
        parted[i] = (char)(parts ? '_' : shown[i]);
        if (!parts)
            plain[kept++] = shown[i];
    }
    return fail(failure, "'%s' %s; write %s or %s for one number, and put a space between two",
                shown, why, plain, parted);
}

const char *shown(char *buffer, const mpz_t x)
{
    char *digits = mpz_get_str(NULL, 10, x);
    size_t size = strlen(digits);
    if (size <= SHOWN_DIGITS)
        memcpy(buffer, digits, size + 1);
    else
        snprintf(buffer, SHOWN_DIGITS + 32, "%.20s...%s (%zu digits)", digits, digits + size - 20,
                 size);
    void (*release)(void *, size_t);
    mp_get_memory_functions(NULL, NULL, &release);
    release(digits, size + 1);
    return buffer;
}
