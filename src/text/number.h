/* The exact number syntax of alpsp(5), for options and input alike. */
#ifndef ALPSP_TEXT_NUMBER_H
#define ALPSP_TEXT_NUMBER_H

#include "arith/wide.h"

#include <stddef.h>

#define NUMBER_DIGIT_LIMIT 10000

/* Some bytes of a longer text. */
struct span {
    const char *text;
    size_t size;
};

/* Returns NULL, or why the text is no integer, worded to follow it: "is not a whole number". */
const char *parse_number(mpz_t value, struct span span);

/* The same, and a negative number is refused. */
const char *parse_natural(mpz_t value, struct span span);

/* Whether the text is digits in groups, such as 46,189. */
bool has_digit_groups(struct span span);

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

#endif
