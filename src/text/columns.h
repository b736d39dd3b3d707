/* Tables whose n is in one column, named by a header or by the user. */
#ifndef ALPSP_TEXT_COLUMNS_H
#define ALPSP_TEXT_COLUMNS_H

#include "base/span.h"

#include <stdint.h>

/* {0} selects nothing. */
struct columns {
    size_t n;         /* from 1 */
    char delimiter;   /* 0 where spaces part the columns */
    size_t width;     /* of the header */
    uint64_t factors; /* bit i: column i + 1 holds factors; the last bit is for all the rest too */
};

/* The first of tab ; , | that parts this line, or 0. */
char delimiter_of(struct span line);

/* Whether the line is a header with a column named n; if so, fills in `columns`. */
bool columns_from_header(struct columns *columns, struct span line);

size_t column_count(const struct columns *columns, struct span line);

/* Writes the column of n to `to`, and then those of its factors. Needs twice the line's size and a
 * byte more. */
struct span columns_select(const struct columns *columns, struct span line, char *to);

#endif
