#include "text/columns.h"

#include "base/tokens.h"

#include <string.h>
#include <strings.h>

/* Where the first delimiter outside quotes and brackets is, or the size of the text. */
static size_t find_delimiter(struct span text, char delimiter)
{
    size_t at = 0, depth = 0;
    for (bool quoted = false; at < text.size; at++) {
        char c = text.text[at];
        if (c == delimiter && !quoted && !depth)
            break;
        quoted ^= c == '"' && (quoted || !at || is_one_of(text.text[at - 1], " \",;|\t"));
        depth += !quoted && is_one_of(c, "([{");
        depth -= !quoted && depth && is_one_of(c, ")]}");
    }
    return at;
}

char delimiter_of(struct span line)
{
    const char *delimiter = "\t;,|";
    while (*delimiter && find_delimiter(line, *delimiter) == line.size)
        delimiter++;
    return *delimiter;
}

struct fields {
    struct tokens tokens;
    char delimiter;
    bool ended;
};

static struct fields fields_of(struct span line, char delimiter)
{
    bool present = delimiter && find_delimiter(line, delimiter) < line.size;
    return (struct fields){.tokens.rest = line, .delimiter = (char)(present ? delimiter : 0)};
}

static bool next_field(struct fields *fields, struct span *field)
{
    struct span *rest = &fields->tokens.rest;
    if (!fields->delimiter || fields->ended)
        return !fields->ended && next_token(&fields->tokens, field);
    *field = (struct span){rest->text, find_delimiter(*rest, fields->delimiter)};
    fields->ended = field->size == rest->size;
    if (!fields->ended)
        *rest = (struct span){rest->text + field->size + 1, rest->size - field->size - 1};
    return true;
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

bool columns_from_header(struct columns *columns, struct span line)
{
    struct columns found = {.delimiter = delimiter_of(line)};
    struct fields fields = fields_of(line, found.delimiter);
    /* Beside the OEIS's a(n), n is the index. */
    for (size_t i = 0; i + 4 <= line.size; i++)
        if (memcmp(line.text + i, "a(n)", 4) == 0)
            return false;
    for (struct span field, name, more; next_field(&fields, &field); found.width++) {
        struct tokens words = {.rest = field};
        if (!next_token(&words, &name) || next_token(&words, &more))
            continue;
        if (span_is(name, "n") || (!found.n && span_is(name, "N")))
            found.n = found.width + 1;
        if (found.width < 64 && names_factors(name))
            found.factors |= UINT64_C(1) << found.width;
    }
    /* A row may have more factors than the header has names. */
    if (found.width && found.width < 64 && found.factors >> (found.width - 1))
        found.factors |= UINT64_MAX << found.width;
    if (found.n && found.width > 1)
        *columns = found;
    return found.n && found.width > 1;
}

size_t column_count(const struct columns *columns, struct span line)
{
    struct fields fields = fields_of(line, columns->delimiter);
    size_t count = 0;
    for (struct span field; next_field(&fields, &field);)
        count++;
    return count;
}

struct span columns_select(const struct columns *columns, struct span line, char *to)
{
    size_t size = 0;
    for (uint32_t pass = 0; pass < 2 && (!pass || size); pass++) {
        struct fields fields = fields_of(line, columns->delimiter);
        struct span field, token;
        for (size_t i = 0; next_field(&fields, &field); i++) {
            bool is_n = i + 1 == columns->n;
            if ((pass ? is_n || !(columns->factors >> MIN_OF(i, 63) & 1) : !is_n) ||
                !next_token(&(struct tokens){.rest = field}, &token))
                continue;
            memcpy(to + size, field.text, field.size);
            size += field.size;
            to[size++] = '\t';
        }
    }
    return (struct span){to, size};
}
