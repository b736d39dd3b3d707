/* Units are taken in golden-ratio order. Any stretch of that order samples the whole plan evenly,
 * cheap and costly units alike, so the share of units done is the share of the cost done. */
#include "run/table.h"

#include "run/system.h"
#include "run/workers.h"
#include "search/ascending.h"
#include "search/descending/descending.h"

#include <stdlib.h>

struct schedule {
    struct table_run *run;
    struct descent *descent;
    struct ascent *ascent;
    size_t *units;      /* those left to do */
    size_t done, total; /* of the shard */
    struct failure *failure;
    bool failed;
};

struct outcome {
    struct batch batch;
    struct sink sink;
    double cpu_seconds;
};

static void *run_unit(void *context, size_t task)
{
    const struct schedule *schedule = context;
    const struct unit *unit = &schedule->run->plan->units[schedule->units[task]];
    struct outcome *outcome = calloc(1, sizeof *outcome);
    if (!outcome)
        return NULL;
    double start = thread_cpu_seconds();
    outcome->sink = (struct sink){.emit = batch_add, .context = &outcome->batch};
    if (schedule->ascent)
        ascent_run(schedule->ascent, unit, &outcome->sink);
    else
        descent_run(schedule->descent, unit, &outcome->sink);
    outcome->sink.out_of_memory |= !batch_sort(&outcome->batch);
    outcome->cpu_seconds = thread_cpu_seconds() - start;
    return outcome;
}

static bool store_outcome(struct schedule *schedule, size_t unit, const struct outcome *outcome)
{
    struct table_run *run = schedule->run;
    if (!outcome || outcome->sink.out_of_memory)
        return fail_memory(schedule->failure);
    search_stats_add(&run->stats, &outcome->sink.stats);
    if (run->state)
        return state_record(run->state, unit, &outcome->batch, outcome->cpu_seconds, run->sorter,
                            schedule->failure);
    return sorter_add_batch(run->sorter, &outcome->batch, schedule->failure);
}

static bool deliver_unit(void *context, size_t task, void *result)
{
    struct schedule *schedule = context;
    struct outcome *outcome = result;
    schedule->failed = schedule->failed || !store_outcome(schedule, schedule->units[task], outcome);
    if (outcome)
        batch_free(&outcome->batch);
    free(outcome);
    if (!schedule->failed && schedule->run->progress)
        schedule->run->progress((double)++schedule->done, (double)schedule->total);
    return !schedule->failed;
}

/* Returns how many units are left. */
static size_t order_units(struct schedule *schedule)
{
    const struct table_run *run = schedule->run;
    struct shard shard = run->job->shard;
    size_t total = (run->plan->count + shard.count - shard.index) / shard.count, left = 0;
    size_t stride = golden_stride(total);
    for (size_t i = 0; i < total; i++) {
        size_t unit = i * stride % total * shard.count + shard.index - 1;
        assert(shard_of(unit, shard.count) == shard.index);
        if (!run->state || !run->state->done[unit])
            schedule->units[left++] = unit;
    }
    schedule->total = total;
    schedule->done = total - left;
    return left;
}

bool table_run(struct table_run *run, struct failure *failure)
{
    struct schedule schedule = {.run = run, .failure = failure};
    if (run->job->method == METHOD_ASCENDING)
        schedule.ascent = ascent_new(&run->job->params);
    else
        schedule.descent = descent_new(&run->job->params, &run->plan->shape, run->kernels);
    schedule.units = calloc(run->plan->count + 1, sizeof *schedule.units);
    bool good = schedule.units && (schedule.ascent || schedule.descent);
    if (good) {
        struct tasks tasks = {order_units(&schedule), false, run_unit, deliver_unit, &schedule};
        if (run->progress)
            run->progress((double)schedule.done, (double)schedule.total);
        good = run_tasks(&tasks, run->threads) && (!run->state || state_sync(run->state, failure));
    } else {
        fail_memory(failure);
    }
    free(schedule.units);
    ascent_free(schedule.ascent);
    descent_free(schedule.descent);
    return good;
}
