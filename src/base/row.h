/* A row: the numbers on one line, without the words beside them. */
#ifndef ALPSP_BASE_ROW_H
#define ALPSP_BASE_ROW_H

#include "base/span.h"

/* {0} is ready. A token that stands in a number's place, such as NaN, counts among the numbers, so
 * that it is reported when it is read. */
struct row {
    struct span *numbers; /* as text; one that is labelled `n` comes first */
    size_t count, capacity;
    struct span label; /* from the first word to the first number; empty if no word is first */
    size_t equals;     /* how many numbers stand before an = that follows one; else 0 */
    bool commas_part;  /* set by the caller: 1,561 is two numbers */
    bool comma_parted; /* a comma alone stands between two numbers */
    bool wordy;        /* a word follows a number */
    bool bracketed;    /* a bracket opens before a number */
    bool multiplied;   /* a times sign or other operator stands alone between two numbers */
};

/* Returns false when memory runs out. The caller frees row->numbers. */
bool row_scan(struct row *row, struct span line);

#endif
