/* Messages on standard error, and the ways out of a tool. */
#ifndef ALPSP_CLI_DIAGNOSTICS_H
#define ALPSP_CLI_DIAGNOSTICS_H

#include "base/span.h"

#include <stdint.h>

#define PRINTF_LIKE(place) __attribute__((format(printf, place, (place) + 1)))

/* First thing in a tool: names it, and sets up descriptors, signals and GMP's allocator. `die`
 * will call `salvage`, and `die_of_memory` will name the threads that are in use, if any. */
void diagnostics_start(const char *tool, void (*salvage)(void), const uint32_t *threads_used);
void silence_notes(void);

/* Prints `tool: message`. `note` can be silenced; `reject` makes the exit status 1. */
void inform(const char *format, ...) PRINTF_LIKE(1);
void note(const char *format, ...) PRINTF_LIKE(1);
void reject(const char *format, ...) PRINTF_LIKE(1);

/* Prints the message, writes out what was answered so far, and exits with status 2. */
_Noreturn void die(const char *format, ...) PRINTF_LIKE(1);
/* The same for want of memory; or for the reason that stopped the work, if that is another. */
_Noreturn void die_of_memory(void);

/* Keeps a note, for Ctrl-C to print before it ends the tool. */
void note_on_interrupt(const char *format, ...) PRINTF_LIKE(1);

/* Last thing in a tool: returns the exit status. */
int finish(void);
bool anything_rejected(void);

/* Prints `tool: text` on a terminal's last line, which the next message or status replaces. */
void show_status(const char *text);
void clear_status(void);

#endif
