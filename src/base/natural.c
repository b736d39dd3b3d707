#include "base/natural.h"

#include "base/guard.h"

#include <string.h>

/* The number for GMP to read. It points into `x` or `spare`. */
static mpz_srcptr view(mpz_t z, mp_limb_t spare[2], const struct natural *x)
{
    spare[0] = (uint64_t)x->capped;
    spare[1] = (uint64_t)(x->capped >> 64);
    return x->capped == CAPPED ? mpz_roinit_n(z, x->words, NATURAL_WORDS)
                               : mpz_roinit_n(z, spare, 2);
}

#define VIEW(x) view((mpz_t){{0}}, (mp_limb_t[2]){0}, x)

struct natural natural_from_mpz(const mpz_t x)
{
    REQUIRE(mpz_sgn(x) >= 0 && mpz_size(x) <= NATURAL_WORDS);
    struct natural natural = {.capped = fits_128(x) ? from_mpz_128(x) : CAPPED};
    if (natural.capped == CAPPED)
        memcpy(natural.words, mpz_limbs_read(x), mpz_size(x) * sizeof *natural.words);
    return natural;
}

void natural_to_mpz(mpz_t z, const struct natural *x)
{
    mpz_set(z, VIEW(x));
}

struct natural natural_limit(void)
{
    mpz_t power;
    mpz_init(power);
    mpz_ui_pow_ui(power, 10, NATURAL_DIGITS);
    struct natural limit = natural_from_mpz(power);
    mpz_clear(power);
    return limit;
}

int natural_compare(const struct natural *a, const struct natural *b)
{
    return mpz_cmp(VIEW(a), VIEW(b));
}

int natural_compare_mpz(const struct natural *a, const mpz_t b)
{
    return mpz_cmp(VIEW(a), b);
}

const char *natural_text(char *buffer, const struct natural *x)
{
    return mpz_get_str(buffer, 10, VIEW(x));
}
