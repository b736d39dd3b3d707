/* Entries are gathered while input is at hand, tested on threads, and printed in their order.
 * Whenever the input pauses, all that was read is answered. */
#include "api/settings.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/tool.h"
#include "criterion/probable.h"
#include "run/workers.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#define BATCH_ENTRIES 8192

/* A task is about this many entries of one word; the cost grows as the square of the words. */
#define TASK_COST TRIED_AT_ONCE

struct session {
    const struct options *options;
    struct big_record records[BATCH_ENTRIES];
    enum test_outcome outcomes[BATCH_ENTRIES];
    bool wanted[BATCH_ENTRIES];
    uint32_t fooled[BATCH_ENTRIES];    /* for --explain */
    uint64_t witnesses[BATCH_ENTRIES]; /* for --witness; else 0 */
    size_t count, ready;               /* so many records are initialised */
    size_t starts[BATCH_ENTRIES + 1], tasks, cost;
    uint64_t printed, probable;
};

static bool explains(const struct options *options)
{
    return options->given[KEY_EXPLAIN] || options->given[KEY_WITNESS];
}

static void *test_task(void *context, size_t task)
{
    struct session *session = context;
    struct tester tester;
    tester_init(&tester);
    const struct test_set *set = &session->options->query->tests;
    size_t first = session->starts[task], end = session->starts[task + 1];
    try_tests(&tester, set, session->records + first, end - first, session->outcomes + first);
    bool invert = session->options->given[KEY_INVERT];
    for (size_t i = first; i < end; i++) {
        session->wanted[i] =
            invert ? session->outcomes[i] == OUTCOME_NONE && is_composite(&session->records[i])
                   : session->outcomes[i] == OUTCOME_FOOLS;
        if (!session->wanted[i] || !explains(session->options))
            continue;
        session->fooled[i] =
            tests_passed(&tester, set, &session->records[i], invert ? 0 : set->tests);
        if (session->options->given[KEY_WITNESS])
            session->witnesses[i] = least_witness(session->records[i].n);
    }
    tester_clear(&tester);
    return NULL;
}

static void test_batch(struct session *session)
{
    session->starts[session->tasks] = session->count;
    struct tasks tasks = {.count = session->tasks, .work = test_task, .context = session};
    insist(session->options->query, run_tasks(&tasks, query_threads(session->options->query)));
    for (size_t i = 0; i < session->count; i++) {
        const struct big_record *record = &session->records[i];
        session->probable += session->outcomes[i] == OUTCOME_PROBABLE_PRIME;
        if (!session->wanted[i])
            continue;
        session->printed++;
        if (session->options->choice[KEY_FORMAT] == FORMAT_BFILE)
            output_number(session->printed, ' ');
        if (explains(session->options))
            output_named_record((struct any_record){.big = record}, session->fooled[i],
                                session->witnesses[i]);
        else
            output_record((struct any_record){.big = record});
    }
    session->count = session->tasks = 0;
}

static void answer(struct input *input)
{
    test_batch(input->context);
    output_flush();
}

static void take_entry(struct input *input, const struct entry *entry)
{
    struct session *session = input->context;
    if (reject_if_cut_short(input, entry))
        return;
    if (session->count == session->ready)
        big_record_init(&session->records[session->ready++]);
    struct big_record *record = &session->records[session->count];
    if (entry->plain) {
        big_record_from_plain(record, entry->plain);
    } else {
        struct big_record spare = *record;
        *record = *entry->record;
        *entry->record = spare;
    }
    if (!session->tasks || session->cost >= TASK_COST) {
        session->starts[session->tasks++] = session->count;
        session->cost = 0;
    }
    session->cost += MAX_OF(mpz_size(record->n) * mpz_size(record->n), 1);
    if (++session->count == BATCH_ENTRIES)
        test_batch(session);
}

static void run(const struct options *options)
{
    const struct test_set *set = &options->query->tests;
    uint32_t tried = explains(options) ? UINT32_MAX : set->tests;
    if (!tried)
        die("a test is needed; give --explain, or --test with one or more of %s", TEST_CHOICES);
    if (options->given[KEY_INVERT] && !set->tests)
        die("--invert prints the composites that fail a test; name one with --test");
    insist(options->query, tests_take_settings(options->query, tried));
    output_choose(options->choice[KEY_FORMAT]);
    struct session *session = calloc(1, sizeof *session);
    if (!session)
        die_of_memory();
    session->options = options;
    struct input input = {.wanted = "numbers or records",
                          .show_progress = options->given[KEY_PROGRESS] || !isatty(STDOUT_FILENO),
                          .takes_numbers = true,
                          .take = take_entry,
                          .idle = answer,
                          .context = session};
    read_input(&input, options);
    answer(&input);
    if (session->probable && !options->given[KEY_INVERT])
        note("dropped as probable primes, too large for a proof: %" PRIu64
             "; give a known composite with its factors",
             session->probable);
    report_stats(options, (const struct statistic[]){{"candidates", input.entries + input.faults},
                                                     {"records", session->printed},
                                                     {NULL, 0}});
    while (session->ready)
        big_record_clear(&session->records[--session->ready]);
    free(session);
}

static const struct poptOption option_table[] = {
    OPTIONS_TESTS,
    FLAG("explain", 0, KEY_EXPLAIN, "follow each composite with all the tests that it fools"),
    FLAG("witness", 0, KEY_WITNESS, "the same, and the least prime base that exposes it"),
    OPTION_INVERT,
    OPTION_NUMBERED_FORMAT,
    OPTIONS_INPUT,
    OPTION_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-test",
        .operands = "[N|FILE...]",
        .summary = "Print each composite of the input that passes every named primality test.\n"
                   "With no operand, read standard input. The names are lucas, strong-lucas,\n"
                   "extra-strong-lucas, almost-extra-strong-lucas, lucas-v, fibonacci, frobenius,\n"
                   "fermat, euler, euler-jacobi, strong and bpsw.",
        .example = "alpsp-tabulate -B 1e9 | alpsp-test --test=strong-lucas",
        .options = option_table,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
