#include "base/values.h"

#include "base/typeset.h"

#include <stdlib.h>

bool refuse_value(struct value value, const char *why, const char *more)
{
    return fail(value.failure, "%s: '%s' %s%s", value.name,
                EXCERPT(value.span.text, value.span.size), why, more);
}

/* If `take` is not NULL, it then gets the factors of the outermost product. */
static bool read_mpz(struct value value, mpz_t x, factor_taker *take, void *context)
{
    char *plain = malloc(REWRITTEN_SIZE(value.span.size));
    if (!plain)
        return fail_memory(value.failure);
    struct span text = untypeset(plain, value.span);
    const char *error = parse_number(x, text);
    if (!error && take) {
        mpz_t product;
        mpz_init(product);
        parse_product(product, text, take, context);
        mpz_clear(product);
    }
    free(plain);
    struct failure why;
    return !error || refuse_number(&why, value.span, error) ||
           fail(value.failure, "%s: %s", value.name, why.message);
}

bool read_integer(struct value value, int128_t *x)
{
    mpz_t z;
    mpz_init(z);
    bool good = read_mpz(value, z, NULL, NULL);
    *x = mpz_sgn(z) * (mpz_sizeinbase(z, 2) > 100 ? (int128_t)1 << 100 : (int128_t)from_mpz_128(z));
    mpz_clear(z);
    return good;
}

bool read_natural(struct value value, uint64_t least, const char *limits, struct natural *number,
                  factor_taker *take, void *context)
{
    mpz_t z;
    mpz_init(z);
    struct natural most = natural_limit();
    bool good = read_mpz(value, z, take, context) &&
                ((mpz_cmp_ui(z, least) >= 0 && natural_compare_mpz(&most, z) >= 0) ||
                 refuse_value(value, "is outside the limits: ", limits));
    if (good)
        *number = natural_from_mpz(z);
    mpz_clear(z);
    return good;
}

bool read_within(struct value value, uint128_t least, uint128_t most, const char *limits,
                 uint128_t *number)
{
    int128_t x = 0;
    if (!read_integer(value, &x))
        return false;
    if (x < (int128_t)least || x > (int128_t)most)
        return refuse_value(value, "is outside the limits: ", limits);
    *number = (uint128_t)x;
    return true;
}

static const char *find(struct value value, const char *mark)
{
    return memmem(value.span.text, value.span.size, mark, strlen(mark));
}

bool split_value(struct value value, const char *mark, struct value sides[2])
{
    const char *at = find(value, mark);
    sides[0] = sides[1] = value;
    if (!at)
        return false;
    sides[0].span.size = (size_t)(at - value.span.text);
    sides[1].span = span_after(value.span, sides[0].span.size + strlen(mark));
    return true;
}

struct value trimmed(struct value value)
{
    value.span = span_after_spaces(value.span);
    while (value.span.size && value.span.text[value.span.size - 1] == ' ')
        value.span.size--;
    return value;
}

struct value next_item(struct value *list)
{
    struct value sides[2];
    bool more = split_value(*list, ",", sides);
    list->span = more ? sides[1].span : (struct span){NULL, 0};
    return sides[0];
}

/* Such as 3-5, 3..5 or 3,5. A difference that is in range, such as 2^31-1, is a number. */
static bool is_miswritten_range(struct value value, uint64_t least)
{
    int128_t x = 0;
    bool dash = find(value, "-") || find(value, "–") || find(value, "−");
    return value.span.size && is_digit(*value.span.text) &&
           (find(value, "..") || (find(value, ",") && !has_digit_groups(value.span)) ||
            (dash && (!read_integer(value, &x) || x < (int128_t)MAX_OF(least, 1))));
}

bool read_range(struct value value, uint64_t least, uint128_t most, uint64_t cap,
                const char *limits, uint64_t ends[2])
{
    struct value sides[2];
    bool two = split_value(value, ":", sides);
    uint128_t wide[2] = {least, most};
    if (!two && is_miswritten_range(value, least))
        return refuse_value(value, "is not a range; put ':' between its ends, as in 3:5", "");
    for (size_t i = 0; i < 2; i++)
        if ((sides[i].span.size || !two) && !read_within(sides[i], least, most, limits, &wide[i]))
            return false;
    if (wide[0] > wide[1])
        return refuse_value(value, "is an empty range; put the lower end first", "");
    ends[0] = (uint64_t)MIN_OF(wide[0], cap);
    ends[1] = (uint64_t)MIN_OF(wide[1], cap);
    return true;
}

bool read_choice(struct value value, const char *choices, uint32_t *place)
{
    const char *at = choices;
    for (uint32_t i = 0; *at; i++) {
        size_t size = strcspn(at, "|");
        if (size == value.span.size && memcmp(at, value.span.text, size) == 0) {
            *place = i;
            return true;
        }
        at += size + (at[size] == '|');
    }
    return refuse_value(value, "is not one of ", choices);
}
