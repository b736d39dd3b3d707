#include "base/tokens.h"

#include <string.h>
#include <strings.h>

static bool is_gap(char c)
{
    return c == ' ' || (!is_digit(c) && is_one_of(c, "\t\v\f\r\n\x1a,;:=|\"'`[]{}()<>$&"));
}

static bool is_operator(char c)
{
    return c == '*' || c == '^' || c == '+' || c == '-' || c == '/';
}

static const char *after_spaces(const char *at, const char *end)
{
    return span_after_spaces((struct span){at, (size_t)(end - at)}).text;
}

static bool starts_comment(const char *at, const char *end)
{
    struct span rest = {at, (size_t)(end - at)};
    return !is_digit(*at) && (span_starts_with(rest, "//") || span_starts_with(rest, "% ") ||
                              span_starts_with(rest, "\\\\"));
}

bool starts_like_number(struct span token)
{
    size_t at = 0;
    for (size_t signs = 0; at < token.size && signs < 4; at++) {
        bool sign = is_one_of(token.text[at], "+-.");
        if (!sign && token.text[at] != ' ' && !is_opener(token.text[at]))
            break;
        if ((signs += sign) > 4 || at > 4 * (size_t)NESTING_LIMIT)
            return is_opener(token.text[at]);
    }
    const char *text = token.text + at;
    bool full_width =
        token.size - at >= 3 && memcmp(text, "\xef\xbc", 2) == 0 && (text[2] & 0xf0) == 0x90;
    return at < token.size && (is_digit(*text) || full_width);
}

/* Where the run of digits, points and would-be thousands separators at `at` ends. */
static const char *end_of_field(const char *at, const char *end)
{
    while (at < end && (is_digit(*at) || *at == '.' ||
                        (is_one_of(*at, ",'") && at + 1 < end && is_digit(at[1]))))
        at++;
    return at;
}

/* An apostrophe between digits stays in the word, which is then reported. */
static const char *end_of_word(const char *start, const char *end)
{
    const char *at = start;
    while (at < end && *at != '#' &&
           (!is_gap(*at) ||
            (*at == '\'' && at > start && is_digit(at[-1]) && at + 1 < end && is_digit(at[1]))))
        at++;
    return at;
}

/* Whether digits follow the operator at `at`, so that it is no mere flag or dash. */
static bool has_operand(const char *at, const char *end)
{
    at += span_run(span_between(at, end), "*^+-/([{ ");
    return at < end && is_digit(*at);
}

/* An expression, as far as it has been read. */
struct expression {
    const char *start, *at, *end;
    const char *first_closed; /* where its brackets were first all closed, or NULL */
    uint32_t depth;
    bool has_operator, signs_part;
};

/* Reads operators and opening brackets, a word, and closing brackets. Returns whether there was a
 * word. */
static bool read_operand(struct expression *text)
{
    const char *at = text->at, *end = text->end;
    for (; at < end && (is_operator(*at) || is_opener(*at) || *at == ' '); at++) {
        text->has_operator |= is_operator(*at);
        if ((text->depth += is_opener(*at)) > NESTING_LIMIT)
            return false;
    }
    const char *word = at;
    for (text->at = end_of_word(at, end); at < text->at; at++)
        text->has_operator |= is_operator(*at);
    while (text->depth && (at = after_spaces(text->at, end)) < end && is_closer(*at)) {
        text->at = at + 1;
        if (!--text->depth && !text->first_closed)
            text->first_closed = text->at;
    }
    return text->at > word;
}

/* A token that is already a fraction ends at a space, so that it is reported by itself. */
static bool is_fraction(const struct expression *text)
{
    return !text->has_operator && end_of_field(text->start, text->at) == text->at &&
           memchr(text->start, '.', (size_t)(text->at - text->start)) && text->at[-1] != '0';
}

static bool goes_on(const struct expression *text)
{
    const char *at = text->at, *end = text->end, *next = after_spaces(at, end);
    if (next == end || *next == '#' || starts_comment(next, end))
        return false;
    bool cross = (at[-1] | 32) == 'x' && at - text->start > 1 && !is_letter(at[-2]);
    if (is_operator(at[-1]) || cross)
        return has_operand(next, end);
    if (next > at && is_one_of(*next, "+-") && next + 1 < end && next[1] != ' ' &&
        (text->signs_part || is_fraction(text)))
        return false;
    if ((is_operator(*next) && has_operand(next, end)) ||
        ((*next | 32) == 'x' && next + 1 < end && (next == at || !is_digit(next[1])) &&
         has_operand(next + 1, end)))
        return true;
    /* What touches an expression belongs to it: (6+1)(12+1) is a product, and (6+1)k is faulty. */
    if (next > at)
        return false;
    const char *sum = at + 1 + span_run(span_between(at + 1, end), DIGITS " *^");
    if (*at == '(')
        return at[-1] == ')' || (sum < end && is_one_of(*sum, "+-"));
    return is_closer(at[-1]) && text->has_operator && !is_gap(*at);
}

/* Returns `start` if a bracket there only opens a list or a remark, or encloses the whole number.
 */
static const char *end_of_expression(const struct tokens *tokens, const char *start,
                                     const char *end)
{
    struct expression text = {start, start, end, .signs_part = tokens->signs_part};
    while (read_operand(&text) && goes_on(&text))
        continue;
    if (text.depth > NESTING_LIMIT)
        return end;
    const char *next = after_spaces(text.at, end);
    bool unclosed = *start == '(' && text.has_operator && (next == end || is_one_of(*next, "=#"));
    return !is_opener(*start) || (text.first_closed ? text.at > text.first_closed : unclosed)
               ? text.at
               : start;
}

bool is_missing_value(struct span token)
{
    static const char *const marks[] = {
        "nan",  "na",      "n/a",     "inf",   "-inf",  "infinity", "null",
        "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?",
    };
    for (size_t i = 0; i < LENGTH_OF(marks); i++)
        if (token.size == strlen(marks[i]) && strncasecmp(token.text, marks[i], token.size) == 0)
            return true;
    return false;
}

/* A comma after a number is a separator in a row that commas part, and in a bracketed list. */
static bool may_be_grouped(const struct tokens *tokens, struct span field)
{
    char before = field.text > tokens->rest.text ? field.text[-1] : ' ';
    return has_digit_groups(field) &&
           (is_one_of(before, "\"'") || !memchr(field.text, ',', field.size) ||
            !(tokens->commas_part || is_one_of(before, ",[{(")));
}

/* Where the token at `at` ends; `at` itself if only a gap is there. */
static const char *end_of_token(struct tokens *tokens, const char *at, const char *end)
{
    if (is_gap(*at) && !is_opener(*at))
        return at;
    if (!starts_like_number(span_between(at, end)))
        return end_of_word(at, end);
    const char *stop = end_of_expression(tokens, at, end);
    if (stop == at || (tokens->field_end && at < tokens->field_end))
        return stop;
    tokens->field_end = end_of_field(at, end);
    struct span field = span_between(at, tokens->field_end);
    return tokens->field_end > stop && may_be_grouped(tokens, field) ? tokens->field_end : stop;
}

/* The size of Perl's qw/ or of its closing /, which are brackets; else 0. */
static size_t perl_bracket_size(struct span rest)
{
    if (span_starts_with(rest, "qw/"))
        return 3;
    return span_is(rest, "/") || span_starts_with(rest, "/;") || span_starts_with(rest, "/)");
}

bool next_token(struct tokens *tokens, struct span *token)
{
    const char *at = tokens->rest.text, *end = at + tokens->rest.size, *stop;
    while (at < end && !starts_comment(at, end)) {
        size_t bracket = is_digit(*at) ? 0 : perl_bracket_size(span_between(at, end));
        if (*at == '#') {
            /* A spreadsheet's error is a lost number, not a comment. */
            stop = end_of_word(at + 1, end);
            if (!is_missing_value((struct span){at, (size_t)(stop - at)}))
                return false;
        } else {
            stop = bracket ? at : end_of_token(tokens, at, end);
        }
        if (stop > at) {
            *token = (struct span){at, (size_t)(stop - at)};
            tokens->rest = (struct span){stop, (size_t)(end - stop)};
            return true;
        }
        at += MAX_OF(bracket, 1);
    }
    return false;
}

bool is_blank(struct span text)
{
    return !next_token(&(struct tokens){.rest = text}, &text);
}
