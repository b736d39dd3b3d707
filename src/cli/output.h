/* Standard output. Every write is checked: a failed one ends the tool with status 2. */
#ifndef ALPSP_CLI_OUTPUT_H
#define ALPSP_CLI_OUTPUT_H

#include "criterion/big_record.h"

void output_bytes(const char *bytes, size_t size);
void output_text(const char *text);
void output_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A number, and the character after it. */
void output_number(uint128_t x, char after);
void output_mpz(const mpz_t x, char after);

void output_record(const struct record *record);
void output_big_record(const struct big_record *record);

void output_flush(void);
void output_close(void);

/* For a tool that is dying: writes out the whole lines that are still held, if it can. */
void output_salvage(void);

#endif
