#include "cli/commands/commands.h"

static const struct poptOption options[] = {
    OPTION_DISCRIMINANT,
    OPTION_BOUND("ignore n >= B, and end on a row for B"),
    OPTION_IDLE_CROSSOVER,
    OPTION("format", 0, KEY_FORMAT, "the form of the table", "table|tsv|csv|json|latex|gnuplot"),
    OPTION("by", 0, KEY_BY, "count by k (default), or by Jacobi symbols", "k|symbols"),
    OPTION_IDLE_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-count",
        .operands = "[FILE...]",
        .summary = "Count records by number of primes and by decade.\nWith no FILE, or when FILE "
                   "is -, read standard input.",
        .example = "alpsp-tabulate -B 1e12 | alpsp-count --format=latex",
        .options = options,
        .run = command_count,
    };
    return tool_main(&tool, argc, argv);
}
