/* A natural number of up to 400 digits, as a plain value. Most are small, and the searches below
 * 10^27 read only their first two words. */
#ifndef ALPSP_BASE_NATURAL_H
#define ALPSP_BASE_NATURAL_H

#include "base/integers.h"

#define NATURAL_DIGITS 400 /* none is above 10^400 */
#define NATURAL_WORDS 21

/* In a field of two words, this stands for itself and for every larger number. */
#define CAPPED (~(uint128_t)0)

struct natural {
    uint128_t capped;
    mp_limb_t words[NATURAL_WORDS]; /* the whole number, if that is CAPPED */
};

/* Needs x < CAPPED. */
static inline struct natural natural_of(uint128_t x)
{
    return (struct natural){.capped = x};
}

struct natural natural_from_mpz(const mpz_t x);
void natural_to_mpz(mpz_t z, const struct natural *x);

/* 10^NATURAL_DIGITS. */
struct natural natural_limit(void);

/* Both are negative, 0 or positive, as a - b is. */
int natural_compare(const struct natural *a, const struct natural *b);
int natural_compare_mpz(const struct natural *a, const mpz_t b);

/* The digits as a string, which lasts until the end of the enclosing block. */
#define NATURAL_TEXT(x) natural_text((char[NATURAL_DIGITS + 4]){0}, x)
const char *natural_text(char *buffer, const struct natural *x);

#endif
