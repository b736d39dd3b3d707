#include "api/supply.h"

#include "api/ceilings.h"
#include "api/unfinished.h"
#include "run/schedule.h"

#include <stdlib.h>

/* A search of so many units may outgrow the sorter's memory. */
#define SPOOL_UNITS 200

/* A search of over a year gets a note, as its units may be too long for progress to show. */
#define CYCLES_A_YEAR 8e16

bool supply_plan(struct supply *supply)
{
    struct failure *failure = &supply->query->failure;
    if (!primes_fit(&supply->job.params, failure))
        return false;
    if (supply->state.folder.name)
        return (supply->plan = state_claim(&supply->state, &supply->job, failure));
    return (supply->plan = job_plan(&supply->job)) || fail_memory(failure);
}

bool supply_search(struct supply *supply, struct shard shard)
{
    struct alpsp *query = supply->query;
    struct state *state = supply->state.folder.name ? &supply->state : NULL;
    REQUIRE(supply->plan);
    struct shard_run run = {
        .plan = supply->plan,
        .shard = shard,
        .kernels = query->kernels,
        .threads = query_threads_for(query, plan_footprint(supply->plan)),
        .state = state,
        .sorter = supply->counts ? NULL : &supply->sorter,
        .progress = query->progress,
        .context = query,
    };
    if (state
            ? !state_resume(state, shard, &supply->sorter, &query->failure)
            : run.sorter && supply->plan->count > SPOOL_UNITS && !sorter_try_spool(&query->failure))
        return false;
    if (supply->state.damaged)
        query_tell(query, false, "%s was damaged or cut short; redoing the units that were hit",
                   supply->state.folder.path);
    double years = plan_known_cost(supply->plan) / shard.count / CYCLES_A_YEAR;
    if (years > 1)
        query_tell(query, false, "by its model, this search takes some %.2g years of CPU time",
                   years);
    query->stored_units += supply->state.stored_units;
    query->stored_seconds += supply->state.stored_seconds;
    bool good = run_shard(&run, &query->failure);
    search_stats_add(&query->stats, &run.stats);
    if (supply->counts)
        memcpy(supply->counts, run.counts, sizeof run.counts);
    return good;
}

bool supply_gather(struct supply *supply)
{
    struct alpsp *query = supply->query;
    struct state *state = &supply->state;
    enum shard_status *statuses = calloc(supply->job.shard.count + 1, sizeof *statuses);
    if (!statuses)
        return fail_memory(&query->failure);
    bool good = state_gather(state, &supply->sorter, statuses, &query->failure) &&
                (state->stored_units == state->units || refuse_unfinished(query, state, statuses));
    free(statuses);
    query->stored_units = state->stored_units;
    query->stored_seconds = state->stored_seconds;
    return good;
}

static void drop_records(struct supply *supply)
{
    sorter_free(&supply->sorter);
    state_close(&supply->state);
    supply->sorter = (struct sorter){0};
}

bool supply_finish(struct supply *supply)
{
    for (struct shard shard = {1, supply->job.shard.count}; shard.index <= shard.count;
         shard.index++) {
        bool good = supply_search(supply, shard);
        drop_records(supply);
        if (!good)
            return false;
    }
    return supply_gather(supply);
}

void supply_drop_plan(struct supply *supply)
{
    plan_free(supply->plan);
    supply->plan = NULL;
}

void supply_empty(struct supply *supply)
{
    supply_drop_plan(supply);
    drop_records(supply);
}
