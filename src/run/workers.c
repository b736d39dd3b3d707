/* The caller's thread does no task. It delivers results, and asks ten times a second whether it
 * must stop. So callbacks run on the caller's thread, and the deep stacks are those of the workers.
 *
 * The workers run only a little ahead of the deliveries, and all that they share is on the heap. If
 * a host jumps out of the call from a signal handler, they therefore soon fall asleep for good. */
#include "run/workers.h"

#include "base/guard.h"
#include "base/integers.h"
#include "run/quota.h"
#include "run/stack.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#define WORKER_STACK ((size_t)1 << 20) /* the deepest task takes a quarter of it */
#define RESULTS_PER_THREAD 4           /* that may be under way or waiting */
#define POLL_NANOSECONDS 100000000

/* A limit of the process counts memory that is reserved but not used: an array grows by half, and
 * glibc's malloc takes so many addresses for each thread. */
#define GROWN_SHARE 1.5
#define ARENA_BYTES 0x1p26

/* The first number of a variable such as "4" or "4,2", or 0. */
static uint32_t threads_in(const char *name)
{
    const char *text = getenv(name);
    int64_t count = text ? strtoll(text, NULL, 10) : 0;
    return (uint32_t)MIN_OF(MAX_OF(count, 0), THREAD_LIMIT);
}

static uint32_t processors(void)
{
#ifdef CPU_COUNT_S
    cpu_set_t allowed[2 * THREAD_LIMIT / CPU_SETSIZE];
    if (sched_getaffinity(0, sizeof allowed, allowed) == 0)
        return (uint32_t)CPU_COUNT_S(sizeof allowed, allowed);
#endif
    int64_t online = sysconf(_SC_NPROCESSORS_ONLN);
    return (uint32_t)MAX_OF(online, 1);
}

uint32_t default_threads(void)
{
    uint32_t threads = threads_in("OMP_NUM_THREADS");
    uint32_t limit = threads_in("OMP_THREAD_LIMIT") ?: THREAD_LIMIT;
    if (!threads) {
        uint32_t quota = cpu_quota(""), present = processors();
        threads = MIN_OF(present, quota);
    }
    return MIN_OF(threads, limit);
}

uint32_t threads_that_fit(double shared, double per_thread)
{
    double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
           quota = (double)memory_quota("");
    double threads = (MIN_OF(physical > 0 ? physical : quota, quota) - shared) / per_thread;
    struct rlimit limit;
    if (getrlimit(RLIMIT_DATA, &limit) == 0)
        threads = MIN_OF(threads, ((double)limit.rlim_cur - shared) / (GROWN_SHARE * per_thread));
    if (getrlimit(RLIMIT_AS, &limit) == 0)
        threads = MIN_OF(threads, ((double)limit.rlim_cur - shared) /
                                      (GROWN_SHARE * per_thread + ARENA_BYTES));
    return (uint32_t)MIN_OF(MAX_OF(threads, 1), THREAD_LIMIT);
}

struct slot {
    size_t task;
    void *result;
    bool full;
};

/* The lock covers all but `reason`. A result goes to the slot of its task if they are delivered in
 * order, and else to that of its turn. */
struct pool {
    struct tasks tasks;
    pthread_mutex_t lock;
    pthread_cond_t room, ready;
    const char *_Atomic reason; /* why the workers must stop */
    size_t begun, finished, delivered, slot_count;
    struct slot slots[];
};

static const char *poll_pool(void *pool)
{
    return ((struct pool *)pool)->reason;
}

static void halt(struct pool *pool, const char *reason)
{
    pthread_mutex_lock(&pool->lock);
    pool->reason = pool->reason ?: reason;
    pthread_cond_broadcast(&pool->room);
    pthread_cond_signal(&pool->ready);
    pthread_mutex_unlock(&pool->lock);
}

static void take_tasks(void *argument)
{
    struct pool *pool = argument;
    pthread_mutex_lock(&pool->lock);
    while (!pool->reason && pool->begun < pool->tasks.count) {
        if (pool->begun == pool->delivered + pool->slot_count) {
            pthread_cond_wait(&pool->room, &pool->lock);
            continue;
        }
        size_t task = pool->begun++;
        pthread_mutex_unlock(&pool->lock);
        void *result = pool->tasks.work(pool->tasks.context, task);
        pthread_mutex_lock(&pool->lock);
        /* The task itself may have found a reason to stop, and its result is then unfinished. */
        pool->reason = pool->reason ?: stop_reason();
        size_t turn = pool->tasks.in_order ? task : pool->finished++;
        pool->slots[turn % pool->slot_count] = (struct slot){task, result, true};
        pthread_cond_signal(&pool->ready);
    }
    pthread_cond_broadcast(&pool->room);
    pthread_mutex_unlock(&pool->lock);
}

static void *run_worker(void *pool)
{
    struct guard guard = {.poll = poll_pool, .context = pool};
    if (!guard_run(&guard, take_tasks, pool))
        halt(pool, guard.reason);
    return NULL;
}

/* Workers inherit a mask that blocks every signal. Returns how many could be started. */
static uint32_t start_workers(struct pool *pool, pthread_t *workers, uint32_t wanted)
{
    pthread_attr_t attributes;
    sigset_t all, before;
    uint32_t started = 0;
    if (pthread_attr_init(&attributes) != 0)
        return 0;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    if (pthread_attr_setstacksize(&attributes, WORKER_STACK) == 0)
        while (started < wanted &&
               pthread_create(&workers[started], &attributes, run_worker, pool) == 0)
            started++;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

/* Waits a while for the next result. It is not `full` if none came, or the workers must stop. */
static struct slot await_result(struct pool *pool)
{
    struct slot *next = &pool->slots[pool->delivered % pool->slot_count], taken = {.full = false};
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + POLL_NANOSECONDS) / 1000000000;
    until.tv_nsec = (until.tv_nsec + POLL_NANOSECONDS) % 1000000000;
    pthread_mutex_lock(&pool->lock);
    if (!next->full && !pool->reason)
        pthread_cond_timedwait(&pool->ready, &pool->lock, &until);
    if (next->full && !pool->reason) {
        taken = *next;
        next->full = false;
        pool->delivered++;
        pthread_cond_signal(&pool->room);
    }
    pthread_mutex_unlock(&pool->lock);
    return taken;
}

/* Delivers a result if it is wanted, and releases it. Returns whether it was delivered. */
static bool hand_over(const struct tasks *tasks, struct slot slot, bool wanted)
{
    bool good =
        wanted && (!tasks->deliver || tasks->deliver(tasks->context, slot.task, slot.result));
    if (tasks->release && slot.result)
        tasks->release(slot.result);
    return good;
}

static const char delivery_failed[] = "";

static void deliver_results(void *argument)
{
    struct pool *pool = argument;
    while (pool->delivered < pool->tasks.count && !pool->reason && !must_stop()) {
        struct slot slot = await_result(pool);
        if (slot.full && !hand_over(&pool->tasks, slot, true))
            halt(pool, delivery_failed);
    }
}

/* For a process that may start no thread at all. */
static bool run_alone(const struct tasks *tasks)
{
    if (free_stack() < WORKER_STACK)
        stop_for(stopped_by_stack);
    bool good = !must_stop();
    for (size_t task = 0; good && task < tasks->count; task++) {
        struct slot slot = {task, tasks->work(tasks->context, task), true};
        good = hand_over(tasks, slot, !must_stop());
    }
    return good;
}

bool run_tasks(const struct tasks *tasks, uint32_t threads)
{
    if (!tasks->count)
        return true;
    threads = (uint32_t)MIN_OF(threads, tasks->count);
    size_t slot_count = (size_t)RESULTS_PER_THREAD * threads;
    struct pool *pool = calloc(1, sizeof *pool + slot_count * sizeof *pool->slots);
    pthread_t *workers = pool ? calloc(threads, sizeof *workers) : NULL;
    if (!workers) {
        free(pool);
        stop_for(stopped_by_memory);
        return false;
    }
    *pool = (struct pool){*tasks, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
                          PTHREAD_COND_INITIALIZER, .slot_count = slot_count};
    uint32_t started = start_workers(pool, workers, threads);
    /* A failed check in a delivery must not jump past the joining of the workers. */
    if (started && !guard_again(deliver_results, pool))
        halt(pool, stop_reason());
    for (uint32_t i = 0; i < started; i++)
        pthread_join(workers[i], NULL);
    for (size_t i = 0; i < slot_count; i++)
        if (pool->slots[i].full)
            hand_over(tasks, pool->slots[i], false);
    const char *reason = pool->reason;
    if (reason && reason != delivery_failed)
        stop_for(reason);
    pthread_cond_destroy(&pool->ready);
    pthread_cond_destroy(&pool->room);
    pthread_mutex_destroy(&pool->lock);
    free(workers);
    free(pool);
    return started ? !reason : run_alone(tasks);
}
