#include "base/failure.h"

#include "base/guard.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool fail(struct failure *failure, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(failure->message, sizeof failure->message, format, arguments);
    va_end(arguments);
    failure->kind = FAILED_VALUE;
    return false;
}

bool fail_system(struct failure *failure, const char *action, const char *path)
{
    fail(failure, "cannot %s %.800s: %s", action, path, strerror(errno));
    failure->kind = FAILED_SYSTEM;
    return false;
}

bool fail_memory(struct failure *failure)
{
    return fail_stopped(failure, stopped_by_memory);
}

bool fail_stopped(struct failure *failure, const char *reason)
{
    fail(failure, "%s", reason);
    failure->kind = reason == stopped_by_memory  ? FAILED_MEMORY
                    : reason == stopped_by_stack ? FAILED_SYSTEM
                                                 : FAILED_CHECK;
    return false;
}
