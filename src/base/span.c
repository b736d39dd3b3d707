#include "base/span.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define EXCERPT_BYTES 44 /* each takes at most 4 in the buffer */

bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

size_t span_run(struct span span, const char *set)
{
    size_t at = 0;
    while (at < span.size && is_one_of(span.text[at], set))
        at++;
    return at;
}

size_t span_find(struct span span, const char *set)
{
    size_t at = 0;
    while (at < span.size && !is_one_of(span.text[at], set))
        at++;
    return at;
}

bool span_starts_with(struct span span, const char *prefix)
{
    return span.size >= strlen(prefix) && memcmp(span.text, prefix, strlen(prefix)) == 0;
}

bool span_is(struct span span, const char *text)
{
    return span.size == strlen(text) && span_starts_with(span, text);
}

bool span_is_digits(struct span span)
{
    for (size_t i = 0; i < span.size; i++)
        if (!is_digit(span.text[i]))
            return false;
    return span.size;
}

/* The size of the character of several bytes that starts the text, or 0 if that is not UTF-8. */
static size_t decode(const uint8_t *bytes, size_t size, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    size_t count = *bytes >= 0xf8   ? 0
                   : *bytes >= 0xf0 ? 4
                   : *bytes >= 0xe0 ? 3
                   : *bytes >= 0xc0 ? 2
                                    : 0;
    if (!count || count > size)
        return 0;
    *code = *bytes & (0x7fU >> count);
    for (size_t i = 1; i < count; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3f);
    }
    return *code >= least[count] && *code <= 0x10ffff && *code >> 11 != 0xd800 >> 11 ? count : 0;
}

static bool is_wide_space(uint32_t code)
{
    return code == 0xa0 || (code >= 0x2000 && code <= 0x200a) || code == 0x202f || code == 0x3000;
}

/* Not a control, a mark of direction, a character of no width, or one for private use. */
static bool is_visible(uint32_t code)
{
    return (code > 0xa0 && code != 0xad && code != 0x61c && code < 0x2000) ||
           (code >= 0x2010 && code <= 0x2027) || (code >= 0x2030 && code <= 0x205e) ||
           (code >= 0x2070 && code < 0xd800) || (code > 0xff00 && code < 0xfff0);
}

const char *excerpt(char *buffer, const char *text, size_t size)
{
    char *at = buffer;
    size_t i = 0;
    for (size_t count; i < size && i < EXCERPT_BYTES; i += count ?: 1) {
        uint32_t code = (uint8_t)text[i];
        count = decode((const uint8_t *)text + i, size - i, &code);
        if (!count)
            at += sprintf(at, text[i] < ' ' || text[i] > '~' ? "\\x%02x" : "%c", (uint8_t)text[i]);
        else if (is_visible(code))
            at += sprintf(at, "%.*s", (int)count, text + i);
        else if (is_wide_space(code))
            *at++ = ' ';
        else
            at += sprintf(at, "<U+%04" PRIX32 ">", code);
    }
    sprintf(at, "%s", i < size ? "..." : "");
    return buffer;
}
