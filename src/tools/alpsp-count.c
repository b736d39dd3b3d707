/* Records go through the sorter, so that repeats meet however the input is ordered, in memory that
 * does not grow with it. The few that do not fit two words are kept apart, and tallied last. */
#include "base/array.h"
#include "base/decimal.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/tool.h"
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

#define USUAL_LAST_PRIME 97

struct counter {
    struct family family;
    struct natural bound;
    struct sign_table symbols;
    uint64_t least_factors, most_factors;
    bool any_family, checks_family, verifies;
    struct verifying verifying;
    struct batch batch;
    struct sorter sorter;
    struct big_record *huge;
    size_t huge_count, huge_capacity;
    struct tally tally;
    struct coverage coverage;
    uint128_t last, power; /* the last plain record, and a power above it with so many digits */
    uint32_t digits;
    uint64_t repeats, misfits;
    /* Room for those of one record. */
    uint32_t *values;
    char *pattern;
    size_t value_capacity, pattern_capacity;
};

static bool by_symbols(const struct counter *counter)
{
    return counter->tally.key == BY_SYMBOLS;
}

static void spool_batch(struct counter *counter)
{
    struct failure failure;
    if (!batch_sort(&counter->batch))
        die_of_memory();
    if (!sorter_add_batch(&counter->sorter, &counter->batch, &failure))
        die("%s", failure.message);
    counter->batch.count = counter->batch.size = 0;
}

static void keep_plain(struct counter *counter, const struct record *record)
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
    if (!record->count && mpz_even_p(record->n) && !counter->any_family)
        return "is even; was its line cut short? If not, --family=any counts it";
    if (mpz_cmp_ui(record->n, 1) > 0 && !record->count && !factor_bare(counter->family, record))
        return "cannot be factored here; give its primes, or its family";
    if (record->count < 2)
        return "is not a product of two or more primes";
    for (size_t i = 1; i < record->count && !counter->any_family; i++)
        if (mpz_cmp(record->factors[i], record->factors[i - 1]) == 0)
            return "is not squarefree; --family=any counts it";
    return NULL;
}

/* Why a record is not of the family, or NULL. Its factors are taken to be prime. */
static const char *misfit(struct family family, const struct big_record *record)
{
    if (mpz_even_p(record->n) || !family_sign_mpz(family, record->n))
        return "has a prime with no symbol, as it is not prime to 2d";
    for (size_t i = 0; i < record->count; i++)
        if (!prime_condition(family, record->n, record->factors[i]))
            return "fails the criterion";
    return NULL;
}

/* Symbols mean something only in the family that was named, so others are left out. A plot only
 * loses its title. */
static bool admit(struct input *input, const struct entry *entry)
{
    struct counter *counter = input->context;
    if (!counter->checks_family ||
        (entry->plain && entry->plain->n & 1 && williams_criterion(counter->family, entry->plain)))
        return true;
    if (entry->plain)
        big_record_from_plain(entry->record, entry->plain);
    const char *why = misfit(counter->family, entry->record);
    if (why && counter->misfits++ < NAMED_MISFITS && by_symbols(counter))
        reject_line(input, "'%s' %s", EXCERPT(entry->text.text, entry->text.size), why);
    return !why || !by_symbols(counter);
}

static void count_entry(struct input *input, const struct entry *entry)
{
    struct counter *counter = input->context;
    struct big_record *record = entry->record;
    struct record made_plain;
    const struct record *plain = entry->plain;
    if (reject_if_cut_short(input, entry) ||
        (counter->bound.capped && (plain ? plain->n >= counter->bound.capped
                                         : natural_compare_mpz(&counter->bound, record->n) <= 0)))
        return;
    const char *error = plain ? NULL : settle_record(counter, record);
    if (error) {
        reject_line(input, "'%s' %s", EXCERPT(entry->text.text, entry->text.size), error);
        return;
    }
    if (!plain && big_record_to_plain(record, &made_plain))
        plain = &made_plain;
    size_t count = plain ? plain->count : record->count;
    if (count < counter->least_factors || count > counter->most_factors || !admit(input, entry))
        return;
    if (counter->verifies)
        verify_record(&counter->verifying, plain);
    else if (plain)
        keep_plain(counter, plain);
    else
        keep_huge(counter, record);
}

static void note_repeat(struct counter *counter, const char *n)
{
    if (counter->repeats++ < NAMED_REPEATS)
        reject("%s is repeated; it is counted once", n);
}

/* The prime at that place, or UINT32_MAX if it is larger. */
static uint32_t prime_at(struct any_record record, size_t place)
{
    if (record.plain)
        return (uint32_t)MIN_OF(record.plain->primes[place], UINT32_MAX);
    mpz_srcptr p = record.big->factors[place];
    return mpz_fits_uint_p(p) ? (uint32_t)mpz_get_ui(p) : UINT32_MAX;
}

static bool tally_symbols(struct counter *counter, struct any_record record, size_t count)
{
    if (!ARRAY_RESERVE(counter->pattern, counter->pattern_capacity, count + 1))
        return false;
    for (size_t i = 0; i < count; i++) {
        uint32_t p = prime_at(record, i);
        int32_t sign = p < UINT32_MAX ? sign_lookup(&counter->symbols, p)
                       : record.plain ? family_sign(counter->family, record.plain->primes[i])
                                      : family_sign_mpz(counter->family, record.big->factors[i]);
        counter->pattern[i] = sign > 0 ? '+' : '-';
    }
    counter->pattern[count] = '\0';
    return tally_add_pattern(&counter->tally, counter->pattern);
}

/* Counts an n with so many digits, in the column of each value that it has. */
static void tally_record(struct counter *counter, struct any_record record, uint32_t digits)
{
    struct tally *tally = &counter->tally;
    size_t count = record.plain ? record.plain->count : record.big->count, values = 0;
    if (!ARRAY_RESERVE(counter->values, counter->value_capacity, count))
        die_of_memory();
    if (tally->key == BY_FACTORS)
        counter->values[values++] = (uint32_t)count;
    if (tally->key == BY_RESIDUE)
        counter->values[values++] =
            (uint32_t)(record.plain ? record.plain->n % tally->limit
                                    : mpz_fdiv_ui(record.big->n, tally->limit));
    size_t primes = tally->key == BY_DIVISOR ? count : tally->key == BY_LEAST_PRIME;
    for (size_t i = 0; i < primes && prime_at(record, i) <= tally->limit; i++)
        if (!i || prime_at(record, i) != prime_at(record, i - 1))
            counter->values[values++] = prime_at(record, i);
    if (!(by_symbols(counter) ? tally_symbols(counter, record, count)
                              : tally_add(tally, digits, counter->values, values)))
        die_of_memory();
}

static void tally_plain(struct counter *counter, const struct record *record)
{
    if (record->n == counter->last) {
        note_repeat(counter, DECIMAL(record->n));
        return;
    }
    counter->last = record->n;
    coverage_add(&counter->coverage, record);
    for (; counter->power && record->n >= counter->power; counter->digits++)
        if (__builtin_mul_overflow(counter->power, counter->tally.base, &counter->power))
            counter->power = 0;
    tally_record(counter, (struct any_record){.plain = record}, counter->digits);
}

static int compare_huge(const void *left, const void *right)
{
    return mpz_cmp(((const struct big_record *)left)->n, ((const struct big_record *)right)->n);
}

static void tally_huge(struct counter *counter, size_t index)
{
    const struct big_record *record = &counter->huge[index];
    char *n = mpz_get_str(NULL, 10, record->n);
    if (index && compare_huge(record, record - 1) == 0)
        note_repeat(counter, n);
    else
        tally_record(
            counter, (struct any_record){.big = record},
            (uint32_t)(counter->tally.base == 2 ? mpz_sizeinbase(record->n, 2) : strlen(n)));
    free(n);
}

static void tally_all(struct counter *counter)
{
    struct failure failure;
    spool_batch(counter);
    batch_free(&counter->batch);
    enum merge_step step;
    for (struct record record;
         (step = sorter_next(&counter->sorter, &record, &failure)) == MERGE_RECORD;)
        tally_plain(counter, &record);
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
    if (by_symbols(counter) || counter->any_family || anything_rejected())
        return;
    if (coverage_starts_late(coverage))
        note("the list looks like a window from %s up; the rows count nothing below that",
             DECIMAL(*coverage->first));
    if (*coverage->hole)
        note("the list has a gap from %s to %s, far wider than those before it; is a part missing?",
             DECIMAL(coverage->hole[0]), DECIMAL(coverage->hole[1]));
    double end = counter->bound.capped ? (double)counter->bound.capped
                                       : MAX_OF(pow(counter->tally.base, counter->digits), 1000);
    if (!counter->huge_count && coverage_lacks_large(coverage, end))
        note("every preproduct in the list is small, as from alpsp-complete; if the whole table is "
             "meant, add the output of alpsp-large");
    if (coverage_lacks_small(coverage, end))
        note("every preproduct in the list is large, as from alpsp-large; if the whole table is "
             "meant, add the output of alpsp-complete");
    if (counter->huge_count || !coverage_ends_early(coverage, end))
        return;
    if (counter->bound.capped)
        note("the list ends at %s, well short of -B; the rows past that count only what it holds",
             DECIMAL(counter->last));
    else
        note("the list ends at %s, well short of the last row, %" PRIu32 "^%" PRIu32
             "; give its bound with -B",
             DECIMAL(counter->last), counter->tally.base, counter->digits);
}

static void print_counts(const struct counter *counter, enum sheet_format format)
{
    struct sheet sheet = {.subject =
                              counter->any_family || (counter->misfits && !by_symbols(counter))
                                  ? "Listed numbers"
                                  : FAMILY_TITLE(counter->family)};
    char *text = tally_to_sheet(&counter->tally, &counter->bound, &sheet)
                     ? format_sheet(&sheet, format)
                     : NULL;
    if (!text)
        die_of_memory();
    output_text(text);
    output_flush();
    free(text);
    sheet_free(&sheet);
    if (counter->misfits)
        (by_symbols(counter) ? reject : note)(
            "%" PRIu64 " records do not fit %s, and %s; give theirs with -d or --family",
            counter->misfits, FAMILY_NAME(counter->family),
            by_symbols(counter) ? "are not counted" : "so the plot names no family");
    note_partial_list(counter);
}

static struct tally start_tally(const struct options *options)
{
    struct tally tally = {.key = options->choice[KEY_BY],
                          .limit = options->by_limit ?: USUAL_LAST_PRIME,
                          .least_prime = options->query->family == CHOICE_ANY ? 2 : 3,
                          .base = options->choice[KEY_POWERS] ? 2 : 10};
    if (tally.key == BY_RESIDUE && !options->by_limit)
        die("--by=residue needs its modulus, as in --by=residue:12");
    if (tally.key <= BY_SYMBOLS && options->by_limit)
        die("--by: only least-prime, divisor and residue take a number");
    if (tally.key != BY_RESIDUE && tally.limit < tally.least_prime)
        die("--by: the columns start at the prime %" PRIu32 ", so they cannot end at %" PRIu32,
            tally.least_prime, tally.limit);
    if (options->query->family == CHOICE_ANY &&
        (tally.key == BY_SYMBOLS || options->given[KEY_VERIFY] ||
         options->query->given[SETTING_DISCRIMINANT]))
        die("--family=any has no discriminant, no symbols and no installed table; leave out -d, "
            "--by=symbols and --verify");
    if (tally.key == BY_SYMBOLS && options->given[KEY_POWERS])
        die("--by=symbols has no rows at powers; leave out --powers-of");
    return tally;
}

static void run(const struct options *options)
{
    static struct counter counter = {.power = 1};
    struct input input = {
        .wanted = "records", .show_progress = true, .take = count_entry, .context = &counter};
    counter.family = options->query->job.params.family;
    counter.bound = options->query->job.params.bound;
    counter.tally = start_tally(options);
    counter.any_family = options->query->family == CHOICE_ANY;
    counter.checks_family = !counter.any_family &&
                            (by_symbols(&counter) || options->choice[KEY_FORMAT] == FORMAT_GNUPLOT);
    sign_table_init(&counter.symbols, counter.family);
    counter.least_factors = options->factors[0];
    counter.most_factors = options->factors[1] ?: UINT64_MAX;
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
    OPTIONS_FAMILY_OF(ALL_FAMILY_CHOICES),
    OPTION_BOUND("ignore n >= B, and end on a row for B"),
    OPTION_IDLE_CROSSOVER,
    OPTION_FACTORS,
    OPTION("format", 0, KEY_FORMAT, "the form of the table", "table|tsv|csv|json|latex|gnuplot"),
    OPTION("by", 0, KEY_BY, "the columns: k (default), divisor:31, residue:12, ...", TALLY_KEYS),
    OPTION("powers-of", 0, KEY_POWERS, "the rows (default 10)", "10|2"),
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
        .summary = "Count records below each power of ten, by number of primes or otherwise.\nWith "
                   "no FILE, or when FILE "
                   "is -, read standard input.",
        .example = "alpsp-tabulate -B 1e12 | alpsp-count --format=latex",
        .options = option_table,
        .run = run,
        .any_size = true,
    };
    return tool_main(&tool, argc, argv);
}
