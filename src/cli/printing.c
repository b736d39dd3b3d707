#include "cli/printing.h"

#include "base/decimal.h"
#include "cli/diagnostics.h"
#include "cli/output.h"
#include "cli/progress.h"

#include <inttypes.h>
#include <stdio.h>

/* A bound of more digits is shown by its first few. */
#define STATUS_DIGITS 28

static void show_stretch(const struct alpsp *query, const struct natural *start, uint64_t found)
{
    const char *digits = NATURAL_TEXT(start);
    char label[96];
    if (strlen(digits) > STATUS_DIGITS)
        snprintf(label, sizeof label, "done below %c.%.4se%zu; next stretch ", *digits, digits + 1,
                 strlen(digits) - 1);
    else
        snprintf(label, sizeof label, "done below %.28s; next stretch ", digits);
    progress_stage(label);
    note_on_interrupt("interrupted; %s%s such number%s%s below %s. To go on from there, give "
                      "--from %s --first %" PRIu64,
                      found ? "just " : "no", found ? DECIMAL(found) : "",
                      found > 1 ? "s lie" : " lies",
                      query->job.params.from.capped ? " at or above --from and" : "", digits,
                      digits, query->first - found);
}

static uint64_t print_count(struct alpsp *query, const struct tabulation *tabulation)
{
    uint64_t counts[MOST_PRIMES + 1], total = 0;
    insist(query, table_count(query, tabulation, counts));
    clear_status();
    for (size_t k = 0; k <= MOST_PRIMES; k++)
        total += counts[k];
    output_number(total, '\n');
    return total;
}

static uint64_t print_records(struct alpsp *query, const struct tabulation *tabulation)
{
    struct table *table = table_open(query, tabulation);
    insist(query, table);
    clear_status();
    uint64_t printed = 0;
    enum table_step step;
    for (struct record record; (step = table_next(table, &record)) < TABLE_END;
         printed += step == TABLE_RECORD) {
        if (step == TABLE_PAUSE) {
            output_flush();
            continue;
        }
        if (tabulation->numbered)
            output_number(table_index(table), ' ');
        output_record((struct any_record){.plain = &record});
    }
    table_close(table);
    insist(query, step == TABLE_END);
    return printed;
}

void print_table(const struct options *options, const struct tabulation *tabulation)
{
    struct alpsp *query = options->query;
    if (options->given[KEY_ONLY_COUNT] && options->given[KEY_FORMAT])
        die("--count prints one number, and no record; leave out --format");
    query->stretch = show_stretch;
    output_choose(options->choice[KEY_FORMAT]);
    uint64_t printed =
        (options->given[KEY_ONLY_COUNT] ? print_count : print_records)(query, tabulation);
    if (options->given[KEY_STATS] && tabulation->folder)
        inform("units from the folder: %" PRIu64 ", their CPU time: %.3f s", query->stored_units,
               query->stored_seconds);
    report_search_stats(options, &query->stats, printed);
}
