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

static inline bool is_hexadecimal(char c)
{
    return is_digit(c) || ((c | 32) >= 'a' && (c | 32) <= 'f');
}

static inline bool is_opener(char c)
{
    return c == '(' || c == '[' || c == '{';
}

static inline bool is_closer(char c)
{
    return c == ')' || c == ']' || c == '}';
}

/* Needs count <= span.size. */
static inline struct span span_after(struct span span, size_t count)
{
    return (struct span){span.text + count, span.size - count};
}

static inline struct span span_after_spaces(struct span span)
{
    while (span.size && *span.text == ' ')
        span = span_after(span, 1);
    return span;
}

/* Whether c is one of the characters of `set`. A zero byte never is. */
bool is_one_of(char c, const char *set);

#define DIGITS "0123456789"

/* As strspn and strcspn: how many of the first bytes are in the set, or are not. */
size_t span_run(struct span span, const char *set);
size_t span_find(struct span span, const char *set);

static inline bool span_has(struct span span, const char *set)
{
    return span_find(span, set) < span.size;
}

/* From one place in a text up to another. */
static inline struct span span_between(const char *start, const char *end)
{
    return (struct span){start, (size_t)(end - start)};
}

bool span_starts_with(struct span span, const char *prefix);
bool span_is(struct span span, const char *text);
bool span_is_digits(struct span span);

/* A user's text, made safe and short for a message: any kind of space shows as a plain one, another
 * character that cannot be seen by its code, and a byte that is not UTF-8 as \xff. Lasts until the
 * end of the enclosing block. */
#define EXCERPT_SIZE 200
#define EXCERPT(text, size) excerpt((char[EXCERPT_SIZE]){0}, text, size)
const char *excerpt(char *buffer, const char *text, size_t size);

#endif
