#include "base/span.h"

#include <stdio.h>
#include <string.h>

#define EXCERPT_BYTES 44 /* each takes at most 4 in the buffer */

bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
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

const char *excerpt(char *buffer, const char *text, size_t size)
{
    char *at = buffer;
    for (size_t i = 0; i < size && i < EXCERPT_BYTES; i++) {
        unsigned char byte = (unsigned char)text[i];
        at += sprintf(at, byte < ' ' || byte > '~' ? "\\x%02x" : "%c", byte);
    }
    sprintf(at, "%s", size > EXCERPT_BYTES ? "..." : "");
    return buffer;
}
