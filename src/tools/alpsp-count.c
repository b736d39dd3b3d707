/* Records go through the sorter, so that repeats meet however the input is ordered, in memory that
 * does not grow with it. The few that do not fit two words are kept apart, and tallied last. */
#include "arith/array.h"
#include "arith/verdict.h"
#include "cli/input.h"
#include "cli/options.h"
#include "run/decimal.h"
#include "run/sorter.h"
#include "text/records.h"
#include "text/report.h"

#include <inttypes.h>

#define BATCH_RECORDS (1 << 18)
#define NAMED_REPEATS 10

enum { BY_FACTORS, BY_SYMBOLS };

struct counter {
    int64_t d;
    uint128_t bound;
    struct symbol_table symbols;
    struct big_record record;
    struct batch batch;
    struct sorter sorter;
    struct big_record *huge;
    size_t huge_count, huge_capacity;
    struct tally tally;
    uint128_t last, decade_end; /* of the narrow records so far */
    uint32_t digits;
    uint64_t lines, repeats;
};

static void spool_batch(struct counter *counter)
{
    struct failure failure;
    if (!batch_sort(&counter->batch))
        die_of_memory();
    if (!sorter_add_batch(&counter->sorter, &counter->batch, &failure))
        die("%s", failure.message);
    counter->batch.count = counter->batch.size = 0;
}

static void keep_narrow(struct counter *counter, const struct record *record)
{
    if (counter->bound && record->n >= counter->bound)
        return;
    if (!batch_add(&counter->batch, record))
        die_of_memory();
    if (counter->batch.count == BATCH_RECORDS)
        spool_batch(counter);
}

static void keep_huge(struct counter *counter)
{
    if (!ARRAY_RESERVE(counter->huge, counter->huge_capacity, counter->huge_count + 1))
        die_of_memory();
    counter->huge[counter->huge_count++] = counter->record;
    big_record_init(&counter->record);
}

/* Finds the primes of a bare n. Returns NULL, or why the record cannot be counted. */
static const char *settle_record(struct counter *counter)
{
    struct big_record *record = &counter->record;
    if (mpz_cmp_ui(record->n, 1) > 0 && !record->count && !factor_bare(counter->d, record))
        return "cannot be factored here; give its primes, or its discriminant with -d";
    if (record->count < 2)
        return "is not a product of two or more primes";
    for (size_t i = 1; i < record->count; i++)
        if (mpz_cmp(record->factors[i], record->factors[i - 1]) == 0)
            return "is not squarefree";
    if (counter->tally.by_symbols &&
        (mpz_even_p(record->n) || mpz_gcd_ui(NULL, record->n, abs_64(counter->d)) != 1))
        return "has a prime with no symbol, as it is not prime to 2d; is -d right?";
    return NULL;
}

static void count_line(struct input *input, struct span line)
{
    struct counter *counter = input->context;
    struct big_record *record = &counter->record;
    struct record narrow;
    struct failure failure;
    counter->lines++;
    if (parse_plain_record(line, &narrow) &&
        (!counter->tally.by_symbols || ((narrow.n & 1) && symbol_128(counter->d, narrow.n)))) {
        keep_narrow(counter, &narrow);
        return;
    }
    if (!parse_record(line, record, &failure)) {
        reject_line(input, "%s", failure.message);
        return;
    }
    if (counter->bound && (!wide_fits(record->n) || wide_from_mpz(record->n) >= counter->bound))
        return;
    const char *error = settle_record(counter);
    if (error)
        reject_line(input, "'%s' %s", EXCERPT(line.text, line.size), error);
    else if (big_record_narrow(record, &narrow))
        keep_narrow(counter, &narrow);
    else
        keep_huge(counter);
}

static void note_repeat(struct counter *counter, const char *n)
{
    if (counter->repeats++ < NAMED_REPEATS)
        reject("%s is repeated; it is counted once", n);
}

static void tally_narrow(void *context, const struct record *record)
{
    struct counter *counter = context;
    char pattern[FACTORS_MAX + 1];
    if (record->n == counter->last) {
        note_repeat(counter, DECIMAL(record->n));
        return;
    }
    counter->last = record->n;
    for (; counter->digits < DECIMAL_DIGITS && record->n >= counter->decade_end; counter->digits++)
        counter->decade_end *= 10;
    for (uint32_t i = 0; counter->tally.by_symbols && i < record->count; i++) {
        uint64_t p = record->primes[i];
        pattern[i] = (p >> 63 ? symbol_64(counter->d, p) : symbol_lookup(&counter->symbols, p)) > 0
                         ? '+'
                         : '-';
    }
    pattern[record->count] = '\0';
    tally_add(&counter->tally, counter->digits, record->count, pattern);
}

static int compare_huge(const void *left, const void *right)
{
    return mpz_cmp(((const struct big_record *)left)->n, ((const struct big_record *)right)->n);
}

static void tally_huge(struct counter *counter, size_t index)
{
    const struct big_record *record = &counter->huge[index];
    char *n = mpz_get_str(NULL, 10, record->n), *pattern = calloc(record->count + 1, 1);
    if (!pattern)
        die_of_memory();
    for (size_t i = 0; counter->tally.by_symbols && i < record->count; i++)
        pattern[i] = mpz_si_kronecker(counter->d, record->factors[i]) > 0 ? '+' : '-';
    if (index && compare_huge(record, record - 1) == 0)
        note_repeat(counter, n);
    else
        tally_add(&counter->tally, (uint32_t)strlen(n), (uint32_t)record->count, pattern);
    free(n);
    free(pattern);
}

static void tally_all(struct counter *counter)
{
    struct failure failure;
    spool_batch(counter);
    batch_free(&counter->batch);
    if (!sorter_merge(&counter->sorter, tally_narrow, counter, &failure))
        die("%s", failure.message);
    sorter_free(&counter->sorter);
    if (counter->huge_count)
        qsort(counter->huge, counter->huge_count, sizeof *counter->huge, compare_huge);
    for (size_t i = 0; i < counter->huge_count; i++)
        tally_huge(counter, i);
    for (size_t i = 0; i < counter->huge_count; i++)
        big_record_clear(&counter->huge[i]);
    free(counter->huge);
    if (counter->repeats > NAMED_REPEATS)
        reject("%" PRIu64 " repeated records in all; each n is counted once", counter->repeats);
}

static void run(const struct options *options)
{
    static struct counter counter = {.decade_end = 1};
    struct input input = {
        .wanted = "records", .show_progress = true, .take = count_line, .context = &counter};
    counter.d = options->job.params.discriminant;
    counter.bound = options->job.params.bound;
    counter.tally.by_symbols = options->choice[KEY_BY] == BY_SYMBOLS;
    symbol_table_init(&counter.symbols, counter.d);
    big_record_init(&counter.record);
    read_files(&input, options->arguments);
    big_record_clear(&counter.record);
    tally_all(&counter);
    struct sheet sheet = {0};
    tally_to_sheet(&counter.tally, counter.bound, &sheet);
    print_sheet(&sheet, options->choice[KEY_FORMAT]);
    report_stats(options, (const struct statistic[]){{"candidates", counter.lines},
                                                     {"records", counter.tally.total},
                                                     {"repeats", counter.repeats},
                                                     {NULL, 0}});
    sheet_free(&sheet);
    tally_free(&counter.tally);
}

static const struct poptOption option_table[] = {
    OPTION_DISCRIMINANT,
    OPTION_BOUND("ignore n >= B, and end on a row for B"),
    OPTION_IDLE_CROSSOVER,
    OPTION("format", 0, KEY_FORMAT, "the form of the table", "table|tsv|csv|json|latex|gnuplot"),
    OPTION("by", 0, KEY_BY, "count by k (default), or by Jacobi symbols", "k|symbols"),
    OPTION_IDLE_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-count",
        .operands = "[FILE...]",
        .summary = "Count records by number of primes and by decade.\nWith no FILE, or when FILE "
                   "is -, read standard input.",
        .example = "alpsp-tabulate -B 1e12 | alpsp-count --format=latex",
        .options = option_table,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
