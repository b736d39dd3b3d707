/* The commands of gnuplot that draw a sheet, which they find in the block $counts. */
#ifndef ALPSP_TEXT_PLOTS_H
#define ALPSP_TEXT_PLOTS_H

#include "text/report.h"

#include <stdio.h>

void plot_sheet(FILE *out, const struct sheet *sheet);

#endif
