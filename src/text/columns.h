/* Tables whose n is in one column, named by a header or by the user. */
#ifndef ALPSP_TEXT_COLUMNS_H
#define ALPSP_TEXT_COLUMNS_H

#include "base/span.h"

#include <stdint.h>

/* {0} selects nothing. */
struct columns {
    size_t n;         /* from 1 */
    char delimiter;   /* 0 where spaces part the columns */
    bool framed;      /* a line starts and ends with |, as in Markdown; those part nothing */
    size_t width;     /* of the header; 0 without one */
    uint64_t factors; /* bit i: column i + 1 holds factors; the last bit is for all the rest too */
};

/* The column `n` of lines that are parted like this one, by the first of tab ; , | that it has. */
struct columns columns_like(struct span line, size_t n);

/* Whether a line without numbers is a header; if so, fills in `columns`. It is one if it has a
 * column named n, or P for `preproducts`; or a delimiter and the column `asked`, if that is not 0.
 */
bool columns_from_header(struct columns *columns, struct span line, size_t asked, bool preproducts);

/* Whether the lines are those of a table such as CSV, whose own rules then come first. */
static inline bool columns_are_tabled(const struct columns *columns)
{
    return columns->delimiter && columns->width;
}

size_t column_count(const struct columns *columns, struct span line);

/* Whether a line under a header is empty, a ruled line or a comment. `#1,561` is a row. */
bool holds_no_row(const struct columns *columns, struct span line);

/* Writes the column of n to `to`, and then those of its factors. Needs twice the line's size and a
 * byte more. Sets `passed` to the first word with digits in another column, or to an empty span. */
struct span columns_select(const struct columns *columns, struct span line, char *to,
                           struct span *passed);

#endif
