#include "api/tabulating.h"

#include "api/ceilings.h"
#include "api/reasons.h"
#include "api/supply.h"
#include "base/decimal.h"
#include "search/units/widening.h"

#include <stdlib.h>

struct table {
    struct supply supply; /* if the table widens, its job is one stretch */
    struct tabulation tabulation;
    struct search_params wanted;
    struct search_params numbered; /* the same from 0, as an index counts */
    struct record last;
    uint64_t index;
    uint64_t given, most; /* records */
    bool explained;       /* a note has said why there are no more */
    bool widens, paused;
    struct widening widening;
};

void table_close(struct table *table)
{
    if (table)
        supply_empty(&table->supply);
    free(table);
}

/* Fails unless the record is above the last, which it then becomes. */
static bool advance(struct table *table, const struct record *record)
{
    if (record_compare(record, &table->last) > 0) {
        table->last.n = record->n;
        if (record->n == CAPPED)
            table->last = *record;
        return true;
    }
    mpz_t n;
    mpz_init(n);
    record_to_mpz(n, record);
    fail(&table->supply.query->failure, "%s was found twice; the table cannot be trusted",
         SHOWN(n));
    mpz_clear(n);
    return false;
}

static enum merge_step next_wanted(struct table *table, struct record *record)
{
    struct supply *supply = &table->supply;
    enum merge_step step;
    while ((step = sorter_next(&supply->sorter, record, &supply->query->failure)) == MERGE_RECORD) {
        if (!advance(table, record) || must_stop())
            return MERGE_FAILED;
        if (record->n > table->wanted.bound.capped)
            return MERGE_END;
        bool wanted = search_selects_untested(&table->wanted, record);
        if (!wanted && !search_selects_untested(&table->numbered, record))
            continue;
        /* A search has tested its records, but a merge may ask for more tests than were stored. */
        if (table->tabulation.merge && table->wanted.tests.tests &&
            !search_selects(&table->numbered, record))
            continue;
        table->index++;
        if (wanted)
            break;
    }
    return step;
}

uint64_t table_index(const struct table *table)
{
    return table->index;
}

static struct table *new_table(struct alpsp *query, const struct tabulation *tabulation)
{
    struct table *table = calloc(1, sizeof *table);
    if (!table) {
        fail_memory(&query->failure);
        return NULL;
    }
    table->tabulation = tabulation ? *tabulation : (struct tabulation){0};
    table->supply.query = query;
    table->supply.job = query->job;
    table->supply.job.from_start = table->tabulation.numbered;
    table->supply.state.folder.name = table->tabulation.folder;
    table->most = query->first;
    return table;
}

static bool settle_table(struct table *table)
{
    struct failure reason;
    if (!supply_settle(&table->supply, table->tabulation.merge, &table->wanted))
        return false;
    table->numbered = table->wanted;
    table->numbered.from = natural_of(0);
    if ((table->explained = explain_empty(&reason, &table->wanted)))
        query_tell(table->supply.query, false, "%s", reason.message);
    return true;
}

static bool plan_next(struct table *table)
{
    struct job *job = &table->supply.job;
    struct alpsp *query = table->supply.query;
    if (table->widens) {
        if (query->stretch)
            query->stretch(query,
                           table->widening.end.capped ? &table->widening.end : &table->wanted.from,
                           table->given);
        if (!widen(&table->widening, &table->wanted, table->given, table->most))
            return fail_memory(&query->failure);
        job->from_start = false;
        job->params.from = table->widening.start;
        job->params.bound = table->widening.end;
    }
    return supply_plan(&table->supply);
}

/* A job that holds only a window cannot number it, so what lies below is counted now. */
static bool count_below(struct table *table)
{
    uint64_t counts[MOST_PRIMES + 1] = {0};
    const struct job *job = &table->supply.job;
    if (job->from_start || !job->params.from.capped)
        return true;
    struct table *below = new_table(table->supply.query, NULL);
    if (!below)
        return false;
    struct supply *supply = &below->supply;
    supply->counts = counts;
    supply->job.params = table->numbered;
    if (natural_compare(&job->params.from, &table->wanted.bound) < 0)
        supply->job.params.bound = job->params.from;
    bool good = supply_plan(supply) && supply_search(supply, (struct shard){1, 1});
    for (size_t k = 0; k <= MOST_PRIMES; k++)
        table->index += counts[k];
    table_close(below);
    return good;
}

static bool fill_table(struct table *table)
{
    struct supply *supply = &table->supply;
    struct alpsp *query = supply->query;
    const struct tabulation *tabulation = &table->tabulation;
    if (!settle_table(table))
        return false;
    bool shared = supply->job.shard.count > 1;
    if (shared && !tabulation->folder && !query->job.params.bound.capped &&
        !is_finite(&table->wanted))
        return fail(&query->failure,
                    "shards must agree on a bound, even for the first numbers; give one");
    table->widens = table->most < UINT64_MAX && !shared && !tabulation->folder;
    bool whole = tabulation->merge || (shared && !query->given[SETTING_SHARD]);
    if (tabulation->numbered && shared && !whole)
        return fail(
            &query->failure,
            "a shard cannot number a b-file; use --state, and then --merge with --format=bfile");
    if (tabulation->numbered && table->wanted.from.capped > 1)
        query_tell(query, false,
                   "a b-file's index counts from the start, so it needs the whole table, and not "
                   "just the window");
    bool good = tabulation->merge
                    ? supply_gather(supply)
                    : plan_next(table) && (whole ? supply_finish(supply)
                                                 : supply_search(supply, supply->job.shard));
    supply_drop_plan(supply);
    return good && (!tabulation->numbered || count_below(table));
}

struct table *table_open(struct alpsp *query, const struct tabulation *tabulation)
{
    struct table *table = new_table(query, tabulation);
    if (table && fill_table(table))
        return table;
    table_close(table);
    return NULL;
}

static void tell_shortfall(struct table *table)
{
    const struct natural *bound = &table->wanted.bound, highest = highest_bound(&table->wanted);
    bool limit = bound->capped == BOUND_LIMIT || natural_compare(bound, &highest) == 0;
    if (table->most < UINT64_MAX && !table->explained)
        query_tell(table->supply.query, false, "%s%s such number%s below %s%s",
                   table->given ? "only " : "no", table->given ? DECIMAL(table->given) : "",
                   table->given > 1 ? "s lie" : " lies",
                   !limit                    ? "the bound "
                   : bound->capped == CAPPED ? "10^400"
                                             : "10^27",
                   limit ? ", the limit of the search" : NATURAL_TEXT(bound));
    table->explained = true;
}

enum table_step table_next(struct table *table, struct record *record)
{
    if (table->given == table->most)
        return TABLE_END;
    if (table->paused) {
        supply_empty(&table->supply);
        if (!plan_next(table) || !supply_search(&table->supply, table->supply.job.shard))
            return TABLE_FAILED;
        supply_drop_plan(&table->supply);
    }
    enum merge_step step = next_wanted(table, record);
    table->given += step == MERGE_RECORD;
    table->paused = step == MERGE_END && table->widens &&
                    natural_compare(&table->widening.end, &table->wanted.bound) < 0;
    if (step == MERGE_END && !table->paused)
        tell_shortfall(table);
    return step == MERGE_RECORD   ? TABLE_RECORD
           : step == MERGE_FAILED ? TABLE_FAILED
           : table->paused        ? TABLE_PAUSE
                                  : TABLE_END;
}

bool table_count(struct alpsp *query, const struct tabulation *tabulation,
                 uint64_t counts[MOST_PRIMES + 1])
{
    struct table *table = new_table(query, tabulation);
    enum table_step step = TABLE_FAILED;
    memset(counts, 0, (MOST_PRIMES + 1) * sizeof *counts);
    if (table && !table->tabulation.folder && table->most == UINT64_MAX)
        table->supply.counts = counts;
    if (table && fill_table(table))
        for (struct record record; (step = table_next(table, &record)) < TABLE_END;)
            if (step == TABLE_RECORD)
                counts[record.count]++;
    table_close(table);
    return step == TABLE_END;
}

bool estimate_tabulation(struct alpsp *query, const struct tabulation *tabulation,
                         struct estimate *estimate)
{
    struct table *table = new_table(query, tabulation);
    if (table && (query->job.params.bound.capped || is_finite(&query->job.params)))
        table->supply.state.folder.name = NULL;
    bool good = table && settle_table(table) && plan_next(table) &&
                (estimate_table(table->supply.plan, &table->wanted, query->kernels, estimate) ||
                 fail_memory(&query->failure));
    if (good) {
        struct footprint footprint = plan_footprint(table->supply.plan);
        estimate->threads = query_threads_for(query, footprint);
        estimate->peak_bytes = footprint.shared + estimate->threads * footprint.per_thread;
    }
    if (good && query->given[SETTING_SHARD])
        scale_estimate(estimate, 1.0 / query->job.shard.count);
    table_close(table);
    return good;
}
