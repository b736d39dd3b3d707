/* Preproducts are gathered while input is at hand, and answered together, so that threads and
 * vector lanes are full. Whenever the input pauses, all that was asked is answered and flushed. */
#include "api/preproducts.h"
#include "api/reasons.h"
#include "base/array.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/tool.h"
#include "run/system.h"

#include <inttypes.h>
#include <unistd.h>

#define BATCH_LIMIT (1 << 20)
#define FLUSH_SECONDS 0.1 /* slow answers do not wait for the buffer to fill */

struct session {
    struct completing completing;
    uint128_t *batch;
    size_t count, capacity;
    double cost, cost_done, flushed_at;
    bool show_progress, explain_each; /* explain_each: the preproducts are typed, and so few */
    uint64_t asked, inadmissible, records;
    struct failure first_reason;
    struct big_record record;
};

static void note_inadmissible(struct session *session, const struct completion *completion)
{
    if (session->inadmissible++ && !session->explain_each)
        return;
    explain_inadmissible(&session->first_reason, &completion->preproduct, completion->verdict);
    if (session->explain_each)
        note("%s", session->first_reason.message);
}

static bool print_answer(void *context, const struct completion *completion)
{
    struct session *session = context;
    if (completion->verdict != ADMISSIBLE)
        note_inadmissible(session, completion);
    for (size_t i = 0; i < completion->count; i++) {
        completion_record(&session->record, completion, i);
        output_record((struct any_record){.big = &session->record});
    }
    session->records += completion->count;
    if (completion->count && wall_seconds() > session->flushed_at + FLUSH_SECONDS) {
        output_flush();
        session->flushed_at = wall_seconds();
    }
    return true;
}

static void advance(void *context, double cost)
{
    struct session *session = context;
    if (session->show_progress)
        progress_update(session->cost_done += cost, session->cost);
}

static void answer_batch(struct input *input)
{
    struct session *session = input->context;
    bool shown = session->show_progress && session->count;
    if (shown)
        progress_update(0, session->cost);
    if (!complete_all(&session->completing, session->batch, session->count))
        die_of_memory();
    if (shown)
        progress_update(session->cost, session->cost);
    output_flush();
    session->count = 0;
    session->cost = session->cost_done = 0;
}

static void take_entry(struct input *input, const struct entry *entry)
{
    struct session *session = input->context;
    mpz_ptr value = entry->plain ? session->record.n : entry->record->n;
    if (entry->plain)
        to_mpz_128(value, entry->plain->n);
    const char *error = preproduct_fault(value, session->completing.bound);
    if (error)
        reject_line(input, "'%s' %s", EXCERPT(entry->text.text, entry->text.size), error);
    if (error || reject_if_cut_short(input, entry))
        return;
    session->asked++;
    if (strcmp(input->noun, "argument") == 0 ||
        (session->asked == 1 && !input->file && isatty(STDIN_FILENO)))
        session->explain_each = true;
    uint128_t preproduct = from_mpz_128(value);
    if (!fits_128(value) || preproduct > BOUND_LIMIT)
        return; /* every completion is past the bound */
    if (!ARRAY_RESERVE(session->batch, session->capacity, session->count + 1))
        die_of_memory();
    session->batch[session->count++] = preproduct;
    session->cost += completing_cost(&session->completing, preproduct);
    if (session->count == BATCH_LIMIT)
        answer_batch(input);
}

static void run(const struct options *options)
{
    struct session session = {
        .completing = {.answer = print_answer, .advance = advance, .context = &session},
        .show_progress = options->given[KEY_PROGRESS] || !isatty(STDOUT_FILENO),
    };
    struct input input = {.wanted = "preproducts",
                          .takes_numbers = true,
                          .several = true,
                          .take = take_entry,
                          .idle = answer_batch,
                          .context = &session};
    insist(options->query,
           completing_open(&session.completing, options->query, options->choice[KEY_METHOD]));
    big_record_init(&session.record);
    output_choose(options->choice[KEY_FORMAT]);
    read_input(&input, options);
    answer_batch(&input);
    if (!session.explain_each && session.inadmissible == 1)
        note("%s", session.first_reason.message);
    else if (!session.explain_each && session.inadmissible)
        note("%" PRIu64 " of %" PRIu64 " preproducts are not admissible; the first: %s",
             session.inadmissible, session.asked, session.first_reason.message);
    report_search_stats(options, &session.completing.stats, session.records);
    big_record_clear(&session.record);
    free(session.batch);
    completing_close(&session.completing);
}

static const struct poptOption option_table[] = {
    OPTIONS_FAMILY,
    OPTION_BOUND("only n < B"),
    OPTION_IDLE_CROSSOVER,
    OPTION_FACTORS,
    OPTION("method", 0, KEY_METHOD, "the inner loop (default hybrid)", "hybrid|cd|ddelta"),
    OPTION_FORMAT,
    OPTIONS_INPUT,
    OPTION_THREADS,
    OPTIONS_END,
};

int main(int argc, char **argv)
{
    static const struct tool tool = {
        .name = "alpsp-complete",
        .operands = "[P|FILE...]",
        .summary = "Print every absolute Lucas pseudoprime P*q*r with primes r > q above those of "
                   "P.\nWith no operand, read standard input.",
        .example = "alpsp-complete 46189",
        .options = option_table,
        .run = run,
    };
    return tool_main(&tool, argc, argv);
}
