#include "arith/prime.h"
#include "base/array.h"
#include "text/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#define FIRST_BOUND 1000 /* the first row is for the least power that reaches this */

struct tally_row {
    uint64_t total, *counts; /* by value */
    size_t width;
};

struct tally_pattern {
    char *signs;
    uint64_t count;
};

/* As array_grow, with zeros in the new places. `items` is where the array's pointer is. */
static bool lengthen(void *items, size_t *length, size_t needed, size_t item_size)
{
    size_t before = *length;
    char *bytes;
    if (needed <= before)
        return true;
    if (!array_grow(items, length, needed, item_size))
        return false;
    memcpy(&bytes, items, sizeof bytes);
    memset(bytes + before * item_size, 0, (*length - before) * item_size);
    return true;
}

bool tally_add(struct tally *tally, uint32_t digits, const uint32_t *values, size_t count)
{
    if (!lengthen(&tally->rows, &tally->row_count, (size_t)digits + 1, sizeof *tally->rows))
        return false;
    struct tally_row *row = &tally->rows[digits];
    for (size_t i = 0; i < count; i++) {
        if (!lengthen(&row->counts, &row->width, (size_t)values[i] + 1, sizeof *row->counts))
            return false;
        row->counts[values[i]]++;
    }
    row->total++;
    tally->total++;
    return true;
}

bool tally_add_pattern(struct tally *tally, const char *pattern)
{
    size_t low = 0, length = strlen(pattern);
    tally->total++;
    for (size_t high = tally->count; low < high;) {
        size_t at = low + (high - low) / 2, other = strlen(tally->patterns[at].signs);
        int order = other == length  ? strcmp(tally->patterns[at].signs, pattern)
                    : other < length ? -1
                                     : 1;
        if (!order) {
            tally->patterns[at].count++;
            return true;
        }
        *(order < 0 ? &low : &high) = at + (order < 0);
    }
    char *copy = strdup(pattern);
    if (!copy || !ARRAY_RESERVE(tally->patterns, tally->capacity, tally->count + 1)) {
        free(copy);
        return false;
    }
    memmove(tally->patterns + low + 1, tally->patterns + low,
            (tally->count++ - low) * sizeof *tally->patterns);
    tally->patterns[low] = (struct tally_pattern){copy, 1};
    return true;
}

void tally_free(struct tally *tally)
{
    for (size_t i = 0; i < tally->count; i++)
        free(tally->patterns[i].signs);
    for (size_t i = 0; i < tally->row_count; i++)
        free(tally->rows[i].counts);
    free(tally->patterns);
    free(tally->rows);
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
    const struct tally_pattern *patterns = tally->patterns;
    for (size_t i = 0, end = 0, same_k = 0; i < tally->count; i++) {
        size_t k = strlen(patterns[i].signs);
        if (i == end)
            for (same_k = 0; end < tally->count && strlen(patterns[end].signs) == k; end++)
                same_k += patterns[end].count;
        add_cell(sheet, "%zu", k);
        add_cell(sheet, "%s", patterns[i].signs);
        add_cell(sheet, "%" PRIu64, patterns[i].count);
        add_cell(sheet, "%.4f", (double)patterns[i].count / (double)same_k);
    }
}

static uint32_t last_value(const struct tally *tally)
{
    uint32_t last = 2;
    if (tally->key != BY_FACTORS)
        return tally->limit - (tally->key == BY_RESIDUE);
    for (const struct tally_row *row = tally->rows; row && row < tally->rows + tally->row_count;
         row++)
        for (uint32_t k = last; k < row->width; k++)
            last = row->counts[k] ? k : last;
    return last;
}

static bool has_column(const struct tally *tally, uint32_t value)
{
    return tally->key == BY_RESIDUE ||
           (tally->key == BY_FACTORS ? value >= 2
                                     : value >= tally->least_prime && is_prime_64(value));
}

/* `sums` has the counts by value, and the total after them. */
static void add_row(const struct tally *tally, struct sheet *sheet, const mpz_t bound,
                    const uint64_t *sums, uint32_t last)
{
    long exponent;
    double fraction = mpz_get_d_2exp(&exponent, bound), total = (double)sums[last + 1];
    char *digits = mpz_get_str(NULL, 10, bound);
    add_cell(sheet, "%s", digits);
    free(digits);
    for (uint32_t value = 0; value <= last + 1; value++)
        if (value > last || has_column(tally, value))
            add_cell(sheet, "%" PRIu64, sums[value]);
    if (total > 0)
        add_cell(sheet, "%.4f", log2(total) / (log2(fraction) + (double)exponent));
    else
        add_cell(sheet, NO_VALUE);
}

/* The last row is for the bound, or else for the first power above every n. */
static void fill_by_powers(const struct tally *tally, const struct natural *bound,
                           struct sheet *sheet)
{
    uint32_t last = last_value(tally);
    uint64_t *sums = calloc((size_t)last + 2, sizeof *sums);
    sheet->out_of_memory = !sums;
    if (!sums)
        return;
    add_cell(sheet, "bound");
    for (uint32_t value = 0; value <= last; value++)
        if (has_column(tally, value))
            add_cell(sheet, "%c%" PRIu32,
                     tally->key == BY_FACTORS   ? 'k'
                     : tally->key == BY_RESIDUE ? 'r'
                                                : 'p',
                     value);
    add_cell(sheet, "total");
    add_cell(sheet, "alpha");
    sheet->columns = sheet->count;
    mpz_t power;
    mpz_init_set_ui(power, 1);
    for (size_t digits = 1, ended = false; !ended; digits++) {
        const struct tally_row *row =
            digits < tally->row_count ? &tally->rows[digits] : &(struct tally_row){0};
        for (size_t value = 0; value < MIN_OF(row->width, (size_t)last + 1); value++)
            sums[value] += row->counts[value];
        sums[last + 1] += row->total;
        mpz_mul_ui(power, power, tally->base);
        if (mpz_cmp_ui(power, FIRST_BOUND) < 0)
            continue;
        ended =
            bound->capped ? natural_compare_mpz(bound, power) <= 0 : sums[last + 1] == tally->total;
        if (ended && bound->capped)
            natural_to_mpz(power, bound);
        add_row(tally, sheet, power, sums, last);
    }
    mpz_clear(power);
    free(sums);
}

bool tally_to_sheet(const struct tally *tally, const struct natural *bound, struct sheet *sheet)
{
    sheet->key = tally->key;
    sheet->base = tally->base;
    sheet->limit = tally->limit;
    if (tally->key == BY_SYMBOLS)
        fill_by_symbols(tally, sheet);
    else
        fill_by_powers(tally, bound, sheet);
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
