/* A row: the numbers on one line, without the words beside them. */
#ifndef ALPSP_BASE_ROW_H
#define ALPSP_BASE_ROW_H

#include "base/span.h"

#include <stdint.h>

/* {0} is ready. A token that stands in a number's place, such as NaN, counts among the numbers, so
 * that it is reported when it is read. */
struct row {
    /* Set by the caller. */
    bool commas_part; /* 1,561 is two numbers */
    bool hexadecimal; /* digits without 0x are read in base 16 */
    /* Owned by the row. Every span below points into the buffer. */
    char *buffer;
    struct span *numbers; /* as text; one that is labelled `n` comes first */
    size_t buffer_capacity, capacity;
    /* What row_scan finds. */
    size_t count;
    struct span line;   /* in plain ASCII, as far as that goes, and without a bullet */
    struct span label;  /* from the first word to the first number; empty if no word is first */
    struct span passed; /* the first word with digits that is no number; else empty */
    uint64_t equals;    /* bit i: an = stands between the numbers i - 1 and i */
    bool comma_parted;  /* a comma alone stands between two numbers */
    bool wordy;         /* a word follows a number */
    bool bracketed;     /* a bracket opens before a number */
    bool grouped;       /* a bracket closes between two numbers */
    bool multiplied;    /* a times sign that is in no expression is between two numbers */
};

/* Returns false when memory runs out. */
bool row_scan(struct row *row, struct span line);
void row_free(struct row *row);

/* The first word that holds a digit, or an empty span. */
struct span word_with_digits(struct span text);

#endif
