#include "cli/commands/commands.h"

static const struct poptOption options[] = {
    OPTION_DISCRIMINANT,
    OPTION_BOUND("only P that can be completed below B, and first 1"),
    OPTION_CROSSOVER("only P < X (default: least X with X^3 >= B)"),
    OPTION("from", 0, KEY_FROM, "only P >= A", "A"),
    FLAG("primes-only", 0, KEY_PRIMES_ONLY, "only prime P"),
    OPTION_SHARD,
    OPTION_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-preproducts",
        .summary = "Print each admissible preproduct P < X, ascending.",
        .example = "alpsp-preproducts -B 1e12 | alpsp-complete -B 1e12",
        .options = options,
        .run = command_preproducts,
    };
    return tool_main(&tool, argc, argv);
}
