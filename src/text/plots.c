#include "text/plots.h"

#include <inttypes.h>
#include <stdlib.h>

/* More would leave their labels no room. */
#define PLOTTED_PATTERNS 48
#define PLOTTED_COLUMNS 24

#define KEY_ROWS 16 /* a longer key takes two columns */

static uint64_t count_at(const struct sheet *sheet, size_t cell)
{
    return strtoull(sheet->cells[cell], NULL, 10);
}

/* Of `count` cells from the `first`, a `stride` apart: whether the one at that place is among the
 * `most` largest. Of equals, the earlier go first. */
static bool is_among_largest(const struct sheet *sheet, size_t first, size_t stride, size_t count,
                             size_t place, size_t most)
{
    uint64_t own = count_at(sheet, first + place * stride);
    size_t rank = 0;
    for (size_t other = 0; other < count && rank < most; other++) {
        uint64_t more = count_at(sheet, first + other * stride);
        rank += more > own || (more == own && other < place);
    }
    return rank < most;
}

/* Lists the columns to draw, which gnuplot counts from 1, and their titles. A count of 0 has no
 * place on a log axis, so a column of them is left out. Returns how many others were. */
static size_t choose_columns(FILE *out, const struct sheet *sheet, size_t *drawn)
{
    size_t first = sheet->count - sheet->columns + 1, count = sheet->columns - 3, left_out = 0;
    fprintf(out, "array drawn[%d]\narray titles[%d]\n", PLOTTED_COLUMNS, PLOTTED_COLUMNS);
    for (size_t place = 0; place < count; place++) {
        const char *name = sheet_cell(sheet, 0, place + 1);
        if (!count_at(sheet, first + place))
            continue;
        if (*drawn == PLOTTED_COLUMNS ||
            !is_among_largest(sheet, first, 1, count, place, PLOTTED_COLUMNS)) {
            left_out++;
            continue;
        }
        ++*drawn;
        fprintf(out, "drawn[%zu] = %zu; titles[%zu] = '%c = %s'\n", *drawn, place + 2, *drawn,
                *name, name + 1);
    }
    return left_out;
}

static void plot_powers(FILE *out, const struct sheet *sheet)
{
    size_t total = sheet->columns - 1, last = sheet_rows(sheet) - 1, drawn = 0;
    size_t left_out = choose_columns(out, sheet, &drawn);
    fprintf(out, "set title '%s below B%s", sheet->subject,
            sheet->key == BY_LEAST_PRIME ? ", by least prime"
            : sheet->key == BY_DIVISOR   ? ", by divisor"
                                         : "");
    if (sheet->key == BY_RESIDUE)
        fprintf(out, ", by residue modulo %" PRIu32, sheet->limit);
    if (left_out)
        fprintf(out, ": the %zu commonest of %zu", drawn, drawn + left_out);
    fprintf(out,
            "' noenhanced\n"
            "set multiplot\n"
            "set lmargin at screen 0.11\nset rmargin at screen %s\n"
            "set tmargin at screen 0.93\nset bmargin at screen 0.38\n"
            "colours = '#0072b2 #e69f00 #009e73 #d55e00 #cc79a7 #56b4e9 #663300 #888888 #4b0082'\n"
            "set key at screen 0.99,0.93 right top maxrows %d\n"
            "set logscale x %" PRIu32
            "\nset logscale y\nset grid\nunset mxtics\nset xrange [500:2*%s.0]\n"
            "set yrange [0.7:2*%s.0+2]\nset format x ''\nset format y '10^{%%L}'\n"
            "set ylabel 'count'\n"
            "shown(count) = count > 0 ? count : NaN\n"
            "plot 1 lc rgb '#ff000000' notitle, \\\n"
            "  $counts using 1:(shown($%zu)) with lines lw 3 lc 'black' title 'total'",
            drawn < KEY_ROWS ? "0.84" : "0.68", KEY_ROWS, sheet->base, sheet_cell(sheet, last, 0),
            sheet_cell(sheet, last, total - 1), total);
    if (drawn)
        fprintf(
            out,
            ", \\\n  for [i=1:%zu] $counts using 1:(shown(column(drawn[i]))) with linespoints lw "
            "1.5 \\\n"
            "  pt 4+(i-1)%%10 ps 0.7 dt 1+(i-1)/9 lc rgb word(colours, 1+(i-1)%%9) title titles[i]",
            drawn);
    fprintf(out,
            "\nset tmargin at screen 0.34\nset bmargin at screen 0.11\n"
            "unset title\nunset logscale y\nset yrange [0:*]\nset ytics 0.1\n"
            "set format x '%" PRIu32 "^{%%L}'\nset format y '%%.1f'\n"
            "set xlabel 'B'\nset ylabel 'alpha = log C / log B'\n"
            "plot $counts using 1:%zu with linespoints pt 7 ps 0.7 lc 'black' notitle, \\\n"
            "  0.4 lc rgb '#ff000000' notitle\n"
            "unset multiplot\n",
            sheet->base, total + 1);
}

/* A bar for each of the commonest patterns, with its label written across. */
static void plot_symbols(FILE *out, const struct sheet *sheet)
{
    size_t patterns = sheet_rows(sheet) - 1, bars = MIN_OF(patterns, PLOTTED_PATTERNS);
    fputs("$bars << END\n", out);
    for (size_t row = 1; row <= patterns; row++)
        if (is_among_largest(sheet, sheet->columns + 2, sheet->columns, patterns, row - 1, bars))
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

void plot_sheet(FILE *out, const struct sheet *sheet)
{
    (sheet->key == BY_SYMBOLS ? plot_symbols : plot_powers)(out, sheet);
}
