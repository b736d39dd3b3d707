/* Pieces of text, and how a message quotes them. */
#ifndef ALPSP_BASE_SPAN_H
#define ALPSP_BASE_SPAN_H

#include <stdbool.h>
#include <stddef.h>

/* Some bytes of a longer text. */
struct span {
    const char *text;
    size_t size;
};

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_letter(char c)
{
    return (c | 32) >= 'a' && (c | 32) <= 'z';
}

/* Whether c is one of the characters of `set`. A zero byte never is. */
bool is_one_of(char c, const char *set);

bool span_starts_with(struct span span, const char *prefix);
bool span_is(struct span span, const char *text);
bool span_is_digits(struct span span);

/* A user's text, made safe and short for a message. Lasts until the end of the enclosing block. */
#define EXCERPT_SIZE 200
#define EXCERPT(text, size) excerpt((char[EXCERPT_SIZE]){0}, text, size)
const char *excerpt(char *buffer, const char *text, size_t size);

#endif
