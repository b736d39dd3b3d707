/* Words are passed over, and so are the numbers that belong to them: those of a remark in round
 * brackets or double quotes, a date, the index of `a(5) =`, and the values of `k=3` and `d=5`. */
#include "base/row.h"

#include "base/array.h"
#include "base/tokens.h"
#include "base/wide.h"

struct scan {
    struct row *row;
    struct tokens tokens;
    struct span word; /* the token before, if it was a word */
    bool keep_remarks, quoted, after_operator;
};

static bool has_any(struct span span, const char *set)
{
    for (size_t i = 0; i < span.size; i++)
        if (is_one_of(span.text[i], set))
            return true;
    return false;
}

static bool is_operator_sign(struct span token)
{
    return (token.size == 1 && is_one_of(*token.text, "xX")) || is_one_of(*token.text, "*^/+");
}

static bool is_date(struct span token)
{
    return token.size >= 10 && span_is_digits((struct span){token.text, 4}) &&
           is_one_of(token.text[4], "-/") && token.text[7] == token.text[4];
}

static bool stands_for_number(struct span token)
{
    for (size_t i = 0; i < token.size; i++)
        if ((unsigned char)token.text[i] < ' ')
            return true;
    return (starts_like_number(token) && !is_date(token)) || is_missing_value(token) ||
           (token.size > 1 && is_one_of(*token.text, "*^/") && is_digit(token.text[1]));
}

/* Without the full stop of a sentence, or the suffix of a literal such as 561ULL. */
static struct span trimmed(struct span token)
{
    size_t size = token.size;
    while (size > 1 && token.size - size < 3 && is_one_of(token.text[size - 1], "uUlLn."))
        size--;
    bool literal = size > 2 && size < token.size && token.size - size > (token.text[size] == 'l');
    if (is_digit(token.text[size - 1]) && (literal || token.text[token.size - 1] == '.'))
        token.size = size;
    return token;
}

/* Where the remark ends that opens in the gap before `token`, or NULL if none does. */
static const char *end_of_remark(struct scan *scan, struct span gap, struct span token)
{
    char closer = 0;
    for (size_t i = 0; i < gap.size; i++) {
        scan->quoted ^= gap.text[i] == '"';
        if (is_one_of(gap.text[i], "\"()"))
            closer = (char)(gap.text[i] == '('                   ? ')'
                            : gap.text[i] == '"' && scan->quoted ? '"'
                                                                 : 0);
    }
    size_t room = (size_t)(scan->tokens.rest.text - token.text) + scan->tokens.rest.size;
    const char *end = closer ? memchr(token.text, closer, MIN_OF(room, 200)) : NULL;
    if (!end || scan->keep_remarks)
        return NULL;
    struct tokens inside = {.rest = {token.text, (size_t)(end - token.text)}};
    while (next_token(&inside, &token))
        if (is_letter(*token.text) && token.size > 1 && !is_missing_value(token))
            return end;
    return NULL;
}

static bool belongs_to_word(const struct scan *scan, struct span gap)
{
    struct span rest = scan->tokens.rest;
    if (has_any(gap, "=") && (span_is(scan->word, "k") || span_is(scan->word, "d")))
        return !scan->keep_remarks;
    return scan->word.size && gap.size == 1 && has_any(gap, "([") && rest.size > 2 &&
           is_one_of(*rest.text, ")]") && has_any((struct span){rest.text + 1, 2}, "=:");
}

static bool add_number(struct scan *scan, struct span gap, struct span token)
{
    struct row *row = scan->row;
    if (!ARRAY_RESERVE(row->numbers, row->capacity, row->count + 1))
        return false;
    if (!row->count && row->label.text)
        row->label.size = (size_t)(token.text - row->label.text);
    if (row->count && !row->equals && !scan->word.size && has_any(gap, "=") && !has_any(gap, ">"))
        row->equals = row->count;
    row->comma_parted |= row->count && span_is(gap, ",");
    row->multiplied |= row->count && scan->after_operator;
    bool named = span_is(scan->word, "n") && has_any(gap, "=:") && row->count < 64;
    size_t at = named ? 0 : row->count;
    memmove(row->numbers + at + 1, row->numbers + at, (row->count++ - at) * sizeof *row->numbers);
    row->numbers[at] = trimmed(token);
    return true;
}

static bool scan_line(struct row *row, struct span line, bool keep_remarks)
{
    struct scan scan = {.row = row,
                        .tokens = {.rest = line, .commas_part = row->commas_part},
                        .keep_remarks = keep_remarks};
    *row = (struct row){
        .numbers = row->numbers, .capacity = row->capacity, .commas_part = row->commas_part};
    for (struct span token, gap = line; next_token(&scan.tokens, &token); gap = scan.tokens.rest) {
        gap.size = (size_t)(token.text - gap.text);
        const char *remark = end_of_remark(&scan, gap, token);
        if (remark)
            scan.tokens.rest = (struct span){remark, (size_t)(line.text + line.size - remark)};
        bool number = !remark && stands_for_number(token);
        if (number && belongs_to_word(&scan, gap))
            continue;
        row->bracketed |= number && has_any(gap, "([{<");
        if (number && !add_number(&scan, gap, token))
            return false;
        if (!number && !row->count && !row->label.text)
            row->label = token;
        scan.after_operator = !number && is_operator_sign(token);
        row->wordy |= !number && row->count && !scan.after_operator;
        scan.word = number ? (struct span){NULL, 0} : token;
    }
    return true;
}

/* A line whose only numbers are in remarks is about those. */
bool row_scan(struct row *row, struct span line)
{
    return scan_line(row, line, false) && (row->count || scan_line(row, line, true));
}
