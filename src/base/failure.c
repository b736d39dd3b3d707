#include "base/failure.h"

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
    return false;
}

bool fail_system(struct failure *failure, const char *action, const char *path)
{
    return fail(failure, "cannot %s %.800s: %s", action, path, strerror(errno));
}

bool fail_memory(struct failure *failure)
{
    return fail(failure, "out of memory");
}
