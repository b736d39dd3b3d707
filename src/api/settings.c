#include "cli/option_values.h"

#include "api/syntax/number.h"
#include "api/syntax/typeset.h"
#include "cli/diagnostics.h"
#include "run/workers.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* An option's value, or one side of it. */
struct value {
    const char *name;
    struct span span;
};

_Noreturn static void refuse(struct value value, const char *why)
{
    die("--%s: '%s' %s", value.name, EXCERPT(value.span.text, value.span.size), why);
}

/* Anything beyond 2^100 comes back as that, which is past every limit. */
static int128_t integer(struct value value)
{
    mpz_t z;
    mpz_init(z);
    const char *error = parse_number(z, value.span);
    if (error)
        refuse(value, error);
    int128_t size = mpz_sizeinbase(z, 2) > 100 ? (int128_t)1 << 100 : (int128_t)wide_from_mpz(z);
    size *= mpz_sgn(z);
    mpz_clear(z);
    return size;
}

static uint128_t within(struct value value, uint128_t least, uint128_t most, const char *range)
{
    int128_t x = integer(value);
    if (x < (int128_t)least || x > (int128_t)most)
        die("--%s: '%s' is outside the limits: %s", value.name,
            EXCERPT(value.span.text, value.span.size), range);
    return (uint128_t)x;
}

/* Cuts a value at `mark`. Without one, both sides are the whole, and the result is false. */
static bool halves_of(struct value value, char mark, struct value *left, struct value *right)
{
    const char *at = memchr(value.span.text, mark, value.span.size);
    *left = *right = value;
    if (!at)
        return false;
    left->span.size = (size_t)(at - value.span.text);
    right->span = (struct span){at + 1, value.span.size - left->span.size - 1};
    return true;
}

/* LO, LO:HI, LO: or :HI. Either end is capped at `cap`, beyond which no n is told apart. */
static void read_range(struct value value, uint64_t least, uint64_t cap, const char *range,
                       uint64_t ends[2])
{
    struct value sides[2];
    bool two = halves_of(value, ':', &sides[0], &sides[1]);
    uint128_t wide[2] = {least, BOUND_LIMIT};
    const char *text = value.span.text;
    if (!two && is_digit(*text) &&
        (strstr(text, "..") || (strchr(text, ',') && !has_digit_groups(value.span)) ||
         (strchr(text, '-') &&
          (text[value.span.size - 1] == '-' || integer(value) < (int128_t)least))))
        refuse(value, "is not a range; put ':' between its ends, as in 3:5");
    for (size_t i = 0; i < 2; i++) {
        if (sides[i].span.size || !two)
            wide[i] = within(sides[i], least, BOUND_LIMIT, range);
        ends[i] = (uint64_t)MIN_OF(wide[i], cap);
    }
    if (wide[0] > wide[1])
        refuse(value, "is an empty range; put the lower end first");
}

static int64_t read_discriminant(struct value value)
{
    if (abs_128(integer(value)) > DISCRIMINANT_LIMIT)
        refuse(value, "is past the limit |d| <= 10^9");
    int64_t d = (int64_t)integer(value);
    if (!d)
        refuse(value, "is not a discriminant, which is nonzero");
    if (!is_discriminant(d))
        die("--%s: %" PRId64 " is not 0 or 1 modulo 4; %" PRId64 " has the same symbols%s",
            value.name, d, 4 * d,
            abs_64(4 * d) > DISCRIMINANT_LIMIT ? ", but is past the limit |d| <= 10^9" : "");
    return d;
}

static struct shard read_shard(struct value value)
{
    struct value index, count;
    if (strcmp(value.span.text, "auto") == 0)
        return (struct shard){0, 0}; /* settled once all options are known */
    if (!halves_of(value, '/', &index, &count))
        refuse(value, "is neither I/N, such as 1/4, nor auto");
    struct shard shard = {.count = (uint32_t)within(count, 1, SHARD_LIMIT, "1 <= N <= 10^6")};
    shard.index = (uint32_t)within(index, 1, shard.count, "in I/N, 1 <= I <= N");
    return shard;
}

static uint32_t read_choice(struct value value, const char *choices)
{
    const char *at = choices;
    for (uint32_t place = 0; *at; place++) {
        size_t size = strcspn(at, "|");
        if (size == value.span.size && memcmp(at, value.span.text, size) == 0)
            return place;
        at += size + (at[size] == '|');
    }
    die("--%s: '%s' is not one of %s", value.name, EXCERPT(value.span.text, value.span.size),
        choices);
}

void set_option_value(struct options *options, const struct poptOption *option, const char *text)
{
    struct search_params *params = &options->job.params;
    char *plain = calloc(strlen(text) + 1, 1);
    if (!plain)
        die_of_memory();
    struct value value = {option->longName, untypeset(plain, (struct span){text, strlen(text)})};
    uint64_t ends[2];
    switch (option->val) {
    case KEY_DISCRIMINANT:
        params->family = LUCAS_FAMILY(read_discriminant(value));
        break;
    case KEY_BOUND:
        params->bound = within(value, 1, BOUND_LIMIT, "1 <= B <= 10^27");
        break;
    case KEY_CROSSOVER:
        params->crossover = within(value, 1, (uint128_t)1 << 100, "X >= 1");
        break;
    case KEY_FROM:
        options->job.from = within(value, 0, BOUND_LIMIT, "0 <= A <= 10^27");
        break;
    case KEY_MULTIPLE:
        params->multiple = within(value, 1, BOUND_LIMIT, "1 <= M <= 10^27");
        break;
    case KEY_FACTORS:
        read_range(value, 2, FACTORS_MAX, "every n has at least 2 primes", ends);
        params->least_factors = (uint32_t)ends[0];
        params->most_factors = (uint32_t)MAX_OF(MIN_OF(ends[1], MOST_FACTORS), ends[0]);
        break;
    case KEY_LARGEST_PRIME:
        read_range(value, 0, INT64_MAX, "0 to 10^27", ends);
        params->largest_low = ends[0];
        params->largest_high = ends[1];
        break;
    case KEY_SHARD:
        options->job.shard = read_shard(value);
        break;
    case KEY_THREADS:
        options->threads = (uint32_t)within(value, 1, THREAD_LIMIT, "1 <= N <= 4096");
        break;
    case KEY_COLUMN:
        options->column = (size_t)within(value, 1, 1000000, "columns count from 1");
        break;
    case KEY_STATE:
    case KEY_MERGE:
        if (!*text)
            refuse(value, "is not the name of a folder");
        free(options->folder);
        if (!(options->folder = strdup(text)))
            die_of_memory();
        break;
    default:
        options->choice[option->val] = read_choice(value, option->argDescrip);
    }
    free(plain);
}
