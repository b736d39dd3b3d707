#include "cli/diagnostics.h"

#include "base/guard.h"

#include <fcntl.h>
#include <gmp.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *name = "alpsp";
static void (*salvage_output)(void);
static const uint32_t *threads;
static bool silent, rejected, status_shown;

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

/* A file opened later must not take the place of a closed standard stream. The stand-in is open
 * the wrong way round, so that using the stream still fails. */
static void secure_descriptors(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", fd ? O_RDONLY : O_WRONLY) != fd)
            _exit(2);
}

void diagnostics_start(const char *tool, void (*salvage)(void), const uint32_t *threads_used)
{
    threads = threads_used;
    secure_descriptors();
    name = tool;
    salvage_output = salvage;
    signal(SIGPIPE, SIG_DFL); /* a closed pipe ends a tool quietly, whatever its parent chose */
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is a write error like a full disk */
    mp_set_memory_functions(allocate, reallocate, NULL);
}

void show_status(const char *text)
{
    fprintf(stderr, "\r%s: %s\033[K", name, text);
    status_shown = true;
}

void clear_status(void)
{
    if (status_shown)
        fputs("\r\033[K", stderr);
    status_shown = false;
}

void silence_notes(void)
{
    silent = true;
}

/* One write a message, so that the tools of a pipeline do not mix their lines. */
__attribute__((format(printf, 1, 0))) static void print(const char *format, va_list arguments)
{
    char *message = NULL;
    bool made = vasprintf(&message, format, arguments) >= 0;
    clear_status();
    fprintf(stderr, "%s: %s\n", name, made ? message : "out of memory");
    if (made)
        free(message);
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

static char last_words[8192];

/* The handler has been reset by now, so the signal then ends the tool as it would have. */
static void say_last_words(int signal_number)
{
    (void)!write(STDERR_FILENO, last_words, strlen(last_words));
    raise(signal_number);
}

void note_on_interrupt(const char *format, ...)
{
    char message[4096];
    struct sigaction before;
    sigset_t interrupt, mask;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    pthread_sigmask(SIG_BLOCK, &interrupt, &mask); /* an earlier note may be in force */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    snprintf(last_words, sizeof last_words, "%s%s: %s\n", isatty(STDERR_FILENO) ? "\r\033[K" : "",
             name, message);
    if (!silent && sigaction(SIGINT, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        sigaction(SIGINT,
                  &(struct sigaction){.sa_handler = say_last_words, .sa_flags = (int)SA_RESETHAND},
                  NULL);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
}

void die(const char *format, ...)
{
    PRINT_ARGUMENTS(format);
    salvage_output();
    _exit(2);
}

void die_of_memory(void)
{
    if (stop_reason() && stop_reason() != stopped_by_memory)
        die("%s", stop_reason());
    if (!threads || !*threads)
        die("out of memory");
    if (*threads == 1)
        die("out of memory, even with -j 1");
    die("out of memory with %" PRIu32 " threads; fewer need less, so give -j %" PRIu32, *threads,
        *threads / 2);
}

int finish(void)
{
    clear_status();
    return rejected;
}

bool anything_rejected(void)
{
    return rejected;
}
