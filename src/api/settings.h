/* Reads and checks the value of one option. */
#ifndef ALPSP_CLI_OPTION_VALUES_H
#define ALPSP_CLI_OPTION_VALUES_H

#include "cli/options.h"

/* Dies with the cause if the value is bad. */
void set_option_value(struct options *options, const struct poptOption *option, const char *text);

#endif
