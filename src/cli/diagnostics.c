#include "cli/diagnostics.h"

#include "cli/output.h"
#include "cli/progress.h"

#include <gmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define EXCERPT_BYTES 44 /* each takes at most 4 in the buffer */

static const char *name = "alpsp";
static bool silent, rejected, finished;

static void *checked(void *memory)
{
    if (!memory)
        die_of_memory();
    return memory;
}

static void *allocate(size_t size)
{
    return checked(malloc(size));
}

static void *reallocate(void *memory, size_t old_size, size_t size)
{
    (void)old_size;
    return checked(realloc(memory, size));
}

/* OpenMP exits with status 1 when it cannot start a thread. That is a failure of the system. */
static void catch_library_exit(void)
{
    if (!finished)
        die("stopped by a library; try fewer threads with -j");
}

void diagnostics_start(const char *tool)
{
    name = tool;
    signal(SIGPIPE, SIG_DFL); /* a closed pipe ends a tool quietly, whatever its parent chose */
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is a write error like a full disk */
    mp_set_memory_functions(allocate, reallocate, NULL);
    atexit(catch_library_exit);
}

const char *tool_name(void)
{
    return name;
}

void silence_notes(void)
{
    silent = true;
}

/* One write a message, so that the tools of a pipeline do not mix their lines. */
__attribute__((format(printf, 1, 0))) static void print(const char *format, va_list arguments)
{
    char message[4096];
    vsnprintf(message, sizeof message, format, arguments);
    progress_clear();
    fprintf(stderr, "%s: %s\n", name, message);
}

#define PRINT_ARGUMENTS(format)                                                                    \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        print(format, arguments);                                                                  \
        va_end(arguments);                                                                         \
    } while (0)

void inform(const char *format, ...)
{
    PRINT_ARGUMENTS(format);
}

void note(const char *format, ...)
{
    if (!silent)
        PRINT_ARGUMENTS(format);
}

void reject(const char *format, ...)
{
    rejected = true;
    PRINT_ARGUMENTS(format);
}

void die(const char *format, ...)
{
    PRINT_ARGUMENTS(format);
    output_salvage();
    _exit(2);
}

void die_of_memory(void)
{
    die("out of memory");
}

int finish(void)
{
    progress_clear();
    output_close();
    finished = true;
    return rejected;
}

const char *excerpt(char *buffer, const char *text, size_t size)
{
    char *at = buffer;
    for (size_t i = 0; i < size && i < EXCERPT_BYTES; i++) {
        unsigned char byte = (unsigned char)text[i];
        at += sprintf(at, byte < ' ' || byte > '~' ? "\\x%02x" : "%c", byte);
    }
    sprintf(at, "%s", size > EXCERPT_BYTES ? "..." : "");
    return buffer;
}
