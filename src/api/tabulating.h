/* What alpsp-tabulate and alpsp-large share. */
#ifndef ALPSP_CLI_TABULATION_H
#define ALPSP_CLI_TABULATION_H

#include "cli/options.h"

void command_large(const struct options *options);
void command_tabulate(const struct options *options);

#endif
