/* The tables of alpsp-count. A tally becomes a sheet of text cells, and a format prints the sheet.
 * Every cell is made here from numbers; no text of the user's reaches a sheet. */
#ifndef ALPSP_TEXT_REPORT_H
#define ALPSP_TEXT_REPORT_H

#include "base/wide.h"

#include <stddef.h>

/* {0} is empty, and counts by decade. */
struct tally {
    bool by_symbols;
    uint64_t total;
    struct tally_cell *cells; /* ascending */
    size_t count, capacity;
    uint32_t most_factors, most_digits;
};

/* `pattern` has a + or - for each prime; it is read only when counting by symbols. Returns
 * false when memory runs out. */
bool tally_add(struct tally *tally, uint32_t digits, uint32_t factors, const char *pattern);
void tally_free(struct tally *tally);

/* By decade, the columns are bound, k2 ... and total, alpha. By symbols: k, symbols, count, share.
 * Row 0 is the header. An alpha that is undefined is NO_VALUE. */
struct sheet {
    bool by_symbols;
    size_t columns, count, capacity;
    char **cells;
    int *widths;         /* by column; room for a format to work in */
    const char *subject; /* what was counted, for a plot's title; set by the caller */
    bool out_of_memory;
};

#define NO_VALUE "NA"

/* `bound` is 0 for none. Returns false when memory runs out. */
bool tally_to_sheet(const struct tally *tally, uint128_t bound, struct sheet *sheet);
void sheet_free(struct sheet *sheet);

static inline size_t sheet_rows(const struct sheet *sheet)
{
    return sheet->count / sheet->columns;
}

static inline const char *sheet_cell(const struct sheet *sheet, size_t row, size_t column)
{
    return sheet->cells[row * sheet->columns + column];
}

enum sheet_format {
    FORMAT_TABLE,
    FORMAT_TSV,
    FORMAT_CSV,
    FORMAT_JSON,
    FORMAT_LATEX,
    FORMAT_GNUPLOT
};

/* The caller frees the text. NULL when memory runs out. */
char *format_sheet(const struct sheet *sheet, enum sheet_format format);

#endif
