/* Records go through the sorter, so that repeats meet however the input is ordered, in memory that
 * does not grow with it. The few that do not fit two words are kept apart, and tallied last. */
#include "base/array.h"
#include "base/decimal.h"
#include "cli/input.h"
#include "cli/options.h"
#include "cli/output.h"
#include "cli/verifying.h"
#include "criterion/verdict.h"
#include "run/sorter.h"
#include "text/coverage.h"
#include "text/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#define BATCH_RECORDS (1 << 18)
#define NAMED_REPEATS 10
#define NAMED_MISFITS 3

enum { BY_FACTORS, BY_SYMBOLS };

struct counter {
    struct family family;
    uint128_t bound;
    struct sign_table symbols;
    uint32_t least_factors, most_factors;
    bool checks_family, verifies;
    struct verifying verifying;
    struct batch batch;
    struct sorter sorter;
    struct big_record *huge;
    size_t huge_count, huge_capacity;
    struct tally tally;
    struct coverage coverage;
    uint128_t last, decade_end; /* of the narrow records so far */
    uint32_t digits;
    uint64_t repeats, misfits;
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
    if (!batch_add(&counter->batch, record))
        die_of_memory();
    if (counter->batch.count == BATCH_RECORDS)
        spool_batch(counter);
}

static void keep_huge(struct counter *counter, struct big_record *record)
{
    if (!ARRAY_RESERVE(counter->huge, counter->huge_capacity, counter->huge_count + 1))
        die_of_memory();
    counter->huge[counter->huge_count++] = *record;
    big_record_init(record);
}

/* Finds the primes of a bare n. Returns NULL, or why the record cannot be counted. */
static const char *settle_record(const struct counter *counter, struct big_record *record)
{
    if (!record->count && mpz_even_p(record->n))
        return "is even; was its line cut short?";
    if (mpz_cmp_ui(record->n, 1) > 0 && !record->count && !factor_bare(counter->family, record))
        return "cannot be factored here; give its primes, or its family";
    if (record->count < 2)
        return "is not a product of two or more primes";
    for (size_t i = 1; i < record->count; i++)
        if (mpz_cmp(record->factors[i], record->factors[i - 1]) == 0)
            return "is not squarefree";
    return NULL;
}

/* Why a record is not of the family, or NULL. Its factors are taken to be prime. */
static const char *misfit(struct family family, const struct record *narrow,
                          const struct big_record *record)
{
    if (narrow ? !(narrow->n & 1) || !family_sign(family, narrow->n)
               : mpz_even_p(record->n) || !family_sign_mpz(family, record->n))
        return "has a prime with no symbol, as it is not prime to 2d";
    bool fits = !narrow || williams_criterion(family, narrow);
    for (size_t i = 0; !narrow && i < record->count; i++)
        fits &= prime_condition(family, record->n, record->factors[i]);
    return fits ? NULL : "fails the criterion";
}

/* Symbols mean something only in the family that was named, so others are left out. A plot only
 * loses its title. */
static bool admit(struct input *input, const struct entry *entry, const struct record *narrow)
{
    struct counter *counter = input->context;
    const char *why =
        counter->checks_family ? misfit(counter->family, narrow, entry->record) : NULL;
    if (why && counter->misfits++ < NAMED_MISFITS && counter->tally.by_symbols)
        reject_line(input, "'%s' %s", EXCERPT(entry->text.text, entry->text.size), why);
    return !why || !counter->tally.by_symbols;
}

static void count_entry(struct input *input, const struct entry *entry)
{
    struct counter *counter = input->context;
    struct big_record *record = entry->record;
    struct record narrowed;
    const struct record *narrow = entry->plain;
    if (reject_if_cut_short(input, entry) ||
        (counter->bound &&
         (narrow ? narrow->n >= counter->bound
                 : !wide_fits(record->n) || wide_from_mpz(record->n) >= counter->bound)))
        return;
    const char *error = narrow ? NULL : settle_record(counter, record);
    if (error) {
        reject_line(input, "'%s' %s", EXCERPT(entry->text.text, entry->text.size), error);
        return;
    }
    if (!narrow && big_record_narrow(record, &narrowed))
        narrow = &narrowed;
    size_t count = narrow ? narrow->count : record->count;
    if (count < counter->least_factors || count > counter->most_factors ||
        !admit(input, entry, narrow))
        return;
    if (counter->verifies)
        verify_record(&counter->verifying, narrow);
    else if (narrow)
        keep_narrow(counter, narrow);
    else
        keep_huge(counter, record);
}

static void note_repeat(struct counter *counter, const char *n)
{
    if (counter->repeats++ < NAMED_REPEATS)
        reject("%s is repeated; it is counted once", n);
}

static void tally_narrow(struct counter *counter, const struct record *record)
{
    char pattern[FACTORS_MAX + 1];
    if (record->n == counter->last) {
        note_repeat(counter, DECIMAL(record->n));
        return;
    }
    counter->last = record->n;
    coverage_add(&counter->coverage, record->n, record->count);
    for (; counter->digits < DECIMAL_DIGITS && record->n >= counter->decade_end; counter->digits++)
        counter->decade_end *= 10;
    for (uint32_t i = 0; counter->tally.by_symbols && i < record->count; i++) {
        uint64_t p = record->primes[i];
        pattern[i] =
            (p >> 63 ? family_sign(counter->family, p) : sign_lookup(&counter->symbols, p)) > 0
                ? '+'
                : '-';
    }
    pattern[record->count] = '\0';
    if (!tally_add(&counter->tally, counter->digits, record->count, pattern))
        die_of_memory();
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
        pattern[i] = family_sign_mpz(counter->family, record->factors[i]) > 0 ? '+' : '-';
    if (index && compare_huge(record, record - 1) == 0)
        note_repeat(counter, n);
    else if (!tally_add(&counter->tally, (uint32_t)strlen(n), (uint32_t)record->count, pattern))
        die_of_memory();
    free(n);
    free(pattern);
}

static void tally_all(struct counter *counter)
{
    struct failure failure;
    spool_batch(counter);
    batch_free(&counter->batch);
    enum merge_step step;
    for (struct record record;
         (step = sorter_next(&counter->sorter, &record, &failure)) == MERGE_RECORD;)
        tally_narrow(counter, &record);
    if (step == MERGE_FAILED)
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

/* A row counts all n below its bound, so it misleads if the list is only a part of those. */
static void note_partial_list(const struct counter *counter)
{
    const struct coverage *coverage = &counter->coverage;
    if (counter->tally.by_symbols || anything_rejected())
        return;
    if (coverage_starts_late(coverage))
        note("the list looks like a window from %s up; the rows count nothing below that",
             DECIMAL(*coverage->first));
    if (*coverage->hole)
        note("the list has a gap from %s to %s, far wider than those before it; is a part missing?",
             DECIMAL(coverage->hole[0]), DECIMAL(coverage->hole[1]));
    double end = counter->bound ? (double)counter->bound : pow(10, MAX_OF(counter->digits, 3));
    if (counter->huge_count || !coverage_ends_early(coverage, end))
        return;
    if (counter->bound)
        note("the list ends at %s, well short of -B; the rows past that count only what it holds",
             DECIMAL(counter->last));
    else
        note("the list ends at %s, well short of the last row, 10^%" PRIu32
             "; give its bound with -B",
             DECIMAL(counter->last), counter->digits);
}

static void print_counts(const struct counter *counter, enum sheet_format format)
{
    struct sheet sheet = {.subject = counter->misfits && !counter->tally.by_symbols
                                         ? "Listed numbers"
                                         : FAMILY_TITLE(counter->family)};
    char *text = tally_to_sheet(&counter->tally, counter->bound, &sheet)
                     ? format_sheet(&sheet, format)
                     : NULL;
    if (!text)
        die_of_memory();
    output_text(text);
    output_flush();
    free(text);
    sheet_free(&sheet);
    if (counter->misfits)
        (counter->tally.by_symbols ? reject : note)(
            "%" PRIu64 " records do not fit %s, and %s; give theirs with -d or --family",
            counter->misfits, FAMILY_NAME(counter->family),
            counter->tally.by_symbols ? "are not counted" : "so the plot names no family");
    note_partial_list(counter);
}

static void run(const struct options *options)
{
    static struct counter counter = {.decade_end = 1};
    struct input input = {
        .wanted = "records", .show_progress = true, .take = count_entry, .context = &counter};
    counter.family = options->query->job.params.family;
    counter.bound = options->query->job.params.bound;
    counter.tally.by_symbols = options->choice[KEY_BY] == BY_SYMBOLS;
    counter.checks_family =
        counter.tally.by_symbols || options->choice[KEY_FORMAT] == FORMAT_GNUPLOT;
    sign_table_init(&counter.symbols, counter.family);
    counter.least_factors = options->query->job.params.least_factors;
    counter.most_factors = options->query->given[SETTING_FACTORS]
                               ? options->query->job.params.most_factors
                               : UINT32_MAX;
    if (options->query->given[SETTING_FACTORS] && !options->given[KEY_VERIFY])
        die("-k says which numbers a list holds, and goes with --verify");
    counter.verifies = options->given[KEY_VERIFY];
    if (counter.verifies)
        start_verifying(&counter.verifying, options);
    read_input(&input, options);
    if (counter.verifies) {
        print_verdict(&counter.verifying, options);
    } else {
        tally_all(&counter);
        print_counts(&counter, options->choice[KEY_FORMAT]);
    }
    report_stats(options, (const struct statistic[]){
                              {"candidates", input.entries + input.faults},
                              {"records", counter.tally.total + counter.verifying.verifier.total},
                              {"repeats", counter.repeats},
                              {NULL, 0}});
    tally_free(&counter.tally);
}

static const struct poptOption option_table[] = {
    OPTIONS_FAMILY,
    OPTION_BOUND("ignore n >= B, and end on a row for B"),
    OPTION_IDLE_CROSSOVER,
    OPTION("factors", 'k', KEY_OF(FACTORS), "with --verify: only n with that many primes",
           "K[:K2]"),
    OPTION("format", 0, KEY_FORMAT, "the form of the table", "table|tsv|csv|json|latex|gnuplot"),
    OPTION("by", 0, KEY_BY, "count by k (default), or by Jacobi symbols", "k|symbols"),
    FLAG("verify", 0, KEY_VERIFY, "compare a sorted list with the installed table"),
    OPTIONS_INPUT,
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
