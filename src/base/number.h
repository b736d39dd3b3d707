/* The one grammar of numbers in alpsp(5), for options, input and the library alike. */
#ifndef ALPSP_BASE_NUMBER_H
#define ALPSP_BASE_NUMBER_H

#include "base/failure.h"
#include "base/integers.h"
#include "base/span.h"

#define NUMBER_DIGIT_LIMIT 10000

/* Of brackets and exponents within each other. */
#define NESTING_LIMIT 64

/* Returns NULL, or why the text is no integer, worded to follow it: "is not a whole number". */
const char *parse_number(mpz_t value, struct span text);

/* The same, and a negative number is refused. */
const char *parse_natural(mpz_t value, struct span text);

/* Takes one factor, which occurs `times` times and was written as `text`. Returns whether to go on.
 */
typedef bool factor_taker(void *context, const mpz_t factor, uint64_t times, struct span text);

/* As parse_number, for a number that stands among the factors of a record. There a times sign may
 * also be an x, or a full stop as in 3.11.17. If the text is good, `take` then gets each factor of
 * its outermost product; a sum is a single factor. */
const char *parse_product(mpz_t value, struct span text, factor_taker *take, void *context);

/* Quotes the text, and gives the reason that one of the three returned. Returns false. */
bool refuse_number(struct failure *failure, struct span text, const char *why);

/* A number for a message, in which a long one keeps its two ends. It lasts until the end of the
 * enclosing block. */
#define SHOWN_DIGITS 60
#define SHOWN(x) shown((char[SHOWN_DIGITS + 32]){0}, x)
const char *shown(char *buffer, const mpz_t x);

bool has_too_many_digits(const mpz_t value);

/* Whether the text is digits in groups, such as 46,189. */
bool has_digit_groups(struct span text);

#endif
