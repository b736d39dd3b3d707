#include "cli/diagnostics.h"
#include "cli/options.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "run/sieving.h"

#include <unistd.h>

struct listing {
    struct sieving sieving;
    struct shard shard;
    uint64_t seen, printed;
    bool show_progress;
};

/* Shards take the preproducts in turn, which evens out the cost of completing them. */
static void list(struct listing *listing, uint64_t preproduct)
{
    if (shard_of(listing->seen++, listing->shard.count) != listing->shard.index)
        return;
    output_number(preproduct, '\n');
    listing->printed++;
}

static void list_segment(void *context, const uint64_t *found, size_t count, uint64_t reached)
{
    struct listing *listing = context;
    for (size_t i = 0; i < count; i++)
        list(listing, found[i]);
    if (listing->show_progress)
        progress_update((double)(reached - listing->sieving.low),
                        (double)(listing->sieving.high - listing->sieving.low));
}

static void run(const struct options *options)
{
    static struct sign_table signs;
    const struct job *job = &options->job;
    uint128_t bound = job->params.bound, end = job->params.crossover;
    if (!bound && !options->given[KEY_CROSSOVER])
        die("a limit is needed; give -X, such as -X 1000, or a bound with -B");
    if (bound)
        end = MIN_OF(end, bound / 9 + 1); /* P p^2 < B, and p >= 3 */
    if (end > PREPRODUCT_LIMIT)
        die("--crossover is past the limit X <= 10^18 of this tool");
    sign_table_init(&signs, job->params.family);
    struct listing listing = {
        .sieving = {.params = {&signs, bound, options->given[KEY_PRIMES_ONLY]},
                    .low = (uint64_t)MIN_OF(job->from, end),
                    .high = (uint64_t)end,
                    .threads = options->threads,
                    .segment = list_segment,
                    .context = &listing},
        .shard = job->shard,
        .show_progress = options->given[KEY_PROGRESS] || !isatty(STDOUT_FILENO),
    };
    if (bound && job->from <= 1 && job->params.crossover > 1 && !options->given[KEY_PRIMES_ONLY])
        list(&listing, 1);
    if (!sieve_all(&listing.sieving))
        die_of_memory();
    report_stats(options, (const struct statistic[]){
                              {"candidates", listing.sieving.high / 2 - listing.sieving.low / 2},
                              {"preproducts", listing.printed},
                              {NULL, 0},
                          });
}

static const struct poptOption option_table[] = {
    OPTIONS_FAMILY,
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
        .options = option_table,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
