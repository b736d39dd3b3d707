/* The exact number syntax of alpsp(5), for options and input alike. */
#ifndef ALPSP_BASE_NUMBER_H
#define ALPSP_BASE_NUMBER_H

#include "base/span.h"
#include "base/wide.h"

#define NUMBER_DIGIT_LIMIT 10000

/* Returns NULL, or why the text is no integer, worded to follow it: "is not a whole number". */
const char *parse_number(mpz_t value, struct span span);

/* The same, and a negative number is refused. */
const char *parse_natural(mpz_t value, struct span span);

bool has_too_many_digits(const mpz_t value);

/* Whether the text is digits in groups, such as 46,189. */
bool has_digit_groups(struct span span);

#endif
