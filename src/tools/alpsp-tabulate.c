#include "cli/tabulation.h"

static const struct poptOption options[] = {
    OPTIONS_FAMILY,
    OPTION_BOUND("only n < B (required)"),
    OPTION("from", 0, KEY_FROM, "only n >= A", "A"),
    OPTION("multiple-of", 0, KEY_MULTIPLE, "only n that M divides", "M"),
    OPTION_IDLE_CROSSOVER,
    OPTION_FACTORS,
    OPTION_LARGEST_PRIME,
    OPTION("format", 0, KEY_FORMAT, "records (default), or an OEIS b-file", "records|bfile"),
    OPTION("state", 0, KEY_STATE, "save the work in DIR, and resume from there", "DIR"),
    OPTION("merge", 0, KEY_MERGE, "print the table from the shards in DIR", "DIR"),
    FLAG("estimate", 0, KEY_ESTIMATE, "only predict the CPU time and output size"),
    OPTION_SHARD,
    OPTION_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-tabulate",
        .summary = "Print every absolute Lucas pseudoprime n < B, ascending, with its primes.",
        .example = "alpsp-tabulate -B 1e15 | alpsp-count",
        .options = options,
        .run = command_tabulate,
    };
    return tool_main(&tool, argc, argv);
}
