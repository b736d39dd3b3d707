/* A record as the tools write it. */
#ifndef ALPSP_TEXT_RECORD_LINE_H
#define ALPSP_TEXT_RECORD_LINE_H

#include "base/decimal.h"
#include "criterion/williams.h"

#define RECORD_LINE_SIZE ((size_t)(DECIMAL_DIGITS + 1) * (FACTORS_MAX + 1))

/* Writes the line, with its line end, so that it ends just before `end`. Returns where it starts.
 */
static inline char *record_before(char *end, const struct record *record)
{
    *--end = '\n';
    for (uint32_t i = record->count; i--;) {
        end = decimal_before(end, record->primes[i]);
        *--end = ' ';
    }
    return decimal_before(end, record->n);
}

#endif
