#include "api/call.h"

#include "base/guard.h"
#include "run/system.h"

#define WATCH_SECONDS 0.05

static const char stopped_by_watcher[] = "stopped by the caller";

/* Rounding to nearest, no traps, and subnormal numbers as they are. New threads inherit it. */
static void enter(struct call *call)
{
    fegetenv(&call->environment);
    fesetenv(FE_DFL_ENV);
}

static void leave(const struct call *call)
{
    fesetenv(&call->environment);
}

static const char *ask_watcher(void *context)
{
    struct call *call = context;
    struct alpsp *query = call->query;
    if (wall_seconds() < call->due)
        return NULL;
    double share = query->share_done;
    leave(call);
    bool stop = query->watcher(query->watcher_context, share);
    enter(call);
    call->due = wall_seconds() + WATCH_SECONDS;
    return stop ? stopped_by_watcher : NULL;
}

static void run_body(void *context)
{
    struct call *call = context;
    call->result = call->body(call);
}

/* The text of the last outcome stays as it is, since it may be an argument of this call. */
int64_t call_run(struct call *call)
{
    struct alpsp *query = call->query;
    if (!query)
        return -1;
    struct guard guard = {.poll = query->watcher ? ask_watcher : NULL, .context = call};
    *query->failure.message = '\0';
    query->records_size = 0;
    enter(call);
    query->share_done = 0;
    if (!guard_run(&guard, run_body, call)) {
        fail_stopped(&query->failure, guard.reason);
        call->result = guard.reason == stopped_by_watcher ? ALPSP_STOPPED : -1;
    }
    leave(call);
    query->error = call->result == -1 ? (int)query->failure.kind : 0;
    if (call->result < 0)
        query->records_size = 0;
    return call->result;
}

bool call_visitor(struct call *call, const char *record)
{
    leave(call);
    bool stop = call->visitor(call->context, record);
    enter(call);
    return !stop;
}
