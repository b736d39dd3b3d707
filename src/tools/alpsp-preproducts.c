#include "api/preproducts.h"
#include "cli/diagnostics.h"
#include "cli/output.h"
#include "cli/tool.h"

#include <unistd.h>

static void print_preproduct(void *printed, uint64_t preproduct)
{
    output_number(preproduct, '\n');
    ++*(uint64_t *)printed;
}

static void run(const struct options *options)
{
    struct alpsp *query = options->query;
    uint64_t printed = 0;
    if (!options->crossover)
        die("a limit is needed; give -X, such as -X 1000, or a bound with -B");
    if (!options->given[KEY_PROGRESS] && isatty(STDOUT_FILENO))
        query->progress = NULL;
    insist(query, list_preproducts(query, options->crossover, options->given[KEY_PRIMES_ONLY],
                                   print_preproduct, &printed));
    report_stats(options, (const struct statistic[]){
                              {"candidates", query->stats.terms},
                              {"preproducts", printed},
                              {NULL, 0},
                          });
}

static const struct poptOption option_table[] = {
    OPTIONS_FAMILY,
    OPTION_BOUND("only P that can be completed below B, and first 1"),
    OPTION_CROSSOVER("only P < X (default: least X with X^3 >= B)"),
    OPTION("from", 0, KEY_OF(FROM), "only P >= A", "A"),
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
        .options = option_table,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
