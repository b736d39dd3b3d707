#include "cli/printing.h"

static void run(const struct options *options)
{
    struct job *job = &options->query->job;
    require_bound(options);
    job->method = options->choice[KEY_METHOD];
    job->params.crossover = options->crossover;
    print_table(options, &(struct tabulation){.folder = NULL});
}

static const struct poptOption option_table[] = {
    OPTIONS_FAMILY,
    OPTION_BOUND("only n < B (required)"),
    OPTION_CROSSOVER("only P >= X (default: least X with X^3 >= B)"),
    OPTION_FACTORS,
    OPTIONS_PRIMES,
    OPTION("method", 0, KEY_METHOD, "the search (default descending)", "descending|ascending"),
    OPTION_FORMAT,
    OPTION_COUNT,
    OPTION_SHARD,
    OPTION_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-large",
        .summary = "Print every absolute Lucas pseudoprime n < B whose preproduct is at least X.",
        .example = "alpsp-large -B 1e12 -k 8",
        .options = option_table,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
