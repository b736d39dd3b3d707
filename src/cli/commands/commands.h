/* What each tool does, once its options are read. */
#ifndef ALPSP_CLI_COMMANDS_H
#define ALPSP_CLI_COMMANDS_H

#include "cli/options.h"

void command_preproducts(const struct options *options);
void command_complete(const struct options *options);
void command_large(const struct options *options);
void command_tabulate(const struct options *options);
void command_count(const struct options *options);
void command_check(const struct options *options);

#endif
