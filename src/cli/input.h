/* The one way in for every tool that reads: lists, from operands, files or standard input. */
#ifndef ALPSP_CLI_INPUT_H
#define ALPSP_CLI_INPUT_H

#include "cli/diagnostics.h"
#include "cli/options.h"
#include "text/list.h"

struct input {
    const char *wanted; /* what a user at a terminal should type */
    bool show_progress; /* by the bytes of a regular file */
    bool takes_numbers; /* an operand may be a line of its own; else each is a file */
    bool several;       /* as in struct list_options */
    void (*take)(struct input *input, const struct entry *entry);
    void (*idle)(struct input *input); /* if not NULL: before a wait for input, or a failure */
    void *context;
    uint64_t entries, faults; /* a fault is a line that gave no entry */
    /* Where the present entry is. */
    const char *file; /* NULL for standard input and operands */
    const char *noun;
    uint64_t number;
};

/* Reads the operands, or with none standard input. */
void read_input(struct input *input, const struct options *options);

/* Says `line N: why`, and makes the exit status 1. */
void reject_line(const struct input *input, const char *format, ...) PRINTF_LIKE(2);

/* If the entry was cut short, says so and returns true. */
bool reject_if_cut_short(const struct input *input, const struct entry *entry);

#endif
