#include "api/settings.h"

#include "base/array.h"
#include "base/number.h"
#include "base/typeset.h"
#include "run/workers.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* In the order of enum setting. An empty default is worked out in query_set. */
static const struct {
    char name[16], preset[8];
} settings[SETTINGS] = {
    {"family", "lucas"},  {"discriminant", "5"}, {"bound", ""},          {"from", "0"},
    {"multiple-of", "1"}, {"factors", ":"},      {"largest-prime", ":"}, {"shard", "1/1"},
    {"threads", ""},      {"base", "2"},
};

/* A value, or one side of it. */
struct value {
    const char *name;
    struct span span;
    struct failure *failure;
};

static bool refuse(struct value value, const char *why, const char *more)
{
    return fail(value.failure, "%s: '%s' %s%s", value.name,
                EXCERPT(value.span.text, value.span.size), why, more);
}

/* Anything beyond 2^100 comes back as that, which is past every limit. */
static bool integer(struct value value, int128_t *x)
{
    char *plain = malloc(REWRITTEN_SIZE(value.span.size));
    if (!plain)
        return fail_memory(value.failure);
    mpz_t z;
    mpz_init(z);
    const char *error = parse_number(z, untypeset(plain, value.span));
    *x =
        mpz_sgn(z) * (mpz_sizeinbase(z, 2) > 100 ? (int128_t)1 << 100 : (int128_t)wide_from_mpz(z));
    mpz_clear(z);
    free(plain);
    struct failure why;
    return !error || refuse_number(&why, value.span, error) ||
           fail(value.failure, "%s: %s", value.name, why.message);
}

static bool within(struct value value, uint128_t least, uint128_t most, const char *range,
                   uint128_t *number)
{
    int128_t x = 0;
    if (!integer(value, &x))
        return false;
    if (x < (int128_t)least || x > (int128_t)most)
        return refuse(value, "is outside the limits: ", range);
    *number = (uint128_t)x;
    return true;
}

/* Cuts a value at `mark`. Without one, both sides are the whole, and the result is false. */
static bool halves_of(struct value value, char mark, struct value sides[2])
{
    const char *at = memchr(value.span.text, mark, value.span.size);
    sides[0] = sides[1] = value;
    if (!at)
        return false;
    sides[0].span.size = (size_t)(at - value.span.text);
    sides[1].span = (struct span){at + 1, value.span.size - sides[0].span.size - 1};
    return true;
}

/* Such as 3-5, 3..5 or 3,5. A difference that is in range, such as 2^31-1, is a number. */
static bool is_miswritten_range(struct value value, uint64_t least)
{
    const char *text = value.span.text;
    int128_t x = 0;
    bool dash = strchr(text, '-') || strstr(text, "\xe2\x80\x93") || strstr(text, "\xe2\x88\x92");
    return is_digit(*text) &&
           (strstr(text, "..") || (strchr(text, ',') && !has_digit_groups(value.span)) ||
            (dash && (!integer(value, &x) || x < (int128_t)MAX_OF(least, 1))));
}

/* LO, LO:HI, LO: or :HI. Either end is capped at `cap`, beyond which no n is told apart. */
static bool read_range(struct value value, uint64_t least, uint64_t cap, const char *range,
                       uint64_t ends[2])
{
    struct value sides[2];
    bool two = halves_of(value, ':', sides);
    uint128_t wide[2] = {least, BOUND_LIMIT};
    if (!two && is_miswritten_range(value, least))
        return refuse(value, "is not a range; put ':' between its ends, as in 3:5", "");
    for (size_t i = 0; i < 2; i++) {
        if ((sides[i].span.size || !two) && !within(sides[i], least, BOUND_LIMIT, range, &wide[i]))
            return false;
        ends[i] = (uint64_t)MIN_OF(wide[i], cap);
    }
    return wide[0] <= wide[1] || refuse(value, "is an empty range; put the lower end first", "");
}

static bool read_discriminant(struct value value, int64_t *discriminant)
{
    int128_t wide = 0;
    if (!integer(value, &wide))
        return false;
    if (abs_128(wide) > DISCRIMINANT_LIMIT)
        return refuse(value, "is past the limit |d| <= 10^9", "");
    int64_t d = (int64_t)wide;
    if (!d)
        return refuse(value, "is not a discriminant, which is nonzero", "");
    if (!is_discriminant(d))
        return fail(value.failure,
                    "%s: %" PRId64 " is not 0 or 1 modulo 4; %" PRId64 " has the same symbols%s",
                    value.name, d, 4 * d,
                    abs_64(4 * d) > DISCRIMINANT_LIMIT ? ", but is past the limit |d| <= 10^9"
                                                       : "");
    *discriminant = d;
    return true;
}

static bool read_shard(struct value value, struct shard *shard)
{
    struct value sides[2];
    uint128_t index = 0, count = 0;
    if (!halves_of(value, '/', sides))
        return refuse(value, "is not I/N, such as 1/4", "");
    if (!within(sides[1], 1, SHARD_LIMIT, "1 <= N <= 10^6", &count) ||
        !within(sides[0], 1, count, "in I/N, 1 <= I <= N", &index))
        return false;
    *shard = (struct shard){(uint32_t)index, (uint32_t)count};
    return true;
}

bool read_number(const char *name, const char *text, uint128_t least, uint128_t most,
                 const char *range, uint128_t *number, struct failure *failure)
{
    return within((struct value){name, {text, strlen(text)}, failure}, least, most, range, number);
}

static bool choose(struct value value, const char *choices, uint32_t *place)
{
    const char *at = choices, *text = value.span.text;
    for (uint32_t i = 0; *at; i++) {
        size_t size = strcspn(at, "|");
        if (size == value.span.size && memcmp(at, text, size) == 0) {
            *place = i;
            return true;
        }
        at += size + (at[size] == '|');
    }
    return refuse(value, "is not one of ", choices);
}

bool read_choice(const char *name, const char *text, const char *choices, uint32_t *place,
                 struct failure *failure)
{
    return choose((struct value){name, {text, strlen(text)}, failure}, choices, place);
}

/* Takes the next item off a list that commas part. After the last, the list's text is NULL. */
static struct value next_item(struct value *list)
{
    struct value sides[2];
    bool more = halves_of(*list, ',', sides);
    list->span = more ? sides[1].span : (struct span){NULL, 0};
    return sides[0];
}

bool read_tests(const char *text, uint32_t *tests, struct failure *failure)
{
    for (struct value list = {"test", {text, strlen(text)}, failure}; list.span.text;) {
        uint32_t place = 0;
        if (!choose(next_item(&list), TEST_CHOICES, &place))
            return false;
        *tests |= 1U << place;
    }
    return true;
}

bool read_bases(const char *text, struct test_set *set, struct failure *failure)
{
    for (struct value list = {"base", {text, strlen(text)}, failure}; list.span.text;) {
        uint128_t base = 0;
        if (!within(next_item(&list), 2, UINT64_MAX, "2 <= A < 2^64", &base))
            return false;
        if (!ARRAY_RESERVE(set->bases, set->base_capacity, set->base_count + 1))
            return fail_memory(failure);
        set->bases[set->base_count++] = (uint64_t)base;
    }
    return true;
}

static bool replace_bases(struct value value, struct test_set *set)
{
    struct test_set fresh = *set;
    fresh.bases = NULL;
    fresh.base_count = fresh.base_capacity = 0;
    bool good = read_bases(value.span.text, &fresh, value.failure);
    free(good ? set->bases : fresh.bases);
    *set = good ? fresh : *set;
    return good;
}

enum setting setting_named(const char *name, struct failure *failure)
{
    char names[SETTINGS * (sizeof settings->name + 2)], *end = names;
    for (enum setting setting = 0; setting < SETTINGS; setting++) {
        if (strcmp(name, settings[setting].name) == 0)
            return setting;
        end = stpcpy(stpcpy(end, setting ? ", " : ""), settings[setting].name);
    }
    fail(failure, "there is no setting '%s'; the settings are %s", EXCERPT(name, strlen(name)),
         names);
    return SETTINGS;
}

static bool read_setting(struct alpsp *query, enum setting setting, struct value value)
{
    struct search_params *params = &query->job.params;
    uint64_t ends[2] = {0, 0};
    uint128_t number = query->threads;
    uint32_t choice = query->family;
    bool good;
    switch (setting) {
    case SETTING_FAMILY:
        good = read_choice(value.name, value.span.text, FAMILY_CHOICES, &choice, value.failure);
        query->family = choice;
        return good;
    case SETTING_DISCRIMINANT:
        return read_discriminant(value, &query->discriminant);
    case SETTING_BOUND:
        return within(value, 1, BOUND_LIMIT, "1 <= B <= 10^27", &params->bound);
    case SETTING_FROM:
        return within(value, 0, BOUND_LIMIT, "0 <= A <= 10^27", &query->job.from);
    case SETTING_MULTIPLE:
        return within(value, 1, BOUND_LIMIT, "1 <= M <= 10^27", &params->multiple);
    case SETTING_FACTORS:
        if (!read_range(value, 2, FACTORS_MAX, "every n has at least 2 primes", ends))
            return false;
        params->least_factors = (uint32_t)ends[0];
        params->most_factors = (uint32_t)MAX_OF(MIN_OF(ends[1], MOST_FACTORS), ends[0]);
        return true;
    case SETTING_LARGEST_PRIME:
        if (!read_range(value, 0, INT64_MAX, "0 to 10^27", ends))
            return false;
        params->largest_low = ends[0];
        params->largest_high = ends[1];
        return true;
    case SETTING_SHARD:
        return read_shard(value, &query->job.shard);
    case SETTING_BASE:
        return replace_bases(value, &query->tests);
    default:
        good = within(value, 1, THREAD_LIMIT, "1 <= N <= 4096", &number);
        query->threads = (uint32_t)number;
        return good;
    }
}

bool query_set(struct alpsp *query, enum setting setting, const char *text)
{
    const char *value = text ?: settings[setting].preset;
    if (!text && setting == SETTING_BOUND)
        query->job.params.bound = 0;
    else if (!text && setting == SETTING_THREADS)
        query->threads = default_threads();
    else if (!read_setting(
                 query, setting,
                 (struct value){settings[setting].name, {value, strlen(value)}, &query->failure}))
        return false;
    query->given[setting] = text;
    return true;
}
