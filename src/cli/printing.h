/* Prints a table, for alpsp-tabulate and alpsp-large. */
#ifndef ALPSP_CLI_PRINTING_H
#define ALPSP_CLI_PRINTING_H

#include "api/tabulating.h"
#include "cli/tool.h"

/* As records, or as a b-file if the tabulation is numbered. */
void print_table(const struct options *options, const struct tabulation *tabulation);

#endif
