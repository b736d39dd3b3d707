#include "api/tabulating.h"

#include "api/reasons.h"
#include "api/unfinished.h"
#include "api/widening.h"
#include "base/decimal.h"
#include "run/schedule.h"

#include <stdlib.h>
#include <unistd.h>

/* A search this dear may outgrow the sorter's memory. */
#define SPOOL_UNITS 200

struct table {
    struct alpsp *query;
    struct tabulation tabulation;
    struct job job;              /* what is searched or stored */
    struct search_params wanted; /* what is numbered: the question, but for its `from` */
    uint128_t from;              /* what is read */
    uint64_t *counts;            /* if not NULL, the search only counts */
    struct plan *plan;
    struct state state;
    struct sorter sorter;
    uint128_t last;
    uint64_t index;
    uint64_t given, most; /* records */
    bool explained;       /* a note has said why there are no more */
    /* If it widens, `job` is one stretch, and `whole` the question. */
    bool widens, paused;
    struct search_params whole;
    struct widening widening;
};

/* Lets go of the units that the table holds. */
static void empty_table(struct table *table)
{
    sorter_free(&table->sorter);
    state_close(&table->state);
    table->sorter = (struct sorter){0};
}

void table_close(struct table *table)
{
    if (!table)
        return;
    empty_table(table);
    plan_free(table->plan);
    free(table);
}

static enum merge_step next_wanted(struct table *table, struct record *record)
{
    struct failure *failure = &table->query->failure;
    enum merge_step step;
    while ((step = sorter_next(&table->sorter, record, failure)) == MERGE_RECORD) {
        if (record->n == table->last)
            fail(failure, "%s was found twice; the table cannot be trusted", DECIMAL(record->n));
        if (record->n == table->last || must_stop())
            return MERGE_FAILED;
        table->last = record->n;
        if (record->n >= table->wanted.bound)
            return MERGE_END;
        bool selected = search_selects(&table->wanted, record);
        table->index += selected;
        if (selected && record->n >= table->from)
            break;
    }
    return step;
}

uint64_t table_index(const struct table *table)
{
    return table->index;
}

/* Puts one shard of the job into the sorter. */
static bool search(struct table *table, struct shard shard)
{
    struct alpsp *query = table->query;
    struct state *state = table->tabulation.folder ? &table->state : NULL;
    REQUIRE(table->plan);
    struct shard_run run = {
        .plan = table->plan,
        .shard = shard,
        .kernels = query->kernels,
        .threads = query_threads(query),
        .state = state,
        .sorter = table->counts ? NULL : &table->sorter,
        .progress = query->progress,
        .context = query,
    };
    if (state
            ? !state_resume(state, shard, &table->sorter, &query->failure)
            : run.sorter && table->plan->count > SPOOL_UNITS && !sorter_try_spool(&query->failure))
        return false;
    if (table->state.damaged)
        query_tell(query, false, "%s was damaged or cut short; redoing the units that were hit",
                   table->state.folder.path);
    query->stored_units += table->state.stored_units;
    query->stored_seconds += table->state.stored_seconds;
    bool good = run_shard(&run, &query->failure);
    search_stats_add(&query->stats, &run.stats);
    if (table->counts)
        memcpy(table->counts, run.counts, sizeof run.counts);
    return good;
}

/* Puts all shards of the folder into the sorter. */
static bool gather(struct table *table)
{
    struct alpsp *query = table->query;
    enum shard_status *statuses = calloc(table->job.shard.count + 1, sizeof *statuses);
    if (!statuses)
        return fail_memory(&query->failure);
    bool good = state_gather(&table->state, &table->sorter, statuses, &query->failure) &&
                (table->state.stored_units == table->plan->count ||
                 refuse_unfinished(query, &table->state, statuses));
    free(statuses);
    query->stored_units = table->state.stored_units;
    query->stored_seconds = table->state.stored_seconds;
    return good;
}

static bool finish_every_shard(struct table *table)
{
    for (struct shard shard = {1, table->job.shard.count}; shard.index <= shard.count;
         shard.index++) {
        bool good = search(table, shard);
        empty_table(table);
        if (!good)
            return false;
    }
    return gather(table);
}

static struct table *new_table(struct alpsp *query, const struct tabulation *tabulation)
{
    struct table *table = calloc(1, sizeof *table);
    if (!table) {
        fail_memory(&query->failure);
        return NULL;
    }
    table->query = query;
    table->job = query->job;
    table->tabulation = tabulation ? *tabulation : (struct tabulation){0};
    table->job.from_start = table->tabulation.numbered;
    table->most = query->first;
    return table;
}

static bool make_plan(struct table *table)
{
    struct failure *failure = &table->query->failure;
    if (table->widens) {
        if (!widen(&table->widening, &table->whole, table->given, table->most))
            return fail_memory(failure);
        table->job.from_start = false;
        table->job.params.from = table->widening.start;
        table->job.params.bound = table->widening.end;
    }
    if (table->tabulation.folder)
        return (table->plan = state_claim(&table->state, &table->job, failure));
    return (table->plan = job_plan(&table->job)) || fail_memory(failure);
}

/* A folder that holds only a window cannot number it, so what lies below is counted now. */
static bool count_below(struct table *table)
{
    uint64_t counts[FACTORS_MAX + 1] = {0};
    struct table *below = new_table(table->query, NULL);
    if (!below)
        return false;
    below->counts = counts;
    below->job.params = table->wanted;
    below->job.params.bound = MIN_OF(table->job.params.from, table->wanted.bound);
    bool good = make_plan(below) && search(below, (struct shard){1, 1});
    for (size_t k = 0; k <= FACTORS_MAX; k++)
        table->index += counts[k];
    table_close(below);
    return good;
}

/* Makes the table's job the stored one, with each given setting in place of its own. */
static bool take_stored_job(struct table *table)
{
    struct alpsp *query = table->query;
    const struct folder *folder = &table->state.folder;
    struct search_params *params = &table->job.params;
    char text[FILTER_TEXT_SIZE];
    if (!folder->has_job)
        return fail(&query->failure, "%.800s is missing or damaged; %s", folder->path,
                    table->tabulation.merge
                        ? "rerun any shard to write it again"
                        : "to start a job there, give a bound, such as -B 1e12");
    table->job = folder->job;
    bool any_lucas = query->family == CHOICE_LUCAS && params->family.kind == FAMILY_LUCAS;
    if (query->given[SETTING_DISCRIMINANT] || (query->given[SETTING_FAMILY] && !any_lucas))
        params->family = query->job.params.family;
    for (size_t i = 0; i < FILTER_COUNT; i++) {
        filters[i].write(&query->job.params, text);
        if (query->given[i] &&
            !filters[i].read(params, value_of(filters[i].name, text, &query->failure)))
            return false;
    }
    if (query->given[SETTING_SHARD])
        table->job.shard = query->job.shard;
    return true;
}

/* Sets what is wanted, and the job that answers for it. */
static bool settle_job(struct table *table)
{
    struct alpsp *query = table->query;
    struct folder *folder = &table->state.folder;
    bool merge = table->tabulation.merge;
    folder->name = table->tabulation.folder;
    REQUIRE(folder->name || !merge);
    if (merge && access(folder->name, R_OK) != 0)
        return fail_system(&query->failure, "read", folder->name);
    if (folder->name && (!folder_load(folder, &query->failure) ||
                         ((merge || !query->job.params.bound) && !take_stored_job(table))))
        return false;
    if (!table->job.params.bound)
        table->job.params.bound = BOUND_LIMIT;
    table->wanted = table->whole = table->job.params;
    if (merge && !job_covers(&folder->job, &table->wanted, folder->name, &query->failure))
        return false;
    if (merge)
        table->job = folder->job;
    struct failure reason;
    if ((table->explained = explain_empty(&reason, &table->wanted)))
        query_tell(query, false, "%s", reason.message);
    table->from = table->wanted.from;
    table->wanted.from = 0;
    return true;
}

static bool fill_table(struct table *table)
{
    struct alpsp *query = table->query;
    const struct tabulation *tabulation = &table->tabulation;
    if (!settle_job(table))
        return false;
    bool shared = table->job.shard.count > 1;
    if (shared && !tabulation->folder && !query->job.params.bound)
        return fail(&query->failure,
                    "shards must agree on a bound, even for the first numbers; give one");
    table->widens = table->most < UINT64_MAX && !shared && !tabulation->folder &&
                    table->from < table->wanted.bound;
    bool whole = tabulation->merge || (shared && !query->given[SETTING_SHARD]);
    if (tabulation->numbered && shared && !whole)
        return fail(
            &query->failure,
            "a shard cannot number a b-file; use --state, and then --merge with --format=bfile");
    if (tabulation->numbered && table->from > 1)
        query_tell(query, false,
                   "a b-file's index counts from the start, so it needs the whole table, and not "
                   "just the window");
    bool good = make_plan(table) && (tabulation->merge ? gather(table)
                                     : whole           ? finish_every_shard(table)
                                                       : search(table, table->job.shard));
    return good && (!tabulation->numbered || table->job.from_start || !table->job.params.from ||
                    count_below(table));
}

static void drop_plan(struct table *table)
{
    plan_free(table->plan);
    table->plan = NULL;
}

struct table *table_open(struct alpsp *query, const struct tabulation *tabulation)
{
    struct table *table = new_table(query, tabulation);
    if (table && fill_table(table)) {
        drop_plan(table);
        return table;
    }
    table_close(table);
    return NULL;
}

static void tell_shortfall(struct table *table)
{
    bool limit = table->wanted.bound == BOUND_LIMIT;
    if (table->most < UINT64_MAX && !table->explained)
        query_tell(table->query, false, "%s%s such number%s below %s%s",
                   table->given ? "only " : "no", table->given ? DECIMAL(table->given) : "",
                   table->given > 1 ? "s lie" : " lies",
                   limit ? "10^27, the limit of the search" : "the bound ",
                   limit ? "" : DECIMAL(table->wanted.bound));
    table->explained = true;
}

enum table_step table_next(struct table *table, struct record *record)
{
    if (table->given == table->most)
        return TABLE_END;
    if (table->paused) {
        empty_table(table);
        if (!make_plan(table) || !search(table, table->job.shard))
            return TABLE_FAILED;
        drop_plan(table);
    }
    enum merge_step step = next_wanted(table, record);
    table->given += step == MERGE_RECORD;
    table->paused = step == MERGE_END && table->widens && table->widening.end < table->wanted.bound;
    if (step == MERGE_END && !table->paused)
        tell_shortfall(table);
    return step == MERGE_RECORD   ? TABLE_RECORD
           : step == MERGE_FAILED ? TABLE_FAILED
           : table->paused        ? TABLE_PAUSE
                                  : TABLE_END;
}

bool table_count(struct alpsp *query, const struct tabulation *tabulation,
                 uint64_t counts[FACTORS_MAX + 1])
{
    struct table *table = new_table(query, tabulation);
    enum table_step step = TABLE_FAILED;
    memset(counts, 0, (FACTORS_MAX + 1) * sizeof *counts);
    if (table && !table->tabulation.folder && table->most == UINT64_MAX)
        table->counts = counts;
    if (table && fill_table(table)) {
        drop_plan(table);
        for (struct record record; (step = table_next(table, &record)) < TABLE_END;)
            if (step == TABLE_RECORD)
                counts[record.count]++;
    }
    table_close(table);
    return step == TABLE_END;
}

bool estimate_tabulation(struct alpsp *query, const struct tabulation *tabulation,
                         struct estimate *estimate)
{
    struct table *table = new_table(query, tabulation);
    if (table && query->job.params.bound)
        table->tabulation.folder = NULL;
    bool good = table && settle_job(table) && make_plan(table) &&
                (estimate_table(table->plan, table->from, query->kernels, estimate) ||
                 fail_memory(&query->failure));
    if (good && query->given[SETTING_SHARD])
        scale_estimate(estimate, 1.0 / query->job.shard.count);
    table_close(table);
    return good;
}
