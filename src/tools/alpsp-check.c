#include "api/reasons.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/tool.h"
#include "criterion/probable.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

struct checker {
    struct family family;
    bool explain, filter, invert;
    mpz_t bound;
    struct big_record *record, widened;
    struct verdict verdict;
    uint64_t printed, primality;
};

/* Such as " has (5|p) = -1"; nothing for a family without a discriminant. */
#define SYMBOL(family, name, m) symbol_clause((char[48]){0}, family, name, m)

static const char *symbol_clause(char *buffer, struct family family, char name, const mpz_t m)
{
    if (has_symbols(family))
        snprintf(buffer, 48, " has (%" PRId64 "|%c) = %+d", family.discriminant, name,
                 family_sign_mpz(family, m));
    return buffer;
}

static void explain(const struct checker *checker)
{
    const struct big_record *record = checker->record;
    enum verdict_kind kind = checker->verdict.kind;
    struct family family = checker->family;
    if (kind != VERDICT_PSEUDOPRIME && kind != VERDICT_SQUARE && kind != VERDICT_CRITERION &&
        kind != VERDICT_LUCAS)
        return;
    const char *side = order_text(family, record->n);
    inform("n = %s%s", SHOWN(record->n), SYMBOL(family, 'n', record->n));
    for (size_t i = 0; i < record->count; i++) {
        mpz_srcptr p = record->factors[i];
        if (i && mpz_cmp(p, record->factors[i - 1]) == 0)
            continue;
        inform("  p = %s%s, and p %s %s n %s", SHOWN(p), SYMBOL(family, 'p', p),
               order_text(family, p),
               prime_condition(family, record->n, p) ? "divides" : "does not divide", side);
    }
    struct lucas_pair witness;
    bool fails = kind != VERDICT_PSEUDOPRIME;
    uint64_t base =
        fails && same_family(family, CARMICHAEL_FAMILY) ? find_fermat_witness(record->n) : 0;
    if (base)
        inform("  the Fermat base %" PRIu64 " exposes it: %" PRIu64 "^(n - 1) is not 1 modulo n",
               base, base);
    if (fails && has_symbols(family) && find_witness(family, record->n, &witness))
        inform("  the Lucas sequence (A,B) = (%" PRId64 ",%" PRId64
               ") exposes it: n does not divide U(n %s)",
               witness.a, witness.b, side);
}

/* A faulty record, or a number that stays undecided, is reported even by --filter. */
static bool merely_fails(const struct checker *checker)
{
    return checker->verdict.kind != VERDICT_COMPOSITE_FACTOR &&
           checker->verdict.kind != VERDICT_UNDECIDED;
}

/* With --invert a composite goes out as it came in, since not all primes of a bare one need have
 * been found. */
static void report_failure(struct input *input, bool bare)
{
    struct checker *checker = input->context;
    struct big_record given = *checker->record;
    struct failure reason;
    if (!checker->filter || !merely_fails(checker)) {
        explain_verdict(&reason, checker->family, checker->record, &checker->verdict);
        reject_line(input, "%s", reason.message);
    } else if (checker->invert && is_composite(checker->record)) {
        given.count = bare ? 0 : given.count;
        checker->printed++;
        output_record((struct any_record){.big = &given});
    }
}

static void check_entry(struct input *input, const struct entry *entry)
{
    struct checker *checker = input->context;
    struct big_record *record = checker->record = entry->plain ? &checker->widened : entry->record;
    if (entry->plain)
        big_record_from_plain(record, entry->plain);
    if (mpz_sgn(checker->bound) && mpz_cmp(record->n, checker->bound) >= 0) {
        if (!checker->filter)
            reject_line(input, "%s is not below the bound", SHOWN(record->n));
        return;
    }
    bool bare = !record->count;
    judge(checker->family, record, &checker->verdict);
    checker->primality += record->count;
    struct failure reason;
    if (checker->verdict.kind == VERDICT_PSEUDOPRIME) {
        checker->printed += !checker->invert;
        if (!checker->invert)
            output_record((struct any_record){.big = record});
        if (explain_verdict(&reason, checker->family, record, &checker->verdict))
            inform("%s", reason.message);
    } else if (!reject_if_cut_short(input, entry)) {
        report_failure(input, bare);
    }
    if (checker->explain) {
        output_flush();
        explain(checker);
    }
}

static void flush_answers(struct input *input)
{
    (void)input;
    output_flush();
}

static void run(const struct options *options)
{
    struct checker checker = {.family = options->query->job.params.family,
                              .explain = options->given[KEY_EXPLAIN],
                              .filter = options->given[KEY_FILTER] || options->given[KEY_INVERT],
                              .invert = options->given[KEY_INVERT]};
    struct input input = {.wanted = "numbers or records",
                          .show_progress = options->given[KEY_PROGRESS] || !isatty(STDOUT_FILENO),
                          .takes_numbers = true,
                          .take = check_entry,
                          .idle = flush_answers,
                          .context = &checker};
    mpz_inits(checker.bound, checker.verdict.culprit, NULL);
    natural_to_mpz(checker.bound, &options->query->job.params.bound);
    big_record_init(&checker.widened);
    output_choose(options->choice[KEY_FORMAT]);
    read_input(&input, options);
    report_stats(options, (const struct statistic[]){{"candidates", input.entries + input.faults},
                                                     {"primality tests", checker.primality},
                                                     {"records", checker.printed},
                                                     {NULL, 0}});
    big_record_clear(&checker.widened);
    mpz_clears(checker.bound, checker.verdict.culprit, NULL);
}

static const struct poptOption option_table[] = {
    OPTIONS_FAMILY,
    OPTION_BOUND("also reject n >= B"),
    OPTION_IDLE_CROSSOVER,
    FLAG("explain", 0, KEY_EXPLAIN, "show the condition on each prime, and a witness"),
    FLAG("filter", 0, KEY_FILTER, "be silent about numbers that merely fail"),
    OPTION_INVERT,
    OPTION_FORMAT,
    OPTIONS_INPUT,
    OPTION_IDLE_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-check",
        .operands = "[N|FILE...]",
        .summary = "Decide whether each number or record is an absolute Lucas pseudoprime.\nWith "
                   "no operand, read standard input.",
        .example = "alpsp-check --explain 323 377",
        .options = option_table,
        .run = run,
        .any_size = true,
    };
    return tool_main(&tool, argc, argv);
}
