#include "text/report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define POWER_SIZE 32
#define PLOTTED_PATTERNS 48 /* more would leave their labels no room */
#define LATEX_ROWS 40       /* a longer table is broken into several, as one cannot cross a page */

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
    if (sheet->by_symbols || !row || column || zeros < 3)
        return cell;
    mpz_t bound;
    mpz_init_set_str(bound, cell, 10);
    bool ten = cell[0] == '1' && strspn(cell + 1, "0") == zeros;
    bool two = zeros >= 6 && mpz_popcount(bound) == 1;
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
        bool left = column == (sheet->by_symbols ? 1 : 0);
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
            const char *quote = column == (sheet->by_symbols ? 1 : 0) ? "\"" : "";
            fprintf(out, "%s\"%s\": %s%s%s", column ? ", " : "", sheet_cell(sheet, 0, column),
                    quote, strcmp(cell, NO_VALUE) == 0 ? "null" : cell, quote);
        }
        put(out, "}");
    }
    put(out, "\n]\n");
}

static void start_tabular(FILE *out, const struct sheet *sheet)
{
    if (sheet->by_symbols) {
        put(out, "\\begin{tabular}{rlrr}\n\\hline\n$k$ & symbols & count & share \\\\\n\\hline\n");
        return;
    }
    fprintf(out, "\\begin{tabular}{l*{%zu}{r}}\n\\hline\n$B$", sheet->columns - 1);
    for (size_t k = 2; k + 1 < sheet->columns; k++)
        fprintf(out, " & $k=%zu$", k);
    put(out, " & total & $\\alpha$ \\\\\n\\hline\n");
}

static void print_latex_cell(FILE *out, const struct sheet *sheet, size_t row, size_t column)
{
    char buffer[POWER_SIZE];
    const char *cell = readable_cell(buffer, sheet, row, column, true);
    if (sheet->by_symbols && column == 1) {
        /* Braces keep the signs from being spaced as operators. */
        put(out, "$");
        for (; *cell; cell++)
            fprintf(out, "{%c}", *cell);
        put(out, "$");
    } else if (!sheet->by_symbols && column == 0) {
        fprintf(out, "$%s$", cell);
    } else {
        put(out, strcmp(cell, NO_VALUE) == 0 ? "--" : cell);
    }
}

static void print_latex(FILE *out, const struct sheet *sheet)
{
    static const char end[] = "\\hline\n\\end{tabular}\n";
    start_tabular(out, sheet);
    for (size_t row = 1; row < sheet_rows(sheet); row++) {
        if (row > 1 && row % LATEX_ROWS == 1) {
            fprintf(out, "%s\n", end);
            start_tabular(out, sheet);
        }
        for (size_t column = 0; column < sheet->columns; column++) {
            print_latex_cell(out, sheet, row, column);
            put(out, column + 1 < sheet->columns ? " & " : " \\\\\n");
        }
    }
    put(out, end);
}

/* A count of 0 has no place on a log axis, so it is left out, and so is a column of them. */
static void plot_decades(FILE *out, const struct sheet *sheet)
{
    size_t total = sheet->columns - 1; /* gnuplot counts columns from 1 */
    bool empty = strcmp(sheet_cell(sheet, sheet_rows(sheet) - 1, total - 1), "0") == 0;
    put(out, empty ? "drawn = '2" : "drawn = '"); /* gnuplot cannot loop over nothing */
    for (size_t k = 2; k < total; k++)
        if (strcmp(sheet_cell(sheet, sheet_rows(sheet) - 1, k - 1), "0") != 0)
            fprintf(out, " %zu", k);
    put(out, "'\n");
    fprintf(out,
            "set multiplot\n"
            "set lmargin at screen 0.11\nset rmargin at screen 0.84\n"
            "set tmargin at screen 0.93\nset bmargin at screen 0.38\n"
            "set title '%s below B' noenhanced\n"
            "colours = '#0072b2 #e69f00 #009e73 #d55e00 #cc79a7 #56b4e9 #663300 #888888 #4b0082'\n"
            "set key at screen 0.99,0.93 right top\n"
            "set logscale xy\nset grid\nunset mxtics\nset xrange [500:2*%s.0]\n"
            "set yrange [0.7:2*%s.0+2]\nset format x ''\nset format y '10^{%%L}'\n"
            "set ylabel 'count'\n"
            "shown(count) = count > 0 ? count : NaN\n"
            "plot 1 lc rgb '#ff000000' notitle, \\\n"
            "  $counts using 1:(shown($%zu)) with lines lw 3 lc 'black' title 'total', \\\n"
            "  for [k in drawn] $counts using 1:(shown(column(k+0))) with linespoints lw 1.5 \\\n"
            "  pt (k+2) ps 0.7 dt 1+(k-2)/9 lc rgb word(colours, 1+(k-2)%%9) %s\n"
            "set tmargin at screen 0.34\nset bmargin at screen 0.11\n"
            "unset title\nunset logscale y\nset yrange [0:*]\nset ytics 0.1\n"
            "set format x '10^{%%L}'\nset format y '%%.1f'\n"
            "set xlabel 'B'\nset ylabel 'alpha = log C / log B'\n"
            "plot $counts using 1:%zu with linespoints pt 7 ps 0.7 lc 'black' notitle, \\\n"
            "  0.4 lc rgb '#ff000000' notitle\n"
            "unset multiplot\n",
            sheet->subject, sheet_cell(sheet, sheet_rows(sheet) - 1, 0),
            sheet_cell(sheet, sheet_rows(sheet) - 1, total - 1), total,
            empty ? "notitle" : "title 'k = '.k", total + 1);
}

/* How many patterns come before this one, from the commonest down. */
static size_t rank_of(const struct sheet *sheet, size_t row)
{
    const char *count = sheet_cell(sheet, row, 2);
    size_t rank = 0;
    for (size_t other = 1; other < sheet_rows(sheet) && rank < PLOTTED_PATTERNS; other++) {
        uint64_t more = strtoull(sheet_cell(sheet, other, 2), NULL, 10),
                 own = strtoull(count, NULL, 10);
        rank += more > own || (more == own && other < row);
    }
    return rank;
}

/* A bar for each of the commonest patterns, with its label written across. */
static void plot_symbols(FILE *out, const struct sheet *sheet)
{
    size_t patterns = sheet_rows(sheet) - 1, bars = MIN_OF(patterns, PLOTTED_PATTERNS);
    put(out, "$bars << END\n");
    for (size_t row = 1; row <= patterns; row++)
        if (rank_of(sheet, row) < bars)
            fprintf(out, "%s %s %s\n", sheet_cell(sheet, row, 0), sheet_cell(sheet, row, 1),
                    sheet_cell(sheet, row, 2));
    fprintf(out, "END\nset title '%s by Jacobi symbols", sheet->subject);
    if (bars < patterns)
        fprintf(out, ": the %zu commonest of %zu", bars, patterns);
    fprintf(out,
            "' noenhanced\n"
            "set logscale x\nset xrange [0.7:*]\nset yrange [%zu:-1]\nset xlabel 'count'\n"
            "set style fill solid 0.7\nset grid xtics\n"
            "set ylabel 'symbols, from the least prime; a colour for each k'\n"
            "set ytics scale 0 noenhanced font 'monospace,10'\n"
            "plot '+' using (10):(0) lc rgb '#ff000000' notitle%s\n",
            bars,
            bars ? ", \\\n  $bars using 3:0:(0.7):3:($0-0.4):($0+0.4):1:ytic(2) with boxxyerror lc "
                   "variable notitle"
                 : "");
}

/* The script sets no terminal, so `gnuplot -p` shows it, and -e can choose a file. */
static void print_gnuplot(FILE *out, const struct sheet *sheet)
{
    put(out, "# To see it:  gnuplot -p THIS\n"
             "# To save it: gnuplot -e 'set terminal svg size 900,700' THIS >plot.svg\n"
             "$counts << END\n# ");
    print_separated(out, sheet, " ");
    put(out, "END\nset datafile missing '" NO_VALUE "'\n");
    (sheet->by_symbols ? plot_symbols : plot_decades)(out, sheet);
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
