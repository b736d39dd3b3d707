#include "api/settings.h"

#include "arith/prime.h"
#include "base/array.h"
#include "run/workers.h"
#include "search/construction/design.h"

#include <inttypes.h>

#define LONGEST_BASE_RANGE 1000000

/* In the order of enum setting, after the filters. An empty default is worked out in query_set. */
static const struct {
    const char *name, *preset;
} others[SETTINGS - FILTER_COUNT] = {
    {"family", "lucas"}, {"discriminant", "5"}, {"shard", "1/1"},
    {"threads", ""},     {"first", ""},         {"base", "2"},
    {"parameters", ""},  {"bits", ""},          {"records", QUOTED_VALUE(DEFAULT_RECORDS)},
    {"seed", "0"},       {"twos", ""},          {"selfridge", ""},
};

static const char *name_of(enum setting setting)
{
    return is_filter(setting) ? filters[setting].name : others[setting - FILTER_COUNT].name;
}

enum setting setting_named(const char *name, struct failure *failure)
{
    char names[SETTINGS * 24], *end = names;
    for (enum setting setting = 0; setting < SETTINGS; setting++) {
        if (strcmp(name, name_of(setting)) == 0)
            return setting;
        end = stpcpy(stpcpy(end, setting ? ", " : ""), name_of(setting));
    }
    fail(failure, "there is no setting '%s'; the settings are %s", EXCERPT(name, strlen(name)),
         names);
    return SETTINGS;
}

static bool read_discriminant(struct value value, int64_t *discriminant)
{
    int128_t wide = 0;
    if (!read_integer(value, &wide))
        return false;
    if (abs_128(wide) > DISCRIMINANT_LIMIT)
        return refuse_value(value, "is past the limit |d| <= 10^9", "");
    int64_t d = (int64_t)wide;
    if (!d)
        return refuse_value(value, "is not a discriminant, which is nonzero", "");
    if (!is_discriminant(d))
        return fail(value.failure,
                    "%s: %" PRId64 " is not 0 or 1 modulo 4; %" PRId64 " has the same symbols%s",
                    value.name, d, 4 * d,
                    abs_64(4 * d) > DISCRIMINANT_LIMIT ? ", but is past the limit |d| <= 10^9"
                                                       : "");
    *discriminant = d;
    return true;
}

static bool read_selfridge(struct value value, int32_t *selfridge)
{
    int128_t d = 0;
    if (!read_integer(value, &d))
        return false;
    if (abs_128(d) > MOST_SELFRIDGE)
        return refuse_value(value, "is past the limit |D| <= 10^4", "");
    if (abs_128(d) < 5 || (d & 3) != 1)
        return refuse_value(value, "is not one of Selfridge's 5, -7, 9, -11, 13, ...", "");
    if (d != -15 && !is_prime_64((uint64_t)abs_128(d)))
        return refuse_value(
            value, "never ends Selfridge's search, as its symbol follows from earlier ones",
            "; that ends only at -15, or where |D| is prime");
    *selfridge = (int32_t)d;
    return true;
}

static bool read_shard(struct value value, struct shard *shard)
{
    struct value sides[2];
    uint128_t index = 0, count = 0;
    if (!split_value(value, "/", sides))
        return refuse_value(value, "is not I/N, such as 1/4", "");
    if (!read_within(sides[1], 1, SHARD_LIMIT, "1 <= N <= 10^6", &count) ||
        !read_within(sides[0], 1, count, "in I/N, 1 <= I <= N", &index))
        return false;
    *shard = (struct shard){(uint32_t)index, (uint32_t)count};
    return true;
}

/* The ends of A, LO:HI or primes:B, where the last has lost its word. */
static bool read_base_range(struct value item, bool primes, uint128_t ends[2])
{
    struct value sides[2];
    *ends = 2;
    if (primes)
        return read_within(item, 2, LONGEST_BASE_RANGE, "in primes:B, 2 <= B <= 10^6", &ends[1]);
    if (split_value(item, ":", sides) && (!sides[0].span.size || !sides[1].span.size))
        return refuse_value(item, "is not a closed range; give both ends, as in 2:10", "");
    for (size_t i = 0; i < 2; i++)
        if (!read_within(sides[i], 2, UINT64_MAX, "2 <= A < 2^64", &ends[i]))
            return false;
    if (ends[0] > ends[1])
        return refuse_value(item, "is an empty range; put the lower end first", "");
    return ends[1] - ends[0] < LONGEST_BASE_RANGE ||
           refuse_value(item, "is past the limit of 10^6 bases in a range", "");
}

bool read_bases(struct value list, struct test_set *set)
{
    while (list.span.text) {
        struct value item = trimmed(next_item(&list));
        uint128_t ends[2] = {0};
        bool primes = span_starts_with(item.span, "primes:");
        if (primes)
            item.span = span_after(item.span, strlen("primes:"));
        if (!read_base_range(item, primes, ends))
            return false;
        for (uint128_t base = ends[0]; base <= ends[1]; base++) {
            if (!ARRAY_RESERVE(set->bases, set->base_capacity, set->base_count + 1))
                return fail_memory(list.failure);
            if (!primes || is_prime_64((uint64_t)base))
                set->bases[set->base_count++] = (uint64_t)base;
        }
    }
    return true;
}

bool tests_take_settings(struct alpsp *query, uint32_t tests)
{
    if (query->given[SETTING_BASE] && !(tests & BASED_TESTS))
        return fail(&query->failure, "--base goes with the tests fermat, strong, euler and "
                                     "euler-jacobi, and with no other");
    return !query->given[SETTING_PARAMETERS] || tests & PAIRED_TESTS ||
           fail(&query->failure, "--parameters goes with the tests lucas, strong-lucas and "
                                 "frobenius, and with no other");
}

bool settle_tests(struct alpsp *query)
{
    return (!query->tests.tests || tests_take_settings(query, query->tests.tests)) &&
           (test_filter_of(&query->job.params.tests, &query->tests) ||
            fail(&query->failure,
                 "--base is past the limit of %d bases for a table; give some of them, and the "
                 "rest to alpsp-test after a pipe",
                 MOST_BASES));
}

bool settle_question(struct alpsp *query)
{
    bool named = query->given[SETTING_FAMILY] || query->given[SETTING_DISCRIMINANT];
    if (query->family != CHOICE_ANY && (named || !query->tests.tests))
        return settle_family(query) && settle_tests(query);
    query->job.params.family = ANY_FAMILY;
    return settle_tests(query) && (!query->given[SETTING_DISCRIMINANT] ||
                                   fail(&query->failure,
                                        "family=any contradicts -d %" PRId64
                                        "; only the family lucas takes a discriminant",
                                        query->discriminant));
}

static bool replace_bases(struct value value, struct test_set *set)
{
    struct test_set fresh = *set;
    fresh.bases = NULL;
    fresh.base_count = fresh.base_capacity = 0;
    bool good = read_bases(value, &fresh);
    free(good ? set->bases : fresh.bases);
    *set = good ? fresh : *set;
    return good;
}

static bool read_word(struct value value, uint64_t least, uint64_t most, const char *limits,
                      uint64_t *word)
{
    uint128_t number = 0;
    bool good = read_within(value, least, most, limits, &number);
    *word = good ? (uint64_t)number : *word;
    return good;
}

static bool read_setting(struct alpsp *query, enum setting setting, struct value value)
{
    uint128_t number = query->threads;
    uint32_t choice = query->family;
    bool good;
    switch (setting) {
    case SETTING_FAMILY:
        good = read_choice(value, ALL_FAMILY_CHOICES, &choice);
        query->family = choice;
        return good;
    case SETTING_DISCRIMINANT:
        return read_discriminant(value, &query->discriminant);
    case SETTING_SHARD:
        return read_shard(value, &query->job.shard);
    case SETTING_THREADS:
        good = read_within(value, 1, THREAD_LIMIT, "1 <= N <= 4096", &number);
        query->threads = (uint32_t)number;
        return good;
    case SETTING_FIRST:
        good = read_within(value, 1, BOUND_LIMIT, "1 <= N <= 10^27", &number);
        query->first = good ? (uint64_t)MIN_OF(number, INT64_MAX) : query->first;
        return good;
    case SETTING_BITS:
        return read_word(value, LEAST_BITS, MOST_BITS, "64 <= N <= 8192", &query->commission.bits);
    case SETTING_RECORDS:
        return read_word(value, 1, 1000000000, "1 <= N <= 10^9", &query->commission.records);
    case SETTING_SEED:
        return read_word(value, 0, UINT64_MAX, "0 <= S < 2^64", &query->commission.seed);
    case SETTING_TWOS:
        return read_word(value, 1, MOST_BITS, "1 <= S <= 8192", &query->commission.twos);
    case SETTING_SELFRIDGE:
        return read_selfridge(value, &query->commission.selfridge);
    case SETTING_TEST:
        choice = 0;
        good = read_tests(value, &choice);
        query->tests.tests = good ? choice : query->tests.tests;
        return good;
    case SETTING_PARAMETERS:
        return read_parameters(value, &query->tests.pair);
    case SETTING_BASE:
        return replace_bases(value, &query->tests);
    default:
        return filters[setting].read(&query->job.params, value);
    }
}

bool query_set(struct alpsp *query, enum setting setting, const char *text)
{
    const char *preset =
        is_filter(setting) ? filters[setting].preset : others[setting - FILTER_COUNT].preset;
    if (!text && setting == SETTING_BOUND)
        query->job.params.bound.capped = 0;
    else if (!text && setting == SETTING_THREADS)
        query->threads = 0;
    else if (!text && setting == SETTING_FIRST)
        query->first = UINT64_MAX;
    else if (!text && setting == SETTING_TEST)
        query->tests.tests = 0;
    else if (!text && setting == SETTING_BITS)
        query->commission.bits = 0;
    else if (!text && setting == SETTING_TWOS)
        query->commission.twos = 0;
    else if (!text && setting == SETTING_SELFRIDGE)
        query->commission.selfridge = 0;
    else if (!text && setting == SETTING_PARAMETERS)
        query->tests.pair = (struct lucas_pair){0};
    else if (!read_setting(query, setting,
                           value_of(name_of(setting), text ?: preset, &query->failure)))
        return false;
    query->given[setting] = text;
    return true;
}
