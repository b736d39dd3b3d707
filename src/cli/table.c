#include "cli/table.h"

#include "cli/diagnostics.h"
#include "cli/output.h"

#include <inttypes.h>

static bool print_record(void *numbered, uint64_t index, const struct record *record)
{
    clear_status();
    if (*(bool *)numbered) {
        output_number(index, ' ');
        output_number(record->n, '\n');
    } else {
        output_record(record);
    }
    return true;
}

void print_table(const struct options *options, struct tabulation *tabulation)
{
    tabulation->visit = print_record;
    tabulation->context = &tabulation->numbered;
    insist(options->query, tabulate(options->query, tabulation));
    if (options->given[KEY_STATS] && tabulation->folder)
        inform("units from the folder: %" PRIu64 ", their CPU time: %.3f s",
               tabulation->stored_units, tabulation->stored_seconds);
    report_search_stats(options, &options->query->stats, tabulation->visited);
}
