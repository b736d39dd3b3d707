#include "text/plots.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define POWER_SIZE 32
#define LATEX_VALUES                                                                               \
    12                /* a table with more columns of primes or classes is broken into several     \
                       */
#define LATEX_ROWS 40 /* and so is a longer one, as it cannot cross a page */

static void put(FILE *out, const char *text)
{
    fputs(text, out);
}

/* A cell as people write it: a bound that is a power of ten, or a large one of two, as a power. */
static const char *readable_cell(char *buffer, const struct sheet *sheet, size_t row, size_t column,
                                 bool latex)
{
    const char *cell = sheet_cell(sheet, row, column);
    size_t zeros = strlen(cell) - 1;
    if (sheet->key == BY_SYMBOLS || !row || column || zeros < 3)
        return cell;
    mpz_t bound;
    mpz_init_set_str(bound, cell, 10);
    bool ten = cell[0] == '1' && strspn(cell + 1, "0") == zeros;
    bool two = (zeros >= 6 || sheet->base == 2) && mpz_popcount(bound) == 1;
    snprintf(buffer, POWER_SIZE, latex ? "%d^{%zu}" : "%d^%zu", ten ? 10 : 2,
             ten ? zeros : mpz_sizeinbase(bound, 2) - 1);
    mpz_clear(bound);
    return ten || two ? buffer : cell;
}

static void print_aligned(FILE *out, const struct sheet *sheet)
{
    char buffer[POWER_SIZE];
    int *widths = sheet->widths;
    for (size_t i = 0; i < sheet->count; i++) {
        size_t column = i % sheet->columns;
        int width = (int)strlen(readable_cell(buffer, sheet, i / sheet->columns, column, false));
        widths[column] = MAX_OF(widths[column], width);
    }
    for (size_t i = 0; i < sheet->count; i++) {
        size_t column = i % sheet->columns;
        bool left = column == (sheet->key == BY_SYMBOLS ? 1 : 0);
        fprintf(out, "%*s%s", left ? -widths[column] : widths[column],
                readable_cell(buffer, sheet, i / sheet->columns, column, false),
                column + 1 < sheet->columns ? "  " : "\n");
    }
}

static void print_separated(FILE *out, const struct sheet *sheet, const char *separator)
{
    for (size_t i = 0; i < sheet->count; i++)
        fprintf(out, "%s%s", sheet->cells[i], (i + 1) % sheet->columns ? separator : "\n");
}

/* A bound is a string, since many readers would round a number beyond 2^53. */
static void print_json(FILE *out, const struct sheet *sheet)
{
    put(out, "[");
    for (size_t row = 1; row < sheet_rows(sheet); row++) {
        put(out, row > 1 ? ",\n  {" : "\n  {");
        for (size_t column = 0; column < sheet->columns; column++) {
            const char *cell = sheet_cell(sheet, row, column);
            const char *quote = column == (sheet->key == BY_SYMBOLS ? 1 : 0) ? "\"" : "";
            fprintf(out, "%s\"%s\": %s%s%s", column ? ", " : "", sheet_cell(sheet, 0, column),
                    quote, strcmp(cell, NO_VALUE) == 0 ? "null" : cell, quote);
        }
        put(out, "}");
    }
    put(out, "\n]\n");
}

/* A piece of a sheet has its first column, those in [first, end), and if these are its last values,
 * the total and alpha too. */
static void start_tabular(FILE *out, const struct sheet *sheet, size_t first, size_t end)
{
    if (sheet->key == BY_SYMBOLS) {
        put(out, "\\begin{tabular}{rlrr}\n\\hline\n$k$ & symbols & count & share \\\\\n\\hline\n");
        return;
    }
    fprintf(out, "\\begin{tabular}{l*{%zu}{r}}\n\\hline\n$B$", end - first);
    for (; first < MIN_OF(end, sheet->columns - 2); first++)
        fprintf(out, " & $%c=%s$", *sheet_cell(sheet, 0, first), sheet_cell(sheet, 0, first) + 1);
    put(out, end == sheet->columns ? " & total & $\\alpha$ \\\\\n\\hline\n" : " \\\\\n\\hline\n");
}

static void print_latex_cell(FILE *out, const struct sheet *sheet, size_t row, size_t column)
{
    char buffer[POWER_SIZE];
    const char *cell = readable_cell(buffer, sheet, row, column, true);
    if (sheet->key == BY_SYMBOLS && column == 1) {
        /* Braces keep the signs from being spaced as operators. */
        put(out, "$");
        for (; *cell; cell++)
            fprintf(out, "{%c}", *cell);
        put(out, "$");
    } else if (sheet->key != BY_SYMBOLS && column == 0) {
        fprintf(out, "$%s$", cell);
    } else {
        put(out, strcmp(cell, NO_VALUE) == 0 ? "--" : cell);
    }
}

static void print_latex_piece(FILE *out, const struct sheet *sheet, size_t first, size_t end)
{
    static const char close[] = "\\hline\n\\end{tabular}\n";
    start_tabular(out, sheet, first, end);
    for (size_t row = 1; row < sheet_rows(sheet); row++) {
        if (row > 1 && row % LATEX_ROWS == 1) {
            fprintf(out, "%s\n", close);
            start_tabular(out, sheet, first, end);
        }
        print_latex_cell(out, sheet, row, 0);
        for (size_t column = first; column < end; column++) {
            put(out, " & ");
            print_latex_cell(out, sheet, row, column);
        }
        put(out, " \\\\\n");
    }
    put(out, close);
}

static void print_latex(FILE *out, const struct sheet *sheet)
{
    size_t first = 1;
    for (; sheet->key > BY_SYMBOLS && first + LATEX_VALUES + 2 < sheet->columns;
         first += LATEX_VALUES) {
        print_latex_piece(out, sheet, first, first + LATEX_VALUES);
        put(out, "\n");
    }
    print_latex_piece(out, sheet, first, sheet->columns);
}

/* The script sets no terminal, so `gnuplot -p` shows it, and -e can choose a file. */
static void print_gnuplot(FILE *out, const struct sheet *sheet)
{
    put(out, "# To see it:  gnuplot -p THIS\n"
             "# To save it: gnuplot -e 'set terminal svg size 900,700' THIS >plot.svg\n"
             "$counts << END\n# ");
    print_separated(out, sheet, " ");
    put(out, "END\nset datafile missing '" NO_VALUE "'\n");
    plot_sheet(out, sheet);
}

char *format_sheet(const struct sheet *sheet, enum sheet_format format)
{
    static void (*const printers[])(FILE *, const struct sheet *) = {
        [FORMAT_TABLE] = print_aligned,
        [FORMAT_JSON] = print_json,
        [FORMAT_LATEX] = print_latex,
        [FORMAT_GNUPLOT] = print_gnuplot,
    };
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    if (printers[format])
        printers[format](out, sheet);
    else
        print_separated(out, sheet, format == FORMAT_CSV ? "," : "\t");
    bool failed = ferror(out);
    if (fclose(out) == 0 && !failed)
        return text;
    free(text);
    return NULL;
}
