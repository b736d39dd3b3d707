#include "base/tokens.h"

#include <string.h>
#include <strings.h>

/* The length of a space, quote or separator at the start of the text, or 0. */
static size_t gap_size(const char *at, const char *end)
{
    static const char *const wide_gaps[] = {
        "\xc2\xa0",     "\xef\xbb\xbf", "\xe2\x80\x8b", "\xe2\x80\x89", "\xe2\x80\xaf", /* spaces */
        "\xe2\x80\x98", "\xe2\x80\x99", "\xe2\x80\x9c", "\xe2\x80\x9d",                 /* quotes */
    };
    if (is_digit(*at))
        return 0;
    if (is_one_of(*at, " \t\v\f\x1a,;:=|\"'`[]{}()<>$&"))
        return 1;
    for (size_t i = 0; i < LENGTH_OF(wide_gaps); i++) {
        size_t size = strlen(wide_gaps[i]);
        if ((size_t)(end - at) >= size && memcmp(at, wide_gaps[i], size) == 0)
            return size;
    }
    return 0;
}

static const char *after_spaces(const char *at, const char *end)
{
    while (at < end && *at == ' ')
        at++;
    return at;
}

bool starts_like_number(struct span token)
{
    size_t at = 0;
    while (at < token.size && at < 4 && is_one_of(token.text[at], "+-. "))
        at++;
    const char *text = token.text + at;
    bool full_width =
        token.size - at >= 3 && memcmp(text, "\xef\xbc", 2) == 0 && (text[2] & 0xf0) == 0x90;
    return at < token.size && (is_digit(*text) || full_width);
}

static bool is_operator(char c)
{
    return c == '*' || c == '^' || c == '+' || c == '-';
}

/* Where the run of digits, points and would-be thousands separators at `at` ends. */
static const char *end_of_field(const char *at, const char *end)
{
    while (at < end) {
        size_t gap = *at == ',' || *at == '\'' || (*at & 0x80) ? gap_size(at, end) : 0;
        if (gap && at + gap < end && is_digit(at[gap]))
            at += gap;
        else if (is_digit(*at) || *at == '.')
            at++;
        else
            break;
    }
    return at;
}

/* Whether digits follow the operator at `at`, so that it is no mere flag or dash. */
static bool has_operand(const char *at, const char *end)
{
    while (at < end && (is_operator(*at) || *at == ' '))
        at++;
    return at < end && is_digit(*at);
}

static const char *end_of_token(const char *at, const char *end)
{
    bool numeric = starts_like_number((struct span){at, (size_t)(end - at)});
    for (const char *start = at; at < end && *at != '#';) {
        const char *next = after_spaces(at, end);
        /* In "7 -11" the minus is a sign; in "2^64 - 1" it is an operator. */
        bool joined = next > at && at > start && next < end && numeric &&
                      (is_operator(at[-1]) || (is_operator(*next) && has_operand(next, end) &&
                                               (*next == '*' || *next == '^' || next[1] == ' ')));
        if (!joined && gap_size(at, end))
            break;
        at = joined ? next : at + 1;
    }
    return at;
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

bool next_token(struct tokens *tokens, struct span *token)
{
    const char *at = tokens->rest.text, *end = at + tokens->rest.size, *stop = NULL;
    for (size_t gap; at < end && (gap = gap_size(at, end));)
        at += gap;
    struct span rest = {at, (size_t)(end - at)};
    if (at == end || span_starts_with(rest, "//") || span_starts_with(rest, "% ") ||
        span_starts_with(rest, "\\\\"))
        return false;
    if (*at == '#') {
        /* A spreadsheet's error is a lost number, not a comment. */
        for (stop = at + 1; stop < end && !gap_size(stop, end);)
            stop++;
        if (!is_missing_value((struct span){at, (size_t)(stop - at)}))
            return false;
    } else if (!tokens->field_end || at >= tokens->field_end) {
        tokens->field_end = end_of_field(at, end);
        if (may_be_grouped(tokens, (struct span){at, (size_t)(tokens->field_end - at)}) &&
            tokens->field_end > end_of_token(at, end))
            stop = tokens->field_end;
    }
    if (!stop)
        stop = end_of_token(at, end);
    *token = (struct span){at, (size_t)(stop - at)};
    tokens->rest = (struct span){stop, (size_t)(end - stop)};
    return true;
}
