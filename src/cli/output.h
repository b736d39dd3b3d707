/* Standard output. Every write is checked: a failed one ends the tool with status 2. */
#ifndef ALPSP_CLI_OUTPUT_H
#define ALPSP_CLI_OUTPUT_H

#include "criterion/record_text.h"

void output_bytes(const char *bytes, size_t size);
void output_text(const char *text);
void output_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A number, and the character after it. */
void output_number(uint128_t x, char after);

/* Sets the format of all later records. */
void output_choose(enum record_format chosen);

void output_record(struct any_record record);

/* The same, with the names of the tests that have their bit set; and then the
 * witness, unless that is 0. */
void output_named_record(struct any_record record, uint32_t tests, uint64_t witness);

void output_flush(void);
void output_close(void);

/* For a tool that is dying: writes out the whole lines that are still held, if it can. */
void output_salvage(void);

#endif
