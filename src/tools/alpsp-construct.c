#include "api/constructing.h"
#include "cli/diagnostics.h"
#include "cli/output.h"
#include "cli/tool.h"

/* The next number may be minutes away, so each goes out at once. */
static bool print_record(void *printed, const struct big_record *record)
{
    clear_status();
    output_record((struct any_record){.big = record});
    output_flush();
    ++*(uint64_t *)printed;
    return true;
}

static void run(const struct options *options)
{
    struct alpsp *query = options->query;
    uint64_t printed = 0;
    output_choose(options->choice[KEY_FORMAT]);
    insist(query, construct(query, query->tests.tests, print_record, &printed));
    report_stats(options, (const struct statistic[]){{"candidates", query->stats.terms},
                                                     {"primality tests", query->stats.primality},
                                                     {"records", printed},
                                                     {NULL, 0}});
}

static const struct poptOption option_table[] = {
    OPTION("bits", 0, KEY_OF(BITS), "the size of each n, from 64 to 8192 (required)", "N"),
    OPTIONS_FAMILY,
    OPTIONS_TESTS,
    OPTION("twos", 0, KEY_OF(TWOS), "just 2^S divides n - 1, or n + 1 for a Lucas test", "S"),
    OPTION("selfridge", 0, KEY_OF(SELFRIDGE), "Selfridge's search for n ends at D", "D"),
    OPTION("records", 0, KEY_OF(RECORDS), "so many different numbers (default 1)", "N"),
    OPTION("seed", 0, KEY_OF(SEED), "another seed gives other numbers (default 0)", "S"),
    OPTION_FORMAT,
    OPTION_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-construct",
        .summary = "Make a number of the family with exactly N bits that fools the named tests.\n"
                   "The names are those of alpsp-test, but for bpsw and lucas-v.",
        .example = "alpsp-construct -d 1 --bits 1024 --test=strong --base primes:100",
        .options = option_table,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
