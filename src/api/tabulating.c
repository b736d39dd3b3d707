#include "api/tabulating.h"

#include "api/stored.h"
#include "api/words.h"
#include "arith/prime.h"
#include "base/decimal.h"
#include "run/table.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct table {
    struct alpsp *query;
    struct tabulation tabulation;
    struct job job;    /* what is searched or stored */
    struct job wanted; /* what is read */
    uint64_t *counts;  /* if not NULL, the search only counts */
    struct plan plan;
    struct state state;
    struct sorter sorter;
    uint128_t last;
    uint64_t index;
};

/* Lets go of the units that the table holds. */
static void empty_table(struct table *table)
{
    sorter_free(&table->sorter);
    state_close(&table->state);
    free(table->plan.units);
    table->sorter = (struct sorter){0};
    table->state = (struct state){0};
    table->plan = (struct plan){0};
    table->last = 0;
}

void table_close(struct table *table)
{
    if (table)
        empty_table(table);
    free(table);
}

enum merge_step table_next(struct table *table, struct record *record)
{
    struct failure *failure = &table->query->failure;
    enum merge_step step;
    while ((step = sorter_next(&table->sorter, record, failure)) == MERGE_RECORD) {
        if (record->n == table->last)
            fail(failure, "%s was found twice; the table cannot be trusted", DECIMAL(record->n));
        if (record->n == table->last || must_stop())
            return MERGE_FAILED;
        table->last = record->n;
        if (record->n >= table->wanted.params.bound)
            return MERGE_END;
        bool selected = search_selects(&table->wanted.params, record);
        table->index += selected;
        if (selected && record->n >= table->wanted.from)
            break;
    }
    return step;
}

uint64_t table_index(const struct table *table)
{
    return table->index;
}

/* Puts the job's shard into the sorter. */
static bool search(struct table *table, const char *folder)
{
    struct alpsp *query = table->query;
    struct table_run run = {
        .job = &table->job,
        .plan = &table->plan,
        .kernels = query->kernels,
        .threads = query->threads,
        .state = folder ? &table->state : NULL,
        .sorter = table->counts ? NULL : &table->sorter,
        .progress = query->progress,
        .context = query,
    };
    if (folder ? !state_resume(run.state, folder, &table->job, &table->plan, &table->sorter,
                               &query->failure)
               : !plan_make(&table->plan, &table->job) && !fail_memory(&query->failure))
        return false;
    if (!folder && run.sorter && table->plan.shape.size > SPOOL_BOUND &&
        !sorter_try_spool(&query->failure))
        return false;
    if (table->state.damaged)
        query_tell(query, false, "%s was damaged or cut short; redoing the units that were hit",
                   table->state.folder.path);
    query->stored_units += table->state.stored_units;
    query->stored_seconds += table->state.stored_seconds;
    bool good = table_run(&run, &query->failure);
    search_stats_add(&query->stats, &run.stats);
    if (table->counts)
        memcpy(table->counts, run.counts, sizeof run.counts);
    return good;
}

/* Puts all shards of the folder into the sorter. */
static bool gather(struct table *table, const char *folder)
{
    struct alpsp *query = table->query;
    if (!state_read_job(&table->state, folder, &table->job, &table->plan, &query->failure))
        return false;
    uint32_t shards = table->job.shard.count, unfinished = 0;
    enum shard_status *statuses = calloc(shards + 1, sizeof *statuses);
    bool good = statuses ? state_gather(&table->state, &table->job, &table->plan, &table->sorter,
                                        statuses, &query->failure)
                         : fail_memory(&query->failure);
    for (uint32_t index = 1;
         statuses && good && table->state.stored_units < table->plan.count && index <= shards;
         index++) {
        unfinished += statuses[index] != SHARD_FINISHED;
        if (statuses[index] == SHARD_RUNNING)
            query_tell(query, true, "shard %" PRIu32 "/%" PRIu32 " is still running; wait for it",
                       index, shards);
        if (statuses[index] == SHARD_LACKING)
            query_tell(query, true,
                       "units are missing or damaged: rerun --shard %" PRIu32 "/%" PRIu32, index,
                       shards);
    }
    free(statuses);
    query->stored_units = table->state.stored_units;
    query->stored_seconds = table->state.stored_seconds;
    return good && (!unfinished || fail(&query->failure,
                                        "%.800s is incomplete, in %" PRIu32 " of its %" PRIu32
                                        " shards; nothing was printed",
                                        folder, unfinished, shards));
}

static bool finish_every_shard(struct table *table, const char *folder)
{
    for (struct shard *shard = &table->job.shard; shard->index <= shard->count; shard->index++) {
        bool good = search(table, folder);
        empty_table(table);
        if (!good)
            return false;
    }
    return gather(table, folder);
}

/* A folder that holds only a window cannot number it, so what lies below is searched now. */
static bool count_below(struct table *table)
{
    uint64_t counts[FACTORS_MAX + 1] = {0};
    struct table below = {.query = table->query, .job = table->wanted, .counts = counts};
    below.job.params.bound = MIN_OF(table->job.params.from, table->wanted.params.bound);
    below.job.from = 0;
    below.job.shard = (struct shard){1, 1};
    below.job.format = STATE_FORMAT;
    bool good = search(&below, NULL);
    for (size_t k = 0; k <= FACTORS_MAX; k++)
        table->index += counts[k];
    empty_table(&below);
    return good;
}

static void explain_empty(struct alpsp *query, const struct search_params *params)
{
    struct preproduct multiple = {.value = params->multiple};
    struct failure reason;
    uint64_t low = params->largest_low;
    if (low == params->largest_high && low < INT64_MAX && !is_prime_64(low))
        query_tell(query, false,
                   "%" PRIu64
                   " is not prime, so it is the largest prime of no n; for a range, write %" PRIu64
                   ": or :%" PRIu64,
                   low, low, low);
    if (multiple.value == 1)
        return;
    if (multiple.value >= params->bound)
        query_tell(query, false, "no multiple of %s is below the bound", DECIMAL(multiple.value));
    else if (!factor_128(&multiple.factors, multiple.value))
        query_tell(query, false,
                   "%s has a prime above the square root of the bound, which no n has",
                   DECIMAL(multiple.value));
    else if (word_inadmissible(&reason, &multiple, preproduct_examine(params->family, &multiple)))
        query_tell(query, false, "%s", reason.message);
}

static bool fill_table(struct table *table)
{
    struct alpsp *query = table->query;
    const struct tabulation *tabulation = &table->tabulation;
    const char *folder = tabulation->folder;
    bool named = folder && (tabulation->merge || !query->job.params.bound);
    table->wanted = query->job;
    if (named &&
        !(tabulation->merge ? select_stored : resume_stored)(query, folder, &table->wanted))
        return false;
    table->job = table->wanted;
    table->wanted.params.from = 0;
    table->job.params.from = tabulation->numbered ? 0 : table->job.from;
    bool whole =
        tabulation->merge || (named && !query->given[SETTING_SHARD] && table->job.shard.count > 1);
    if (tabulation->numbered && !whole && table->job.shard.count > 1)
        return fail(
            &query->failure,
            "a shard cannot number a b-file; use --state, and then --merge with --format=bfile");
    if (tabulation->numbered && table->wanted.from > 1)
        query_tell(query, false,
                   "a b-file's index counts from the start, so it needs the whole table, and not "
                   "just the window");
    explain_empty(query, &table->wanted.params);
    bool good = tabulation->merge ? gather(table, folder)
                : whole           ? finish_every_shard(table, folder)
                                  : search(table, folder);
    return good && (!tabulation->numbered || !table->job.params.from || count_below(table));
}

static struct table *new_table(struct alpsp *query, const struct tabulation *tabulation,
                               uint64_t *counts)
{
    struct table *table = calloc(1, sizeof *table);
    if (!table) {
        fail_memory(&query->failure);
        return NULL;
    }
    table->query = query;
    table->tabulation = tabulation ? *tabulation : (struct tabulation){0};
    table->counts = table->tabulation.folder ? NULL : counts;
    if (fill_table(table))
        return table;
    table_close(table);
    return NULL;
}

struct table *table_open(struct alpsp *query, const struct tabulation *tabulation)
{
    return new_table(query, tabulation, NULL);
}

bool table_count(struct alpsp *query, const struct tabulation *tabulation,
                 uint64_t counts[FACTORS_MAX + 1])
{
    memset(counts, 0, (FACTORS_MAX + 1) * sizeof *counts);
    struct table *table = new_table(query, tabulation, counts);
    enum merge_step step = MERGE_FAILED;
    for (struct record record; table && (step = table_next(table, &record)) == MERGE_RECORD;)
        counts[record.count]++;
    table_close(table);
    return step == MERGE_END;
}

bool estimate_tabulation(struct alpsp *query, const struct tabulation *tabulation,
                         struct estimate *estimate)
{
    struct job job = query->job;
    struct plan plan;
    job.params.from = tabulation->numbered ? 0 : job.from;
    if (tabulation->folder && !job.params.bound && !resume_stored(query, tabulation->folder, &job))
        return false;
    explain_empty(query, &job.params);
    if (!query->given[SETTING_SHARD])
        job.shard = (struct shard){1, 1};
    bool good = plan_make(&plan, &job) && estimate_table(&job, &plan, query->kernels, estimate);
    free(plan.units);
    return good || fail_memory(&query->failure);
}
