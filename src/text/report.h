/* The tables of alpsp-count. A tally becomes a sheet of text cells, and a format prints the sheet.
 * Every cell is made here from numbers; no text of the user's reaches a sheet. */
#ifndef ALPSP_TEXT_REPORT_H
#define ALPSP_TEXT_REPORT_H

#include "base/natural.h"

#include <stddef.h>

/* In the order of TALLY_KEYS. All but BY_SYMBOLS count below each power, in a column for each value
 * of the key. */
enum tally_key { BY_FACTORS, BY_SYMBOLS, BY_LEAST_PRIME, BY_DIVISOR, BY_RESIDUE };

#define TALLY_KEYS "k|symbols|least-prime|divisor|residue"
#define TALLY_LIMIT 100000

/* Set the first four, and the rest to 0. */
struct tally {
    enum tally_key key;
    uint32_t least_prime; /* the first prime that has a column */
    uint32_t limit;       /* the last prime that has a column, or the modulus */
    uint32_t base;        /* of the powers */
    uint64_t total;
    struct tally_row *rows; /* by the number of digits that n has in that base */
    size_t row_count;
    struct tally_pattern *patterns; /* ascending */
    size_t count, capacity;
};

/* Counts one n, in its row's total and under each of its values. All of these return false when
 * memory runs out. */
bool tally_add(struct tally *tally, uint32_t digits, const uint32_t *values, size_t count);

/* By symbols: `pattern` has a + or - for each prime. */
bool tally_add_pattern(struct tally *tally, const char *pattern);
void tally_free(struct tally *tally);

/* By symbols, the columns are k, symbols, count, share. Otherwise they are bound, one for each
 * value with a name like k2, p3 or r0, and then total, alpha. Row 0 is the header. An alpha that is
 * undefined is NO_VALUE. */
struct sheet {
    enum tally_key key;
    uint32_t base, limit;
    size_t columns, count, capacity;
    char **cells;
    int *widths;         /* by column; room for a format to work in */
    const char *subject; /* what was counted, for a plot's title; set by the caller */
    bool out_of_memory;
};

#define NO_VALUE "NA"

/* `bound` is 0 for none. */
bool tally_to_sheet(const struct tally *tally, const struct natural *bound, struct sheet *sheet);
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
