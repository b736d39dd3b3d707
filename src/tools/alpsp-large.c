#include "cli/tabulation.h"

static const struct poptOption options[] = {
    OPTIONS_FAMILY,
    OPTION_BOUND("only n < B (required)"),
    OPTION_CROSSOVER("only P >= X (default: least X with X^3 >= B)"),
    OPTION_FACTORS,
    OPTION_LARGEST_PRIME,
    OPTION("method", 0, KEY_METHOD, "the search (default descending)", "descending|ascending"),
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
        .options = options,
        .run = command_large,
    };
    return tool_main(&tool, argc, argv);
}
