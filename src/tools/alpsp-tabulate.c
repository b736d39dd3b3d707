#include "api/ceilings.h"
#include "api/settings.h"
#include "cli/diagnostics.h"
#include "cli/output.h"
#include "cli/printing.h"
#include "cli/progress.h"

#include <inttypes.h>
#include <sys/resource.h>

static void print_estimate(struct alpsp *query, const struct tabulation *tabulation)
{
    struct estimate estimate;
    insist(query, estimate_tabulation(query, tabulation, &estimate));
    output_format(
        "cpu-seconds %.2f\nrecords %.0f\noutput-bytes %.0f\nstate-bytes %.0f\nunits %.0f\n",
        estimate.cpu_seconds, estimate.records, estimate.output_bytes, estimate.state_bytes,
        estimate.units);
    output_flush();
    note("about %s of CPU time, or %s with -j %" PRIu32
         "; then %.0f MB of memory at the peak, and %.1f MB of output",
         DURATION(estimate.cpu_seconds), DURATION(estimate.cpu_seconds / estimate.threads),
         estimate.threads, estimate.peak_bytes / 1e6, estimate.output_bytes / 1e6);
}

/* A merge holds the journal of every shard open. */
static void allow_many_files(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

static void run(const struct options *options)
{
    const bool *given = options->given;
    struct tabulation tabulation = {.folder = options->folder,
                                    .merge = given[KEY_MERGE],
                                    .numbered = options->choice[KEY_FORMAT] == FORMAT_BFILE};
    if (given[KEY_MERGE] &&
        (given[KEY_STATE] || options->query->given[SETTING_SHARD] || given[KEY_ESTIMATE]))
        die("--merge reads all shards of a finished run; leave out --state, --shard and "
            "--estimate");
    insist(options->query, tests_take_settings(options->query, options->query->tests.tests) &&
                               settle_question(options->query));
    if (given[KEY_ESTIMATE] && options->query->given[SETTING_FIRST])
        die("--estimate does not find where --first will stop, so a bound is needed in its place: "
            "leave --first out and give -B, for the cost of one search to that bound");
    if (options->folder)
        allow_many_files();
    else if (needs_bound(options->query))
        require_bound(options);
    if (given[KEY_STATE] && !given[KEY_ESTIMATE])
        note_on_interrupt("interrupted; the finished units are kept. To resume, run the same "
                          "command again, with --state %s",
                          options->folder);
    if (given[KEY_ESTIMATE])
        print_estimate(options->query, &tabulation);
    else
        print_table(options, &tabulation);
}

static const struct poptOption option_table[] = {
    OPTIONS_FAMILY_OF(ALL_FAMILY_CHOICES),
    OPTIONS_TESTS,
    OPTION_BOUND("only n < B; past 10^27 for many or small primes"),
    OPTION("first", 0, KEY_OF(FIRST), "only the least N; the search widens until it has them", "N"),
    OPTION("from", 0, KEY_OF(FROM), "only n >= A, at the cost of that window", "A"),
    OPTION("multiple-of", 0, KEY_OF(MULTIPLE), "only n that M divides, at their cost", "M"),
    OPTION_IDLE_CROSSOVER,
    OPTION_FACTORS,
    OPTIONS_PRIMES,
    OPTION_NUMBERED_FORMAT,
    OPTION_COUNT,
    OPTION("state", 0, KEY_STATE, "save the work in DIR, and resume from there", "DIR"),
    OPTION("merge", 0, KEY_MERGE, "print the table in DIR, or a part of it", "DIR"),
    FLAG("estimate", 0, KEY_ESTIMATE, "only predict the CPU time and output size"),
    OPTION_SHARD,
    OPTION_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-tabulate",
        .summary =
            "Print every n < B of a family, or that fools a test, ascending, with its primes.",
        .example = "alpsp-tabulate -B 1e15 | alpsp-count",
        .options = option_table,
        .run = run,
        .any_size = true,
    };
    return tool_main(&tool, argc, argv);
}
