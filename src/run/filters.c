#include "run/filters.h"

#include "base/decimal.h"
#include "search/twins.h"

#include <inttypes.h>
#include <stdio.h>

#define SIZE_LIMITS " <= 10^27, or 10^400 for many primes or small ones"

static void write_range(char *text, uint64_t low, uint64_t high)
{
    snprintf(text, FILTER_TEXT_SIZE, "%s:%s", DECIMAL(low), DECIMAL(high));
}

static bool read_bound(struct search_params *params, struct value value)
{
    return read_natural(value, 1, "1 <= B" SIZE_LIMITS, &params->bound, NULL, NULL);
}

static void write_bound(const struct search_params *params, char text[FILTER_TEXT_SIZE])
{
    natural_text(text, &params->bound);
}

static bool covers_bound(const struct search_params *have, const struct search_params *want)
{
    return natural_compare(&want->bound, &have->bound) <= 0;
}

static bool read_from(struct search_params *params, struct value value)
{
    return read_natural(value, 0, "0 <= A" SIZE_LIMITS, &params->from, NULL, NULL);
}

static void write_from(const struct search_params *params, char text[FILTER_TEXT_SIZE])
{
    natural_text(text, &params->from);
}

static bool covers_from(const struct search_params *have, const struct search_params *want)
{
    return natural_compare(&want->from, &have->from) >= 0;
}

static bool take_hint(void *whole, const mpz_t factor, uint64_t times, struct span text)
{
    (void)times, (void)text;
    big_record_push(whole, factor);
    return true;
}

static bool read_multiple(struct search_params *params, struct value value)
{
    struct natural number;
    struct big_record whole;
    big_record_init(&whole);
    bool good = read_natural(value, 1, "1 <= M" SIZE_LIMITS, &number, take_hint, &whole);
    whole.hints = whole.count > 1 ? whole.count : 0;
    whole.count = 0;
    if (good) {
        natural_to_mpz(whole.n, &number);
        params->multiple = multiple_of(&whole);
    }
    big_record_clear(&whole);
    return good;
}

/* Past 10^27 it is written as a product, as its digits might not be factored again. */
static void write_multiple(const struct search_params *params, char text[FILTER_TEXT_SIZE])
{
    const struct multiple *multiple = &params->multiple;
    natural_text(text, &multiple->value);
    if (multiple->value.capped > BOUND_LIMIT && multiple->count < MOST_PRIMES)
        for (uint32_t i = 0; i < multiple->count; i++)
            text = stpcpy(stpcpy(text, i ? "*" : ""), DECIMAL(multiple->primes[i]));
}

static bool covers_multiple(const struct search_params *have, const struct search_params *want)
{
    mpz_t had, wanted;
    mpz_inits(had, wanted, NULL);
    natural_to_mpz(had, &have->multiple.value);
    natural_to_mpz(wanted, &want->multiple.value);
    bool covers = mpz_divisible_p(wanted, had);
    mpz_clears(had, wanted, NULL);
    return covers;
}

static bool read_factors(struct search_params *params, struct value value)
{
    uint64_t ends[2];
    if (!read_range(value, 2, BOUND_LIMIT, MOST_PRIMES, "every n has at least 2 primes", ends))
        return false;
    params->least_factors = (uint32_t)ends[0];
    params->most_factors = (uint32_t)ends[1];
    return true;
}

/* For a family below 10^27, the ends are cut as the job files of every format have them. */
static void write_factors(const struct search_params *params, char text[FILTER_TEXT_SIZE])
{
    bool low = params->family.kind != FAMILY_ANY && params->bound.capped &&
               params->bound.capped <= BOUND_LIMIT;
    uint32_t least = MIN_OF(params->least_factors, low ? FACTORS_MAX : MOST_PRIMES);
    write_range(text, least,
                MAX_OF(MIN_OF(params->most_factors, low ? MOST_FACTORS : MOST_PRIMES), least));
}

static bool covers_factors(const struct search_params *have, const struct search_params *want)
{
    uint32_t possible = most_primes_below(want);
    return want->least_factors >= MIN_OF(have->least_factors, possible + 1) &&
           MIN_OF(want->most_factors, possible) <= have->most_factors;
}

static bool read_prime_range(struct value value, uint64_t *low, uint64_t *high)
{
    uint64_t ends[2];
    if (!read_range(value, 0, BOUND_LIMIT, INT64_MAX, "0 to 10^27", ends))
        return false;
    *low = ends[0];
    *high = ends[1];
    return true;
}

/* Whether the range that is had holds each prime of the wanted one that an n below the bound can
 * have. */
static bool covers_prime_range(uint64_t have_low, uint64_t have_high, uint64_t want_low,
                               uint64_t want_high, const struct search_params *want)
{
    bool any = want->family.kind == FAMILY_ANY, roots = !any && want->bound.capped <= BOUND_LIMIT;
    return MAX_OF(want_low, any ? 2U : 3U) >= have_low &&
           MIN_OF(want_high, roots ? largest_possible_prime(want->bound.capped) : INT64_MAX) <=
               have_high;
}

static bool read_largest_prime(struct search_params *params, struct value value)
{
    struct value sides[2];
    int128_t high = 0;
    if (!read_prime_range(value, &params->largest_low, &params->largest_high))
        return false;
    split_value(value, ":", sides);
    /* A job file writes an open end as INT64_MAX or UINT64_MAX. */
    params->largest_is_cut =
        params->largest_low == INT64_MAX ||
        (sides[1].span.size && read_integer(sides[1], &high) && high > INT64_MAX &&
         high != UINT64_MAX && high < (int128_t)BOUND_LIMIT);
    return true;
}

static void write_largest_prime(const struct search_params *params, char text[FILTER_TEXT_SIZE])
{
    write_range(text, params->largest_low, params->largest_high);
}

static bool covers_largest_prime(const struct search_params *have, const struct search_params *want)
{
    return covers_prime_range(have->largest_low, have->largest_high, want->largest_low,
                              want->largest_high, want);
}

static bool read_least_prime(struct search_params *params, struct value value)
{
    return read_prime_range(value, &params->least_low, &params->least_high);
}

static void write_least_prime(const struct search_params *params, char text[FILTER_TEXT_SIZE])
{
    write_range(text, params->least_low, params->least_high);
}

static bool covers_least_prime(const struct search_params *have, const struct search_params *want)
{
    return covers_prime_range(have->least_low, have->least_high, want->least_low, want->least_high,
                              want);
}

static bool read_classes(struct value value, struct classes *classes)
{
    struct value sides[2];
    uint128_t modulus = 0;
    if (!split_value(value, "mod", sides))
        return refuse_value(value, "is not of the form R[,R...] mod M, such as 3mod4", "");
    if (!read_within(trimmed(sides[1]), 1, CLASS_MODULUS_LIMIT, "1 <= M <= 10^6", &modulus))
        return false;
    struct classes fresh = {.modulus = (uint32_t)modulus};
    while (sides[0].span.text) {
        struct value item = trimmed(next_item(&sides[0]));
        int128_t residue = 0;
        if (!read_integer(item, &residue))
            return false;
        if (abs_128(residue) > BOUND_LIMIT)
            return refuse_value(item, "is outside the limits: ", "|R| <= 10^27");
        if (!classes_include(&fresh,
                             (uint32_t)((residue % fresh.modulus + fresh.modulus) % fresh.modulus)))
            return refuse_value(value, "is past the limit of 512 classes", "");
    }
    *classes = fresh;
    return true;
}

static void write_classes(char *text, const struct classes *classes)
{
    for (uint32_t i = 0; i < classes->count; i++)
        text = stpcpy(stpcpy(text, i ? "," : ""), DECIMAL(classes->residues[i]));
    stpcpy(stpcpy(text, "mod"), DECIMAL(classes->modulus));
}

static bool read_prime_residue(struct search_params *params, struct value value)
{
    return read_classes(value, &params->prime_classes);
}

static void write_prime_residue(const struct search_params *params, char text[FILTER_TEXT_SIZE])
{
    write_classes(text, &params->prime_classes);
}

static bool covers_prime_residue(const struct search_params *have, const struct search_params *want)
{
    return classes_cover(&have->prime_classes, &want->prime_classes);
}

static bool read_residue(struct search_params *params, struct value value)
{
    return read_classes(value, &params->classes);
}

static void write_residue(const struct search_params *params, char text[FILTER_TEXT_SIZE])
{
    write_classes(text, &params->classes);
}

static bool covers_residue(const struct search_params *have, const struct search_params *want)
{
    return classes_cover(&have->classes, &want->classes);
}

bool read_tests(struct value list, uint32_t *tests)
{
    while (list.span.text) {
        uint32_t place = 0;
        if (!read_choice(next_item(&list), TEST_CHOICES, &place))
            return false;
        *tests |= 1U << place;
    }
    return true;
}

bool read_parameters(struct value value, struct lucas_pair *pair)
{
    struct value sides[2];
    int128_t p = 0, q = 0;
    if (!split_value(value, ",", sides) || memchr(sides[1].span.text, ',', sides[1].span.size))
        return refuse_value(value, "is not P,Q, such as 1,-1", "");
    if (!read_integer(trimmed(sides[0]), &p) || !read_integer(trimmed(sides[1]), &q))
        return false;
    if (abs_128(p) > 1000000000 || abs_128(q) > 1000000000000000000)
        return refuse_value(value, "is outside the limits: ", "|P| <= 10^9 and |Q| <= 10^18");
    if (!q || p * p == 4 * q)
        return refuse_value(value, q ? "has the discriminant 0" : "has Q = 0",
                            ", and no n is prime to that");
    *pair = (struct lucas_pair){(int64_t)p, (int64_t)q};
    return true;
}

/* As the options are typed: "strong,lucas --base 2,3 --parameters 1,-1". */
static bool read_test(struct search_params *params, struct value value)
{
    uint64_t bases[MOST_BASES];
    struct test_set set = {.bases = bases};
    struct value paired[2], based[2];
    if (split_value(value, " --parameters ", paired) && !read_parameters(paired[1], &set.pair))
        return false;
    bool more = split_value(paired[0], " --base ", based);
    for (uint128_t base = 0; more && based[1].span.text; bases[set.base_count++] = (uint64_t)base)
        if (set.base_count == MOST_BASES ||
            !read_within(next_item(&based[1]), 2, UINT64_MAX, "", &base))
            return false;
    return (span_is(value.span, NO_TESTS) || read_tests(based[0], &set.tests)) &&
           test_filter_of(&params->tests, &set);
}

static void write_test(const struct search_params *params, char text[FILTER_TEXT_SIZE])
{
    const struct test_filter *filter = &params->tests;
    stpcpy(text, NO_TESTS);
    for (uint32_t left = filter->tests; left; left &= left - 1)
        text =
            stpcpy(stpcpy(text, left == filter->tests ? "" : ","), test_names[__builtin_ctz(left)]);
    for (uint32_t i = 0; i < filter->base_count; i++)
        text = stpcpy(stpcpy(text, i ? "," : " --base "), DECIMAL(filter->bases[i]));
    if (filter->pair.b)
        snprintf(text, 64, " --parameters %" PRId64 ",%" PRId64, filter->pair.a, filter->pair.b);
}

static bool covers_test(const struct search_params *have, const struct search_params *want)
{
    return test_filter_covers(&have->tests, &want->tests);
}

#define FILTER_ENTRY(NAME, name, text, preset)                                                     \
    {text, preset, read_##name, write_##name, covers_##name},
const struct filter filters[FILTER_COUNT] = {FILTERS(FILTER_ENTRY)};
