#include "base/array.h"
#include "base/decimal.h"
#include "text/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#define FIRST_DECADE 3

/* By decade the pattern is NULL; by symbols the digits are 0. */
struct tally_cell {
    uint32_t digits, factors;
    char *pattern;
    uint64_t count;
};

static int64_t compare_cell(const struct tally_cell *cell, uint32_t digits, uint32_t factors,
                            const char *pattern)
{
    if (cell->digits != digits)
        return (int64_t)cell->digits - digits;
    if (cell->factors != factors)
        return (int64_t)cell->factors - factors;
    return cell->pattern ? strcmp(cell->pattern, pattern) : 0;
}

bool tally_add(struct tally *tally, uint32_t digits, uint32_t factors, const char *pattern)
{
    tally->total++;
    tally->most_factors = MAX_OF(tally->most_factors, factors);
    tally->most_digits = MAX_OF(tally->most_digits, digits);
    digits = tally->by_symbols ? 0 : digits;
    /* Sorted input ends on its newest decade, where the cells run by k up to the last. */
    size_t low = 0, high = tally->count;
    size_t guess = high ? high - 1 - (tally->cells[high - 1].factors - factors) : 0;
    for (size_t at = guess < high ? guess : high / 2; low < high; at = low + (high - low) / 2) {
        int64_t order = compare_cell(&tally->cells[at], digits, factors, pattern);
        if (!order) {
            tally->cells[at].count++;
            return true;
        }
        *(order < 0 ? &low : &high) = at + (order < 0);
    }
    char *copy = tally->by_symbols ? strdup(pattern) : NULL;
    if ((tally->by_symbols && !copy) ||
        !ARRAY_RESERVE(tally->cells, tally->capacity, tally->count + 1)) {
        free(copy);
        return false;
    }
    memmove(tally->cells + low + 1, tally->cells + low,
            (tally->count++ - low) * sizeof *tally->cells);
    tally->cells[low] = (struct tally_cell){digits, factors, copy, 1};
    return true;
}

void tally_free(struct tally *tally)
{
    for (size_t i = 0; i < tally->count; i++)
        free(tally->cells[i].pattern);
    free(tally->cells);
}

__attribute__((format(printf, 2, 3))) static void add_cell(struct sheet *sheet, const char *format,
                                                           ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!ARRAY_RESERVE(sheet->cells, sheet->capacity, sheet->count + 1) ||
        vasprintf(&sheet->cells[sheet->count], format, arguments) < 0)
        sheet->out_of_memory = true;
    else
        sheet->count++;
    va_end(arguments);
}

static void fill_by_symbols(const struct tally *tally, struct sheet *sheet)
{
    static const char *const header[] = {"k", "symbols", "count", "share"};
    for (; sheet->columns < LENGTH_OF(header); sheet->columns++)
        add_cell(sheet, "%s", header[sheet->columns]);
    const struct tally_cell *cells = tally->cells;
    for (size_t i = 0, end = 0, same_k = 0; i < tally->count; i++) {
        if (i == end)
            for (same_k = 0; end < tally->count && cells[end].factors == cells[i].factors; end++)
                same_k += cells[end].count;
        add_cell(sheet, "%" PRIu32, cells[i].factors);
        add_cell(sheet, "%s", cells[i].pattern);
        add_cell(sheet, "%" PRIu64, cells[i].count);
        add_cell(sheet, "%.4f", (double)cells[i].count / (double)same_k);
    }
}

static void fill_by_decade(const struct tally *tally, uint128_t bound, struct sheet *sheet)
{
    uint32_t most = MAX_OF(tally->most_factors, 2);
    uint64_t *sums = calloc(most + 1, sizeof *sums), total = 0;
    sheet->out_of_memory = !sums;
    if (!sums)
        return;
    add_cell(sheet, "bound");
    for (uint32_t k = 2; k <= most; k++)
        add_cell(sheet, "k%" PRIu32, k);
    add_cell(sheet, "total");
    add_cell(sheet, "alpha");
    sheet->columns = sheet->count;
    /* The last row is for the bound, or else for the power of ten above every n. */
    uint32_t last = bound ? (uint32_t)strlen(DECIMAL(bound - 1)) : tally->most_digits;
    last = MAX_OF(last, FIRST_DECADE);
    size_t next = 0;
    for (uint32_t digits = FIRST_DECADE; digits <= last; digits++) {
        for (; next < tally->count && tally->cells[next].digits <= digits; next++) {
            sums[tally->cells[next].factors] += tally->cells[next].count;
            total += tally->cells[next].count;
        }
        bool at_bound = bound && digits == last;
        if (at_bound)
            add_cell(sheet, "%s", DECIMAL(bound));
        else
            add_cell(sheet, "1%0*d", (int)digits, 0);
        for (uint32_t k = 2; k <= most; k++)
            add_cell(sheet, "%" PRIu64, sums[k]);
        add_cell(sheet, "%" PRIu64, total);
        if (total)
            add_cell(sheet, "%.4f",
                     log10((double)total) / (at_bound ? log10((double)bound) : digits));
        else
            add_cell(sheet, NO_VALUE);
    }
    free(sums);
}

bool tally_to_sheet(const struct tally *tally, uint128_t bound, struct sheet *sheet)
{
    sheet->by_symbols = tally->by_symbols;
    if (tally->by_symbols)
        fill_by_symbols(tally, sheet);
    else
        fill_by_decade(tally, bound, sheet);
    sheet->widths = calloc(sheet->columns + 1, sizeof *sheet->widths);
    return sheet->widths && !sheet->out_of_memory;
}

void sheet_free(struct sheet *sheet)
{
    for (size_t i = 0; i < sheet->count; i++)
        free(sheet->cells[i]);
    free(sheet->cells);
    free(sheet->widths);
}
