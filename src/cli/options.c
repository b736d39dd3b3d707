#include "cli/options.h"

#include "api/ceilings.h"
#include "api/settings.h"
#include "arith/roots.h"
#include "base/number.h"
#include "cli/diagnostics.h"
#include "cli/launcher.h"
#include "cli/progress.h"
#include "criterion/probable.h"
#include "run/checksum.h"
#include "text/report.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NAME_LIMIT 32 /* longer than any option's name */

/* Levenshtein's distance, with the start of a name as good as one slip. */
static size_t edit_distance(const char *typed, size_t size, const char *name)
{
    size_t row[NAME_LIMIT + 1], length = strlen(name);
    if (size >= 2 && size < length && memcmp(typed, name, size) == 0)
        return 1;
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; i < size; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t best =
                MIN_OF(MIN_OF(row[j], row[j - 1]) + 1, diagonal + (typed[i] != name[j - 1]));
            diagonal = row[j];
            row[j] = best;
        }
    }
    return row[length];
}

_Noreturn static void refuse_option(const struct tool *tool, const char *typed, int error)
{
    const char *shown = EXCERPT(typed, strcspn(typed, "=")), *name = typed + strspn(typed, "-");
    if (error == POPT_ERROR_NOARG)
        die("%s needs a value; see --help", shown);
    if (error != POPT_ERROR_BADOPT)
        die("%s: %s; see --help", shown, poptStrerror(error));
    if (is_digit(*name))
        die("'%s' is negative; for a discriminant, write -d %s", shown, shown);
    const struct poptOption *nearest = NULL;
    size_t least = 3, size = strcspn(name, "=");
    for (const struct poptOption *option = tool->options; option->longName; option++) {
        if (name == typed + 1 && option->shortName == (*name ^ ('a' - 'A')) &&
            (size == 1 || is_digit(name[1])))
            die("unknown option %s; did you mean -%c?", shown, option->shortName);
        size_t distance = edit_distance(name, size, option->longName);
        if (distance < least)
            least = distance, nearest = option;
    }
    if (nearest)
        die("unknown option %s; did you mean --%s?", shown, nearest->longName);
    die("unknown option %s; see --help", shown);
}

static const struct kernels *choose_kernels(void)
{
    const char *name = getenv("ALPSP_SIMD");
    if (!name || !*name)
        return kernels_best();
    const struct kernels *kernels = kernels_named(name);
    if (kernels)
        return kernels;
    if (strcmp(name, "avx512") == 0 || strcmp(name, "avx2") == 0)
        die("ALPSP_SIMD: this processor has no %s; its best path is %s", name,
            kernels_best()->name);
    die("ALPSP_SIMD: '%s' is not one of avx512|avx2|portable", EXCERPT(name, strlen(name)));
}

static bool read_value(struct options *options, const struct poptOption *option, char *text)
{
    struct alpsp *query = options->query;
    const char *name = option->longName;
    struct value value = value_of(name, text, &query->failure), sides[2];
    uint128_t number = 0;
    bool good;
    switch (option->val) {
    case KEY_CROSSOVER:
        return read_within(value, 1, (uint128_t)1 << 100, "X >= 1", &options->crossover);
    case KEY_COLUMN:
        good = read_within(value, 1, 1000000, "columns count from 1", &number);
        options->column = (size_t)number;
        return good;
    case KEY_BY:
        good = !split_value(value, ":", sides) ||
               read_within(sides[1], 1, TALLY_LIMIT, "1 to 10^5", &number);
        options->by_limit = (uint32_t)number;
        return good && read_choice(sides[0], option->argDescrip, &options->choice[KEY_BY]);
    case KEY_OF(FACTORS):
        return query_set(query, SETTING_FACTORS, text) &&
               read_range(value, 2, BOUND_LIMIT, UINT64_MAX, "", options->factors);
    case KEY_OF(FAMILY):
        return read_choice(value, option->argDescrip, &(uint32_t){0}) &&
               query_set(query, SETTING_FAMILY, text);
    case KEY_BASE:
        query->given[SETTING_BASE] = true;
        return read_bases(value, &query->tests);
    case KEY_TEST:
        query->given[SETTING_TEST] = true;
        return read_tests(value, &query->tests.tests);
    case KEY_STATE:
    case KEY_MERGE:
        free(options->folder);
        if (!(options->folder = strdup(text)))
            die_of_memory();
        return *text || fail(&query->failure, "%s: '' is not the name of a folder", name);
    case KEY_OF(SHARD):
        if (strcmp(text, "auto") != 0)
            return query_set(query, SETTING_SHARD, text) ||
                   (!strchr(text, '/') &&
                    fail(&query->failure, "shard: '%s' is neither I/N, such as 1/4, nor auto",
                         EXCERPT(text, strlen(text))));
        query->job.shard.count = 0; /* settled once all options are known */
        return query->given[SETTING_SHARD] = true;
    default:
        return option->val >= KEY_COUNT
                   ? query_set(query, (enum setting)(option->val - KEY_COUNT), text)
                   : read_choice(value, option->argDescrip, &options->choice[option->val]);
    }
}

/* NULL if the tool has none with that key. */
static const struct poptOption *option_of(const struct tool *tool, int key)
{
    const struct poptOption *option = tool->options;
    while (option->longName && option->val != key)
        option++;
    return option->longName ? option : NULL;
}

void read_options(const struct tool *tool, poptContext context, struct options *options)
{
    uint64_t sums[ALL_KEYS] = {0}; /* of the last value of each option */
    for (int key; (key = poptGetNextOpt(context)) != -1;) {
        if (key < 0)
            refuse_option(tool, poptBadOption(context, POPT_BADOPTION_NOALIAS), key);
        const struct poptOption *option = option_of(tool, key);
        if (key < KEY_COUNT)
            options->given[key] = true;
        if (key == KEY_HELP || key == KEY_VERSION)
            return;
        char *text = option->argDescrip ? poptGetOptArg(context) : NULL;
        if (text && !read_value(options, option, text))
            die("--%s", options->query->failure.message);
        uint64_t sum =
            text && key != KEY_TEST && key != KEY_BASE ? checksum(0, text, strlen(text)) : 0;
        if (sums[key] && sums[key] != sum)
            options->replaced[key] = option->longName;
        sums[key] = sum;
        free(text);
    }
}

static void pass_on_notice(bool vital, const char *message)
{
    (vital ? inform : note)("%s", message);
}

static void pass_on_progress(void *query, double done, double total)
{
    (void)query;
    progress_update(done, total);
}

void settle_options(const struct tool *tool, poptContext context, struct options *options)
{
    struct alpsp *query = options->query;
    const struct search_params *params = &query->job.params;
    uint128_t bound = params->bound.capped;
    options->arguments = poptGetArgs(context);
    if (options->arguments && !tool->operands)
        die("unexpected argument '%s'; %s",
            EXCERPT(*options->arguments, strlen(*options->arguments)),
            bound || !option_of(tool, KEY_OF(BOUND)) ? "see --help" : "give the bound with -B");
    if (query->family != CHOICE_ANY && !settle_family(query))
        die("--%s", query->failure.message);
    query->kernels = choose_kernels();
    query->progress = pass_on_progress;
    query->notice = pass_on_notice;
    if (!tool->any_size && !within_two_words(params, &query->failure))
        die("%s", query->failure.message);
    if (!options->crossover && bound && bound <= BOUND_LIMIT)
        options->crossover = root_ceiling(bound, 3);
    if (options->given[KEY_QUIET])
        silence_notes();
    else if (options->given[KEY_PROGRESS] || isatty(STDERR_FILENO))
        progress_enable(options->given[KEY_PROGRESS]);
    for (size_t i = 0; i < LENGTH_OF(options->replaced); i++)
        if (options->replaced[i])
            note("--%s was given more than once; only its last value counts", options->replaced[i]);
    struct shard *shard = &query->job.shard;
    if (!shard->count) {
        *shard = shard_from_launcher();
        note("--shard auto: this is shard %" PRIu32 "/%" PRIu32, shard->index, shard->count);
    }
    if (bound && natural_compare(&params->from, &params->bound) >= 0)
        note("--from is not below -B, so the range is empty");
}
