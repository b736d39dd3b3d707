/* The one way in for all three tools that read: lines of data, from arguments or files. */
#ifndef ALPSP_CLI_INPUT_H
#define ALPSP_CLI_INPUT_H

#include "cli/diagnostics.h"
#include "text/number.h"

struct input {
    const char *wanted;                                  /* what a user at a terminal should type */
    bool show_progress;                                  /* by the bytes of a regular file */
    void (*take)(struct input *input, struct span line); /* each line that has data */
    void (*idle)(struct input *input); /* if not NULL: before a wait for input, or a failure */
    void *context;
    /* Where the present line is. */
    const char *file; /* NULL for standard input and arguments */
    const char *unit;
    uint64_t number;
};

/* Each argument is a line. With none, reads standard input. */
void read_arguments(struct input *input, const char *const *arguments);

/* Each argument is a file, or "-". With none, reads standard input. */
void read_files(struct input *input, const char *const *paths);

/* Says `line N: why`, and makes the exit status 1. */
void reject_line(const struct input *input, const char *format, ...) PRINTF_LIKE(2);

#endif
