/* The life of a tool, from its command line to its exit status. */
#ifndef ALPSP_CLI_TOOL_H
#define ALPSP_CLI_TOOL_H

#include "cli/options.h"

/* Reads the command line, runs the tool, and returns its exit status. */
int tool_main(const struct tool *tool, int argc, char **argv);

/* Dies with the message of the query unless the call succeeded. */
void insist(const struct alpsp *query, bool succeeded);

/* Dies with the fix unless -B was given. */
void require_bound(const struct options *options);

/* If --stats was given, prints `label: value` lines, and then the time. NULL ends the labels. */
struct statistic {
    const char *label;
    uint64_t value;
};
void report_stats(const struct options *options, const struct statistic *statistics);
void report_search_stats(const struct options *options, const struct search_stats *stats,
                         uint64_t records);

#endif
