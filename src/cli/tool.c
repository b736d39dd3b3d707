#include "cli/tool.h"

#include "cli/diagnostics.h"
#include "run/system.h"

#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define WATCH_SECONDS 0.2

static double started_at;

/* The column at which the help of an option starts. A longer name gets a line to itself. */
#define HELP_COLUMN 26

static void print_help(const struct tool *tool)
{
    output_format("Usage: %s [OPTION...]%s%s\n%s\n\n", tool->name, tool->operands ? " " : "",
                  tool->operands ? tool->operands : "", tool->summary);
    for (const struct poptOption *option = tool->options; option->longName; option++) {
        char name[80], letter[] = {'-', option->shortName, ',', '\0'};
        int size =
            snprintf(name, sizeof name, "  %3s --%s%s%s", option->shortName ? letter : "",
                     option->longName, option->argDescrip ? "=" : "", option->argDescrip ?: "");
        bool fits = size + 2 <= HELP_COLUMN;
        output_format("%s%s%*s%s\n", name, fits ? "" : "\n", HELP_COLUMN - (fits ? size : 0), "",
                      option->descrip);
    }
    output_format("\nNumbers are exact: 1000000, 1e15, 2^64-1, 11*13*17. See 'man %s'.\n\n"
                  "Example:\n  %s\n",
                  tool->name, tool->example);
}

struct running {
    const struct tool *tool;
    const struct options *options;
    double due;
};

/* A long run ends as its next write would end it, once its output has no reader. One that stores
 * its work goes on. A lost reader is POLLERR for a pipe of Linux, and POLLHUP for a socket and on
 * other systems. */
static const char *watch_output(void *context)
{
    struct running *running = context;
    struct pollfd output = {.fd = STDOUT_FILENO, .events = POLLOUT};
    if (!running->options->given[KEY_STATE] && wall_seconds() > running->due) {
        running->due = wall_seconds() + WATCH_SECONDS;
        if (poll(&output, 1, 0) > 0 && output.revents & (POLLERR | POLLHUP))
            raise(SIGPIPE);
    }
    return NULL;
}

static void run_tool(void *running)
{
    ((struct running *)running)->tool->run(((struct running *)running)->options);
}

int tool_main(const struct tool *tool, int argc, char **argv)
{
    struct alpsp query;
    struct options options = {.query = &query};
    started_at = wall_seconds();
    query_init(&query);
    diagnostics_start(tool->name, output_salvage, &query.threads_used);
    poptContext context =
        poptGetContext(tool->name, argc, (const char **)argv, tool->options, POPT_CONTEXT_NO_EXEC);
    if (!context)
        die_of_memory();
    read_options(tool, context, &options);
    if (options.given[KEY_HELP]) {
        print_help(tool);
    } else if (options.given[KEY_VERSION]) {
        output_format("%s (alpsp) %s\n", tool->name, alpsp_version());
    } else {
        settle_options(tool, context, &options);
        struct running running = {tool, &options, started_at + WATCH_SECONDS};
        struct guard guard = {.poll = watch_output, .context = &running};
        if (!guard_run(&guard, run_tool, &running))
            insist(&query, fail_stopped(&query.failure, guard.reason));
    }
    free(options.folder);
    query_free(&query);
    poptFreeContext(context);
    output_close();
    return finish();
}

void insist(const struct alpsp *query, bool succeeded)
{
    if (succeeded)
        return;
    if (stop_reason() || query->failure.kind == FAILED_MEMORY)
        die_of_memory();
    die("%s", query->failure.message);
}

void require_bound(const struct options *options)
{
    if (!options->query->job.params.bound.capped)
        die("a bound is needed; give one with -B, such as -B 1e12");
}

void report_stats(const struct options *options, const struct statistic *statistics)
{
    if (!options->given[KEY_STATS])
        return;
    output_flush();
    for (; statistics->label; statistics++)
        inform("%s: %" PRIu64, statistics->label, statistics->value);
    inform("time: %.3f s, CPU time: %.3f s", wall_seconds() - started_at, process_cpu_seconds());
    inform("vector path: %s", options->query->kernels->name);
}

void report_search_stats(const struct options *options, const struct search_stats *stats,
                         uint64_t records)
{
    report_stats(options, (const struct statistic[]){
                              {"candidates", stats->pairs + stats->terms},
                              {"  pairs", stats->pairs},
                              {"  progression terms", stats->terms},
                              {"nodes", stats->nodes},
                              {"remainder steps", stats->joins},
                              {"Lucas tests", stats->ladders},
                              {"primality tests", stats->primality},
                              {"records", records},
                              {NULL, 0},
                          });
}
