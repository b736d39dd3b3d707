#include "run/completing.h"

#include "base/array.h"
#include "run/workers.h"
#include "search/twins.h"

#include <pthread.h>

/* A task is long enough to fill vector lanes with its preproducts, and to make its hand-over cheap;
 * and short enough to keep the threads level. The cost is in completer_cost's nanoseconds. */
#define TASK_COST 2e7
#define TASK_PREPRODUCTS 1024
#define TWINS_PER_TASK (UINT64_C(1) << 25)

struct task {
    size_t first, count;
    uint64_t twins_low;
};

struct task_list {
    struct completing *completing;
    const uint128_t *preproducts;
    struct task *tasks;
    size_t count, capacity;
    pthread_mutex_t callbacks;
};

struct answers {
    struct search_stats stats;
    bool complete;
    size_t count;
    struct completion completions[];
};

static uint64_t twin_tasks(const struct completing *completing)
{
    return largest_possible_prime(completing->bound) / TWINS_PER_TASK + 1;
}

double completing_cost(const struct completing *completing, uint128_t preproduct)
{
    return preproduct == 1 ? (double)largest_possible_prime(completing->bound)
                           : completer_cost(completing->completer, preproduct);
}

static void report(struct completion *completion, double share)
{
    struct task_list *list = completion->context;
    double cost = completing_cost(list->completing, completion->preproduct.value);
    pthread_mutex_lock(&list->callbacks);
    if (list->completing->advance)
        list->completing->advance(list->completing->context, (share - completion->reported) * cost);
    pthread_mutex_unlock(&list->callbacks);
    completion->reported = share;
}

static void *work(void *context, size_t index)
{
    const struct task_list *list = context;
    const struct task *task = &list->tasks[index];
    struct answers *answers = calloc(1, sizeof *answers + task->count * sizeof(struct completion));
    if (!answers)
        return NULL;
    answers->count = task->count;
    for (size_t i = 0; i < task->count; i++)
        answers->completions[i] =
            (struct completion){.preproduct.value = list->preproducts[task->first + i],
                                .report = report,
                                .context = context};
    answers->completions->twins_low = task->twins_low;
    answers->completions->twins_high = MIN_OF(task->twins_low + TWINS_PER_TASK - 1,
                                              largest_possible_prime(list->completing->bound));
    answers->complete = completer_run(list->completing->completer, answers->completions,
                                      task->count, &answers->stats);
    return answers;
}

static bool deliver(void *context, size_t index, void *result)
{
    struct task_list *list = context;
    struct completing *completing = list->completing;
    struct answers *answers = result;
    bool good = answers && answers->complete;
    if (good)
        search_stats_add(&completing->stats, &answers->stats);
    for (size_t i = 0; good && i < list->tasks[index].count; i++) {
        struct completion *completion = &answers->completions[i];
        double pieces = completion->preproduct.value == 1 ? (double)twin_tasks(completing) : 1;
        pthread_mutex_lock(&list->callbacks);
        good = completing->answer(completing->context, completion);
        pthread_mutex_unlock(&list->callbacks);
        report(completion, 1 / pieces);
    }
    return good;
}

static void release(void *result)
{
    struct answers *answers = result;
    for (size_t i = 0; i < answers->count; i++)
        free(answers->completions[i].found);
    free(answers);
}

static bool list_tasks(struct task_list *list, size_t count)
{
    const struct completing *completing = list->completing;
    double cost = TASK_COST; /* of the last task; this much closes it */
    for (size_t i = 0; i < count; i++) {
        uint128_t preproduct = list->preproducts[i];
        size_t pieces = preproduct == 1 ? twin_tasks(completing) : 1;
        if (!completer_prepare(completing->completer, preproduct) ||
            !ARRAY_RESERVE(list->tasks, list->capacity, list->count + pieces))
            return false;
        if (preproduct == 1 || cost >= TASK_COST ||
            list->tasks[list->count - 1].count == TASK_PREPRODUCTS) {
            for (size_t piece = 0; piece < pieces; piece++)
                list->tasks[list->count++] = (struct task){i, 1, piece * TWINS_PER_TASK};
            cost = 0;
        } else {
            list->tasks[list->count - 1].count++;
        }
        double own = preproduct == 1 ? TASK_COST : completing_cost(completing, preproduct);
        cost += completer_shares_lanes(completing->completer, preproduct)
                    ? MIN_OF(own, TASK_COST / (4 * GROUP_NODES))
                    : own;
    }
    return true;
}

bool complete_all(struct completing *completing, const uint128_t *preproducts, size_t count)
{
    struct task_list list = {.completing = completing,
                             .preproducts = preproducts,
                             .callbacks = PTHREAD_MUTEX_INITIALIZER};
    bool good = list_tasks(&list, count) &&
                run_tasks(&(struct tasks){list.count, true, work, deliver, release, &list},
                          completing->threads);
    free(list.tasks);
    return good;
}
