/* Messages on standard error, and the ways out of a tool. */
#ifndef ALPSP_CLI_DIAGNOSTICS_H
#define ALPSP_CLI_DIAGNOSTICS_H

#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(place) __attribute__((format(printf, place, (place) + 1)))

/* First thing in a tool: names it, and sets up signals and GMP's allocator. */
void diagnostics_start(const char *tool);
const char *tool_name(void);
void silence_notes(void);

/* Prints `tool: message`. `note` can be silenced; `reject` makes the exit status 1. */
void inform(const char *format, ...) PRINTF_LIKE(1);
void note(const char *format, ...) PRINTF_LIKE(1);
void reject(const char *format, ...) PRINTF_LIKE(1);

/* Prints the message, writes out what was answered so far, and exits with status 2. */
_Noreturn void die(const char *format, ...) PRINTF_LIKE(1);
_Noreturn void die_of_memory(void);

/* Last thing in a tool: closes standard output, and returns the exit status. */
int finish(void);

/* A user's text, made safe and short for a message. Lasts until the end of the enclosing block. */
#define EXCERPT_SIZE 200
#define EXCERPT(text, size) excerpt((char[EXCERPT_SIZE]){0}, text, size)
const char *excerpt(char *buffer, const char *text, size_t size);

#endif
