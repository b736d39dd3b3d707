/* Words are passed over, and so are the numbers that belong to them: those of a remark in round
 * brackets or double quotes, a date, the indices of `a(5) =` and `C(3, 7):`, the size in `hard[4] =
 * {`, and the values of `k=3` and `d=5`. */
#include "base/row.h"

#include "base/array.h"
#include "base/tokens.h"
#include "base/typeset.h"

struct reading {
    struct row *row;
    struct tokens tokens;
    struct span word;   /* the token before, if it was a word */
    const char *unread; /* where the last number ended */
    bool keep_remarks, quoted;
};

static bool is_date(struct span token)
{
    static const char form[] = "0000-00-00";
    for (size_t i = 0; i < sizeof form - 1; i++)
        if (i == token.size ||
            (form[i] == '0' ? !is_digit(token.text[i]) : !is_one_of(token.text[i], "-/")))
            return false;
    return token.size < sizeof form || is_one_of(token.text[sizeof form - 1], "T_.");
}

static bool stands_for_number(struct span token)
{
    for (size_t i = 0; i < token.size; i++)
        if ((unsigned char)token.text[i] < ' ')
            return true;
    return (starts_like_number(token) && !is_date(token)) || is_missing_value(token) ||
           (token.size > 1 && is_one_of(*token.text, "*^/") && is_digit(token.text[1]));
}

/* Without the full stop of a sentence, the slash that ends a list in Perl, or the type of a literal
 * such as 561ULL or 561_u64. In 56l the l is more likely a slip for 1. */
static struct span trimmed(struct span token)
{
    static const char *const types[] = {"u8",  "u16", "u32", "u64",  "u128", "usize",
                                        "i16", "i32", "i64", "i128", "isize"};
    size_t size = token.size;
    if (size > 1 && is_one_of(token.text[size - 1], "./"))
        size--;
    size_t whole = size;
    for (size_t i = 0; i < LENGTH_OF(types) && size == whole && !span_is_digits(token); i++)
        if (size > strlen(types[i]) &&
            span_starts_with(span_after(token, size - strlen(types[i])), types[i]))
            size -= strlen(types[i]);
    if (size < whole)
        size -= size > 1 && token.text[size - 1] == '_';
    else
        while (size > 3 && whole - size < 3 && is_one_of(token.text[size - 1], "uUlLn"))
            size--;
    if (size + 1 == whole && token.text[size] == 'l')
        size = whole;
    char last = token.text[size - 1];
    if (is_digit(last) || is_closer(last) ||
        (is_hexadecimal(last) && span_starts_with(token, "0x")))
        token.size = size;
    return token;
}

/* Where the remark ends that opens in the gap before `token`, or NULL if none does. */
static const char *end_of_remark(struct reading *reading, struct span gap, struct span token)
{
    char closer = 0;
    for (size_t i = 0; i < gap.size; i++) {
        reading->quoted ^= gap.text[i] == '"';
        if (is_one_of(gap.text[i], "\"()"))
            closer = (char)(gap.text[i] == '('                      ? ')'
                            : gap.text[i] == '"' && reading->quoted ? '"'
                                                                    : 0);
    }
    size_t room = (size_t)(reading->tokens.rest.text - token.text) + reading->tokens.rest.size;
    const char *end = closer ? memchr(token.text, closer, MIN_OF(room, 200)) : NULL;
    if (!end || end < token.text + token.size || reading->keep_remarks)
        return NULL;
    struct tokens inside = {.rest = {token.text, (size_t)(end - token.text)}};
    while (next_token(&inside, &token))
        if (is_letter(*token.text) && token.size > 1 && !is_missing_value(token))
            return end;
    return NULL;
}

/* Whether the text is like what follows the 4 in `hard[4] = {`, `[u32; 4] = [` or `[4]uint64{`. */
static bool ends_array_type(struct span rest)
{
    rest = span_after_spaces(rest);
    if (!span_starts_with(rest, "]") && !span_starts_with(rest, ">"))
        return false;
    do
        rest = span_after(rest, 1);
    while (rest.size &&
           (is_letter(*rest.text) || is_digit(*rest.text) ||
            (is_one_of(*rest.text, "_]>[ ") && !starts_like_number(span_after(rest, 1)))));
    struct span value = span_after_spaces(span_after(rest, rest.size > 0));
    return span_starts_with(rest, "{") ||
           (span_starts_with(rest, "=") && !(value.size && is_digit(*value.text)));
}

static bool belongs_to_word(const struct reading *reading, struct span gap)
{
    if (span_has(gap, "=") && (span_is(reading->word, "k") || span_is(reading->word, "d")))
        return !reading->keep_remarks;
    return reading->word.size && !reading->row->count && ends_array_type(reading->tokens.rest);
}

/* What is left of the line after the indices, if it starts with some, as after the a of `a(5) =`.
 */
static struct span after_indices(struct span rest)
{
    size_t at = span_run(rest, "([") ? 1 + span_run(span_after(rest, 1), DIGITS ",;- ") : 0;
    struct span next = span_after_spaces(span_after(rest, MIN_OF(at + 1, rest.size)));
    return at && next.size && is_closer(rest.text[at]) && is_one_of(*next.text, "=:") ? next : rest;
}

struct span word_with_digits(struct span text)
{
    static const char ends[] = " \t,;|\"'()[]{}<>";
    size_t start = span_find(text, DIGITS), end = start + span_find(span_after(text, start), ends);
    while (start && start < end && !is_one_of(text.text[start - 1], ends))
        start--;
    return (struct span){text.text + start, end - start};
}

static void pass_over(struct reading *reading, const char *end)
{
    if (!reading->row->passed.size)
        reading->row->passed = word_with_digits(span_between(reading->unread, end));
}

static bool add_number(struct reading *reading, struct span gap, struct span token)
{
    struct row *row = reading->row;
    struct span word = reading->word;
    if (!ARRAY_RESERVE(row->numbers, row->capacity, row->count + 2))
        return false;
    pass_over(reading, token.text);
    reading->unread = token.text + token.size;
    if (!row->count && row->label.text)
        row->label.size = (size_t)(token.text - row->label.text);
    if (row->count && row->count < 64 && !word.size && span_has(gap, "=") && !span_has(gap, ">"))
        row->equals |= UINT64_C(1) << row->count;
    row->comma_parted |= row->count && span_is(gap, ",");
    row->multiplied |= row->count && word.size == 1 && span_has(word, "*xX");
    row->grouped |= row->count && span_has(gap, ")]}>");
    /* Any other stray operator would change the value, so it stands as a faulty number. */
    if (row->count && word.size == 1 && span_has(word, "^/+"))
        row->numbers[row->count++] = word;
    bool named = span_is(word, "n") && span_has(gap, "=:") && row->count < 64 && !row->equals;
    size_t at = named ? 0 : row->count;
    memmove(row->numbers + at + 1, row->numbers + at, (row->count++ - at) * sizeof *row->numbers);
    row->numbers[at] = trimmed(token);
    return true;
}

static bool read_tokens(struct row *row, struct span line, bool commas_part, bool keep_remarks)
{
    struct reading reading = {.row = row,
                              .tokens = {.rest = line, .commas_part = commas_part},
                              .unread = line.text,
                              .keep_remarks = keep_remarks};
    const char *end = line.text + line.size;
    memset(&row->count, 0, sizeof *row - offsetof(struct row, count));
    row->line = line;
    for (struct span token, gap = line; next_token(&reading.tokens, &token);
         gap = reading.tokens.rest) {
        gap.size = (size_t)(token.text - gap.text);
        const char *remark = end_of_remark(&reading, gap, token);
        bool number = !remark && stands_for_number(token);
        if (!number)
            reading.tokens.rest =
                remark ? span_between(remark, end) : after_indices(reading.tokens.rest);
        if (number && belongs_to_word(&reading, gap))
            continue;
        row->bracketed |= number && span_has(gap, "([{<");
        if (number && !add_number(&reading, gap, token))
            return false;
        if (!number && !row->count && !row->label.text)
            row->label = token;
        row->wordy |= !number && row->count && !(token.size == 1 && span_has(token, "*xX"));
        reading.word = number ? (struct span){NULL, 0} : token;
    }
    pass_over(&reading, memchr(reading.tokens.rest.text, '#', reading.tokens.rest.size) ?: end);
    return true;
}

/* A dash that starts a line is a bullet, unless it makes sense as a minus, as in - 1 + 562. */
static struct span without_bullet(struct span line)
{
    struct span rest = span_after(line, span_run(line, " \t")), token;
    if (span_starts_with(rest, "•") || span_starts_with(rest, "* "))
        return span_after(rest, *rest.text == '*' ? 1 : strlen("•"));
    if (!span_starts_with(rest, "- ") || !next_token(&(struct tokens){.rest = rest}, &token))
        return line;
    mpz_t value;
    mpz_init(value);
    bool bullet = parse_natural(value, token);
    mpz_clear(value);
    return bullet ? span_after(rest, 1) : line;
}

/* Whether the line is in the OEIS's internal format, such as `%S A002997 561,1105,`. The terms are
 * on the lines S, T and U. */
static bool take_oeis_prefix(struct span *line)
{
    const size_t size = strlen("%S A002997");
    bool found = line->size >= size && *line->text == '%' &&
                 span_starts_with(span_after(*line, 2), " A") &&
                 span_is_digits((struct span){line->text + 4, size - 4});
    if (found)
        *line = span_after(*line, is_one_of(line->text[1], "STU") ? size : line->size);
    return found;
}

bool row_scan(struct row *row, struct span line)
{
    size_t room = REWRITTEN_SIZE(line.size);
    if (!ARRAY_RESERVE(row->buffer, row->buffer_capacity,
                       room + (row->hexadecimal ? REWRITTEN_SIZE(room) : 0)))
        return false;
    bool commas_part = take_oeis_prefix(&line) || row->commas_part;
    line = untypeset(row->buffer, line);
    if (row->hexadecimal)
        line = from_hexadecimal(row->buffer + room, line);
    line = without_bullet(line);
    /* A line whose only numbers are in remarks is about those. */
    return read_tokens(row, line, commas_part, false) &&
           (row->count || read_tokens(row, line, commas_part, true));
}

void row_free(struct row *row)
{
    free(row->buffer);
    free(row->numbers);
}
