#include "cli/options.h"

#include "api/syntax/number.h"
#include "arith/roots.h"
#include "cli/diagnostics.h"
#include "cli/launcher.h"
#include "cli/option_values.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "run/system.h"
#include "run/workers.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NAME_LIMIT 32 /* longer than any option's name */

static double started_at;

/* The column at which the help of an option starts. A longer name gets a line to itself. */
#define HELP_COLUMN 26

static void print_help(const struct tool *tool)
{
    output_format("Usage: %s [OPTION...]%s%s\n%s\n\n", tool->name, tool->operands ? " " : "",
                  tool->operands ? tool->operands : "", tool->summary);
    for (const struct poptOption *option = tool->options; option->longName; option++) {
        char name[80], letter[] = {'-', option->shortName, ',', '\0'};
        int size =
            snprintf(name, sizeof name, "  %3s --%s%s%s", option->shortName ? letter : "",
                     option->longName, option->argDescrip ? "=" : "", option->argDescrip ?: "");
        bool fits = size + 2 <= HELP_COLUMN;
        output_format("%s%s%*s%s\n", name, fits ? "" : "\n", HELP_COLUMN - (fits ? size : 0), "",
                      option->descrip);
    }
    output_format("\nNumbers are exact: 1000000, 1e15, 2^64-1, 11*13*17. See 'man %s'.\n\n"
                  "Example:\n  %s\n",
                  tool->name, tool->example);
}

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

/* Stops at --help or --version. */
static void read_options(const struct tool *tool, poptContext context, struct options *options)
{
    for (int key; (key = poptGetNextOpt(context)) != -1;) {
        if (key < 0)
            refuse_option(tool, poptBadOption(context, POPT_BADOPTION_NOALIAS), key);
        const struct poptOption *option = tool->options;
        while (option->val != key)
            option++;
        options->given[key] = true;
        if (key == KEY_HELP || key == KEY_VERSION)
            return;
        char *text = option->argDescrip ? poptGetOptArg(context) : NULL;
        if (text)
            set_option_value(options, option, text);
        free(text);
    }
}

static void settle_family(struct options *options)
{
    enum { LUCAS, CARMICHAEL, LUCAS_CARMICHAEL } choice = options->choice[KEY_FAMILY];
    struct family *family = &options->job.params.family;
    struct family named = choice == CARMICHAEL ? LUCAS_FAMILY(1) : LUCAS_CARMICHAEL_FAMILY;
    if (choice == LUCAS)
        return;
    if (options->given[KEY_DISCRIMINANT] && !same_family(*family, named))
        die("--family=%s contradicts -d %" PRId64 "; only --family=lucas takes a discriminant",
            choice == CARMICHAEL ? "carmichael" : "lucas-carmichael", family->discriminant);
    *family = named;
}

static void settle_options(const struct tool *tool, poptContext context, struct options *options)
{
    struct search_params *params = &options->job.params;
    options->arguments = poptGetArgs(context);
    if (options->arguments && !tool->operands)
        die("unexpected argument '%s'; %s",
            EXCERPT(*options->arguments, strlen(*options->arguments)),
            options->given[KEY_BOUND] ? "see --help" : "give the bound with -B");
    settle_family(options);
    options->kernels = choose_kernels();
    if (!options->given[KEY_CROSSOVER] && params->bound)
        params->crossover = root_ceiling(params->bound, 3);
    if (options->given[KEY_QUIET])
        silence_notes();
    else if (options->given[KEY_PROGRESS] || isatty(STDERR_FILENO))
        progress_enable(options->given[KEY_PROGRESS]);
    struct shard *shard = &options->job.shard;
    if (!shard->count) {
        *shard = shard_from_launcher();
        note("--shard auto: this is shard %" PRIu32 "/%" PRIu32, shard->index, shard->count);
    }
    if (params->bound && options->job.from >= params->bound)
        note("--from is not below -B, so the range is empty");
}

int tool_main(const struct tool *tool, int argc, char **argv)
{
    started_at = wall_seconds();
    diagnostics_start(tool->name, output_salvage);
    struct options options = {
        .job = {.params = search_everything(LUCAS_FAMILY(5), 0),
                .shard = {1, 1},
                .format = STATE_FORMAT},
        .threads = default_threads(),
    };
    poptContext context =
        poptGetContext(tool->name, argc, (const char **)argv, tool->options, POPT_CONTEXT_NO_EXEC);
    if (!context)
        die_of_memory();
    read_options(tool, context, &options);
    if (options.given[KEY_HELP]) {
        print_help(tool);
    } else if (options.given[KEY_VERSION]) {
        output_format("%s (alpsp) %s\n", tool->name, PACKAGE_VERSION);
    } else {
        settle_options(tool, context, &options);
        tool->run(&options);
    }
    free(options.folder);
    poptFreeContext(context);
    output_close();
    return finish();
}

void require_bound(const struct options *options)
{
    if (!options->job.params.bound)
        die("a bound is needed; give one with -B, such as -B 1e12");
}

void report_stats(const struct options *options, const struct statistic *statistics)
{
    if (!options->given[KEY_STATS])
        return;
    output_flush();
    for (; statistics->label; statistics++)
        inform("%s: %" PRIu64, statistics->label, statistics->value);
    inform("time: %.3f s, CPU time: %.3f s", wall_seconds() - started_at, process_cpu_seconds());
    inform("vector path: %s", options->kernels->name);
}

void report_search_stats(const struct options *options, const struct search_stats *stats,
                         uint64_t records)
{
    report_stats(options, (const struct statistic[]){
                              {"candidates", stats->pairs + stats->terms},
                              {"  pairs", stats->pairs},
                              {"  progression terms", stats->terms},
                              {"nodes", stats->nodes},
                              {"remainder steps", stats->joins},
                              {"Lucas tests", stats->ladders},
                              {"primality tests", stats->primality},
                              {"records", records},
                              {NULL, 0},
                          });
}
