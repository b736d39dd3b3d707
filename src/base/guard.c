#include "base/guard.h"

#include <stddef.h>

const char stopped_by_memory[] = "out of memory";
const char stopped_by_stack[] =
    "cannot start a thread, and the caller's stack is too small to work on";

static _Thread_local struct guard *current;

bool guard_run(struct guard *guard, void (*body)(void *argument), void *argument)
{
    struct guard *outer = current;
    current = guard;
    guard->reason = NULL;
    if (!setjmp(guard->escape))
        body(argument);
    current = outer;
    return !guard->reason;
}

bool guard_again(void (*body)(void *argument), void *argument)
{
    struct guard inner = {.poll = current ? current->poll : NULL,
                          .context = current ? current->context : NULL};
    if (!stop_reason() && !guard_run(&inner, body, argument))
        stop_for(inner.reason);
    return !inner.reason && !stop_reason();
}

bool must_stop(void)
{
    struct guard *guard = current;
    if (guard && guard->poll && !guard->reason)
        guard->reason = guard->poll(guard->context);
    return guard && guard->reason;
}

const char *stop_reason(void)
{
    return current ? current->reason : NULL;
}

void stop_for(const char *reason)
{
    if (current && !current->reason)
        current->reason = reason;
}

void guard_escape(const char *reason)
{
    if (!current)
        __builtin_trap();
    current->reason = reason;
    longjmp(current->escape, 1);
}
