/* alpsp-tabulate and alpsp-large: run the units of a table, or gather them, and print it sorted. */
#include "cli/tabulation.h"
#include "arith/decimal.h"
#include "cli/diagnostics.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "run/estimate.h"
#include "run/table.h"

#include <inttypes.h>
#include <stdlib.h>

enum { FORMAT_RECORDS, FORMAT_BFILE };

struct table {
    const struct options *options;
    struct job job;
    struct plan plan;
    struct state state;
    struct sorter sorter;
    struct failure failure;
    uint128_t last;
    uint64_t index, printed;
};

static void print_record(void *context, const struct record *record)
{
    struct table *table = context;
    if (record->n == table->last)
        die("%s was found twice; the table cannot be trusted", DECIMAL(record->n));
    table->last = record->n;
    table->index++;
    if (record->n < table->job.from)
        return;
    table->printed++;
    if (table->options->choice[KEY_FORMAT] == FORMAT_RECORDS) {
        output_record(record);
        return;
    }
    output_number(table->index, ' ');
    output_number(record->n, '\n');
}

static void insist(struct table *table, bool succeeded)
{
    if (!succeeded)
        die("%s", table->failure.message);
}

static void print_table(struct table *table, const struct search_stats *stats)
{
    clear_status();
    insist(table, sorter_merge(&table->sorter, print_record, table, &table->failure));
    if (table->options->given[KEY_STATS] && table->options->folder)
        inform("units from the folder: %" PRIu64 ", their CPU time: %.3f s",
               table->state.stored_units, table->state.stored_seconds);
    report_search_stats(table->options, stats, table->printed);
    sorter_free(&table->sorter);
    state_close(&table->state);
    free(table->plan.units);
}

static void search(struct table *table)
{
    const struct options *options = table->options;
    struct table_run run = {
        .job = &table->job,
        .plan = &table->plan,
        .kernels = options->kernels,
        .threads = options->threads,
        .state = options->folder ? &table->state : NULL,
        .sorter = &table->sorter,
        .progress = progress_update,
    };
    if (!run.state && table->job.params.bound > SPOOL_BOUND)
        insist(table, sorter_try_spool(&table->failure));
    if (!run.state && !plan_make(&table->plan, &table->job))
        die_of_memory();
    if (run.state)
        insist(table, state_resume(run.state, options->folder, &table->job, &table->plan,
                                   &table->sorter, &table->failure));
    if (table->state.damaged)
        note("%s was damaged or cut short; redoing the units that were hit",
             table->state.folder.path);
    insist(table, table_run(&run, &table->failure));
    print_table(table, &run.stats);
}

/* The folder names the job. Options that name another are refused, not ignored. */
static void check_given_options(struct table *table)
{
    const struct options *options = table->options;
    const struct search_params *given = &options->job.params;
    struct job wanted = table->job;
    struct job_file file;
    if (options->given[KEY_DISCRIMINANT])
        wanted.params.family = given->family;
    if (options->given[KEY_BOUND])
        wanted.params.bound = given->bound;
    if (options->given[KEY_FROM])
        wanted.from = options->job.from;
    if (options->given[KEY_FACTORS]) {
        wanted.params.least_factors = given->least_factors;
        wanted.params.most_factors = given->most_factors;
    }
    if (options->given[KEY_LARGEST_PRIME]) {
        wanted.params.largest_low = given->largest_low;
        wanted.params.largest_high = given->largest_high;
    }
    job_file_compose(&file, &wanted, &table->plan);
    insist(table, job_file_match(&table->state.job_file, &file, options->folder, &table->failure));
}

static void merge(struct table *table)
{
    insist(table, state_read_job(&table->state, table->options->folder, &table->job, &table->plan,
                                 &table->failure));
    check_given_options(table);
    uint32_t shards = table->job.shard.count, unfinished = 0;
    enum shard_status *statuses = calloc(shards + 1, sizeof *statuses);
    if (!statuses)
        die_of_memory();
    insist(table, state_gather(&table->state, &table->job, &table->plan, &table->sorter, statuses,
                               &table->failure));
    for (uint32_t index = 1; table->state.stored_units < table->plan.count && index <= shards;
         index++) {
        unfinished += statuses[index] != SHARD_FINISHED;
        if (statuses[index] == SHARD_RUNNING)
            inform("shard %" PRIu32 "/%" PRIu32 " is still running; wait for it", index, shards);
        if (statuses[index] == SHARD_LACKING)
            inform("units are missing or damaged: rerun --shard %" PRIu32 "/%" PRIu32, index,
                   shards);
    }
    free(statuses);
    if (unfinished)
        die("%s is incomplete, in %" PRIu32 " of its %" PRIu32 " shards; nothing was printed",
            table->options->folder, unfinished, shards);
    print_table(table, &(struct search_stats){0});
}

static void estimate(struct table *table)
{
    struct estimate estimate;
    if (!plan_make(&table->plan, &table->job) ||
        !estimate_table(&table->job, &table->plan, table->options->kernels, &estimate))
        die_of_memory();
    output_format("cpu-seconds %.2f\nrecords %.0f\noutput-bytes %.0f\nstate-bytes %.0f\n",
                  estimate.cpu_seconds, estimate.records, estimate.output_bytes,
                  estimate.state_bytes);
    output_flush();
    note("about %s of CPU time, or %s with -j %" PRIu32 ", and %.1f MB of output",
         DURATION(estimate.cpu_seconds), DURATION(estimate.cpu_seconds / table->options->threads),
         table->options->threads, estimate.output_bytes / 1e6);
    free(table->plan.units);
}

void command_tabulate(const struct options *options)
{
    const bool *given = options->given;
    struct table table = {.options = options, .job = options->job};
    table.job.params.crossover = 1;
    table.job.params.from = options->choice[KEY_FORMAT] == FORMAT_BFILE ? 0 : table.job.from;
    if (given[KEY_MERGE] && (given[KEY_STATE] || given[KEY_SHARD] || given[KEY_ESTIMATE]))
        die("--merge reads all shards of a finished run; leave out --state, --shard and "
            "--estimate");
    if (options->choice[KEY_FORMAT] == FORMAT_BFILE && table.job.shard.count > 1)
        die("a shard cannot number a b-file; use --state, and then --merge with --format=bfile");
    if (!given[KEY_MERGE])
        require_bound(options);
    (given[KEY_MERGE] ? merge : given[KEY_ESTIMATE] ? estimate : search)(&table);
}

void command_large(const struct options *options)
{
    struct table table = {.options = options, .job = options->job};
    table.job.method = options->choice[KEY_METHOD];
    require_bound(options);
    search(&table);
}
