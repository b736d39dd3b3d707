#include "text/columns.h"

#include "base/row.h"
#include "base/tokens.h"

#include <string.h>
#include <strings.h>

/* Where the first delimiter outside quotes is, or the size of the text. With `brackets`, one
 * between brackets is passed over too. */
static size_t find_delimiter(struct span text, char delimiter, bool brackets)
{
    size_t at = 0, depth = 0;
    for (bool quoted = false; at < text.size; at++) {
        char c = text.text[at];
        if (c == delimiter && !quoted && !depth)
            break;
        quoted ^= c == '"' && (quoted || !at || is_one_of(text.text[at - 1], " \",;|\t"));
        depth += brackets && !quoted && is_opener(c);
        depth -= !quoted && depth && is_closer(c);
    }
    return at;
}

/* A row of an array, such as `{561, 3},`, is what its one pair of brackets holds. */
static struct span unwrapped(struct span line)
{
    struct span row = span_after_spaces(line);
    size_t end = 0;
    for (size_t depth = 0; end < row.size && (depth += is_opener(row.text[end])); end++)
        if (!(depth -= is_closer(row.text[end])))
            break;
    struct span rest = span_after(row, MIN_OF(end + 1, row.size));
    rest = span_after(rest, span_run(rest, ",; \t"));
    return end && end < row.size && !span_find(rest, "/#") ? (struct span){row.text + 1, end - 1}
                                                           : line;
}

struct columns columns_like(struct span line, size_t n)
{
    const char *delimiter = "\t;,|";
    line = span_after_spaces(unwrapped(line));
    while (line.size && line.text[line.size - 1] == ' ')
        line.size--;
    if (line.size > 1 && *line.text == '|' && line.text[line.size - 1] == '|')
        return (struct columns){.n = n, .delimiter = '|', .framed = true};
    while (*delimiter && find_delimiter(line, *delimiter, true) == line.size)
        delimiter++;
    return (struct columns){.n = n, .delimiter = *delimiter};
}

struct fields {
    struct tokens tokens;
    char delimiter;
    bool brackets, ended;
};

static bool next_field(struct fields *fields, struct span *field)
{
    struct span *rest = &fields->tokens.rest;
    if (!fields->delimiter || fields->ended)
        return !fields->ended && next_token(&fields->tokens, field);
    *field = (struct span){rest->text, find_delimiter(*rest, fields->delimiter, fields->brackets)};
    fields->ended = field->size == rest->size;
    if (!fields->ended)
        *rest = (struct span){rest->text + field->size + 1, rest->size - field->size - 1};
    return true;
}

static size_t count_fields(struct fields fields)
{
    size_t count = 0;
    for (struct span field; next_field(&fields, &field);)
        count++;
    return count;
}

/* A bracket is text. Only a row that would then be wider than its header, as 561,[3,11,17] under
 * n,factors, or that has no header, keeps what is between brackets in one field. */
static struct fields fields_of(struct span line, const struct columns *columns)
{
    line = columns->width ? line : unwrapped(line);
    struct fields fields = {.tokens = {.rest = line, .signs_part = true}};
    if (!columns->delimiter || find_delimiter(line, columns->delimiter, false) == line.size)
        return fields;
    fields.delimiter = columns->delimiter;
    if (columns->framed && *span_after_spaces(line).text == '|')
        fields.tokens.rest = span_after(span_after_spaces(line), 1);
    size_t depth = 0;
    for (size_t i = 0; i < line.size; i++)
        depth = depth + is_opener(line.text[i]) - (depth && is_closer(line.text[i]));
    fields.brackets = !depth && count_fields(fields) > columns->width;
    return fields;
}

/* Such as factors, "prime factorization", p, q, r, p1 or factor_2. */
static bool names_factors(struct span name)
{
    static const char *const names[] = {
        "p", "q", "r", "factor", "factors", "factorization", "factorisation", "prime", "primes"};
    bool numbered = false;
    for (; name.size > 1 && is_one_of(name.text[name.size - 1], "0123456789_"); name.size--)
        numbered = true;
    for (size_t i = 0; i < LENGTH_OF(names); i++)
        if (name.size == strlen(names[i]) && strncasecmp(name.text, names[i], name.size) == 0)
            return numbered || strcmp(names[i], "prime") != 0;
    return false;
}

bool columns_from_header(struct columns *columns, struct span line, size_t asked, bool preproducts)
{
    struct columns found = columns_like(line, 0);
    struct fields fields = fields_of(line, &found);
    /* Beside the OEIS's a(n), n is the index. Beside P, the primes q and r are no factors. */
    bool indexed = memmem(line.text, line.size, "a(n)", 4), has_p = false;
    for (struct span field, name, more; next_field(&fields, &field); found.width++) {
        struct tokens words = {.rest = field};
        if (!next_token(&words, &name) || next_token(&words, &more))
            continue;
        bool is_p = preproducts && span_is(name, "P");
        if (is_p ||
            (!indexed && !has_p && (span_is(name, "n") || (!found.n && span_is(name, "N")))))
            found.n = found.width + 1;
        has_p |= is_p;
        if (found.width < 64 && names_factors(name) && !(has_p && name.size == 1))
            found.factors |= UINT64_C(1) << found.width;
    }
    /* A row may have more factors than the header has names. */
    if (found.width && found.width < 64 && found.factors >> (found.width - 1))
        found.factors |= UINT64_MAX << found.width;
    if (asked && asked != found.n) {
        found.n = found.delimiter && asked <= found.width && !columns->width ? asked : 0;
        found.factors = 0;
    }
    if (found.n && found.width > 1)
        *columns = found;
    return found.n && found.width > 1;
}

size_t column_count(const struct columns *columns, struct span line)
{
    return count_fields(fields_of(line, columns));
}

bool holds_no_row(const struct columns *columns, struct span line)
{
    char parts[] = {columns->delimiter, '\0'};
    return span_run(line, "-:|+=,;\" \t") == line.size ||
           (is_blank(line) && (span_starts_with(line, "# ") || !span_has(line, parts)));
}

struct span columns_select(const struct columns *columns, struct span line, char *to,
                           struct span *passed)
{
    const struct fields all = fields_of(line, columns);
    size_t size = 0;
    passed->size = 0;
    for (uint32_t pass = 0; pass < 2 && (!pass || size); pass++) {
        struct fields fields = all;
        struct span field;
        for (size_t i = 0; next_field(&fields, &field); i++) {
            bool is_n = i + 1 == columns->n,
                 is_factor = !is_n && columns->factors >> MIN_OF(i, 63) & 1;
            if (!is_n && !is_factor && !passed->size)
                *passed = word_with_digits(field);
            if (!(pass ? is_factor : is_n) || is_blank(field))
                continue;
            memcpy(to + size, field.text, field.size);
            size += field.size;
            to[size++] = '\t';
        }
    }
    return (struct span){to, size};
}
