#include "cli/commands/commands.h"

static const struct poptOption options[] = {
    OPTION_DISCRIMINANT,
    OPTION_BOUND("only n < B"),
    OPTION_IDLE_CROSSOVER,
    OPTION_FACTORS,
    OPTION("method", 0, KEY_METHOD, "the inner loop (default hybrid)", "hybrid|cd|ddelta"),
    OPTION_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-complete",
        .operands = "[P...]",
        .summary = "Print every absolute Lucas pseudoprime P*q*r with primes r > q above those of "
                   "P.\nWith no P, read them from standard input.",
        .example = "alpsp-complete 46189",
        .options = options,
        .run = command_complete,
    };
    return tool_main(&tool, argc, argv);
}
