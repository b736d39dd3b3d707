/* Units are taken in golden-ratio order. Any stretch of that order samples the whole plan evenly,
 * cheap and costly units alike, so the share of units done is the share of the cost done. */
#include "run/schedule.h"

#include "run/system.h"
#include "run/workers.h"

#include <stdlib.h>

/* The workers read only this and what it points to on the heap; see workers.c. */
struct schedule {
    const struct plan *plan;
    bool keeps_records;
    /* For the deliveries. */
    struct shard_run *run;
    size_t done, total; /* of the shard */
    struct failure *failure;
    size_t units[]; /* those left to do */
};

struct outcome {
    struct batch batch;
    uint64_t counts[MOST_PRIMES + 1];
    struct sink sink;
    double cpu_seconds;
};

static bool count_record(void *counts, const struct record *record)
{
    ((uint64_t *)counts)[record->count]++;
    return true;
}

static void *run_unit(void *context, size_t task)
{
    const struct schedule *schedule = context;
    struct outcome *outcome = calloc(1, sizeof *outcome);
    if (!outcome)
        return NULL;
    double start = thread_cpu_seconds();
    outcome->sink = schedule->keeps_records
                        ? (struct sink){.emit = batch_add, .context = &outcome->batch}
                        : (struct sink){.emit = count_record, .context = outcome->counts};
    plan_run(schedule->plan, plan_unit(schedule->plan, schedule->units[task]), &outcome->sink);
    outcome->sink.out_of_memory |= !must_stop() && !batch_sort(&outcome->batch);
    outcome->cpu_seconds = thread_cpu_seconds() - start;
    return outcome;
}

static bool store_outcome(struct schedule *schedule, size_t unit, const struct outcome *outcome)
{
    struct shard_run *run = schedule->run;
    if (!outcome || outcome->sink.out_of_memory)
        return fail_memory(schedule->failure);
    search_stats_add(&run->stats, &outcome->sink.stats);
    for (size_t k = 0; k <= MOST_PRIMES; k++)
        run->counts[k] += outcome->counts[k];
    if (run->state)
        return state_record(run->state, unit, &outcome->batch, outcome->cpu_seconds, run->sorter,
                            schedule->failure);
    return !run->sorter || sorter_add_batch(run->sorter, &outcome->batch, schedule->failure);
}

static void report_progress(const struct schedule *schedule)
{
    if (schedule->run->progress)
        schedule->run->progress(schedule->run->context, (double)schedule->done,
                                (double)schedule->total);
}

static bool deliver_unit(void *context, size_t task, void *result)
{
    struct schedule *schedule = context;
    if (!store_outcome(schedule, schedule->units[task], result))
        return false;
    schedule->done++;
    report_progress(schedule);
    return true;
}

static void release_outcome(void *outcome)
{
    batch_free(&((struct outcome *)outcome)->batch);
    free(outcome);
}

/* Returns how many units are left. */
static size_t list_units_left(struct schedule *schedule)
{
    const struct shard_run *run = schedule->run;
    struct shard shard = run->shard;
    size_t total = schedule->total, left = 0;
    size_t stride = golden_stride(total);
    for (size_t i = 0; i < total; i++) {
        size_t unit = i * stride % total * shard.count + shard.index - 1;
        REQUIRE(shard_of(unit, shard.count) == shard.index);
        if (!run->state || !run->state->done[unit])
            schedule->units[left++] = unit;
    }
    schedule->done = total - left;
    return left;
}

bool run_shard(struct shard_run *run, struct failure *failure)
{
    size_t total = (run->plan->count + run->shard.count - run->shard.index) / run->shard.count;
    struct schedule *schedule = calloc(1, sizeof *schedule + total * sizeof(size_t));
    if (!schedule)
        return fail_memory(failure);
    *schedule = (struct schedule){.plan = run->plan,
                                  .keeps_records = run->sorter,
                                  .run = run,
                                  .total = total,
                                  .failure = failure};
    struct tasks tasks = {list_units_left(schedule), false,   run_unit, deliver_unit,
                          release_outcome,           schedule};
    bool good = !tasks.count || run->plan->kernels || plan_prepare(run->plan, run->kernels) ||
                fail_memory(failure);
    if (good) {
        report_progress(schedule);
        good = run_tasks(&tasks, run->threads) && (!run->state || state_sync(run->state, failure));
    }
    free(schedule);
    return good;
}
