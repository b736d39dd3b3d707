#include "cli/commands/commands.h"

static const struct poptOption options[] = {
    OPTION_DISCRIMINANT,
    OPTION_BOUND("also reject n >= B"),
    OPTION_IDLE_CROSSOVER,
    FLAG("explain", 0, KEY_EXPLAIN, "show the condition on each prime, and a witness"),
    OPTION_IDLE_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-check",
        .operands = "[N...]",
        .summary = "Decide whether each number or record is an absolute Lucas pseudoprime.\nWith "
                   "no N, read them from standard input.",
        .example = "alpsp-check --explain 323 377",
        .options = options,
        .run = command_check,
    };
    return tool_main(&tool, argc, argv);
}
