#include "cli/table.h"

#include "cli/diagnostics.h"
#include "cli/output.h"

#include <inttypes.h>

void print_table(const struct options *options, const struct tabulation *tabulation)
{
    struct alpsp *query = options->query;
    struct table *table = table_open(query, tabulation);
    insist(query, table);
    clear_status();
    uint64_t printed = 0;
    enum merge_step step;
    for (struct record record; (step = table_next(table, &record)) == MERGE_RECORD; printed++) {
        if (tabulation->numbered) {
            output_number(table_index(table), ' ');
            output_number(record.n, '\n');
        } else {
            output_record(&record);
        }
    }
    table_close(table);
    insist(query, step == MERGE_END);
    if (options->given[KEY_STATS] && tabulation->folder)
        inform("units from the folder: %" PRIu64 ", their CPU time: %.3f s", query->stored_units,
               query->stored_seconds);
    report_search_stats(options, &query->stats, printed);
}
