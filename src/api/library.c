/* The public functions of alpsp.h. Each has a body, which call.c runs. */
#include "api/call.h"
#include "api/ceilings.h"
#include "api/constructing.h"
#include "api/preproducts.h"
#include "api/reasons.h"
#include "api/settings.h"
#include "api/tabulating.h"
#include "base/array.h"
#include "base/number.h"
#include "base/typeset.h"
#include "criterion/record_reading.h"
#include "criterion/record_text.h"
#include "run/workers.h"

/* A longer number is judged on a worker thread, as GMP then takes much of the stack. */
#define SHALLOW_BITS 512

const char *alpsp_version(void)
{
    return PACKAGE_VERSION;
}

static void keep_progress(void *query, double done, double total)
{
    ((alpsp *)query)->share_done = total > 0 ? MIN_OF(done / total, 1) : 1;
}

alpsp *alpsp_new(void)
{
    alpsp *query = malloc(sizeof *query);
    if (query) {
        query_init(query);
        query->progress = keep_progress;
    }
    return query;
}

static void close_open_table(alpsp *query)
{
    table_close(query->open_table);
    query->open_table = NULL;
}

void alpsp_free(alpsp *query)
{
    if (!query)
        return;
    close_open_table(query);
    query_free(query);
    free(query);
}

void alpsp_watch(alpsp *query, alpsp_watcher watcher, void *context)
{
    if (query) {
        query->watcher = watcher;
        query->watcher_context = context;
    }
}

const char *alpsp_records(const alpsp *query)
{
    return query && query->records_size ? query->records : "";
}

const char *alpsp_message(const alpsp *query)
{
    return query ? query->failure.message : "the query is NULL";
}

_Static_assert(FAILED_VALUE == ALPSP_ERROR_VALUE && FAILED_CHECK == ALPSP_ERROR_FAULT, "one order");

int alpsp_error(const alpsp *query)
{
    return query ? query->error : ALPSP_ERROR_VALUE;
}

static int64_t set_body(struct call *call)
{
    const char *value = call->text && *call->text ? call->text : NULL;
    enum setting setting = setting_named(call->name ?: "", &call->query->failure);
    return setting < SETTINGS && query_set(call->query, setting, value) ? 0 : -1;
}

int alpsp_set(alpsp *query, const char *name, const char *value)
{
    return (int)call_run(&(struct call){query, set_body, .name = name, .text = value});
}

/* Records on their way to a visitor, or to query->records. */
struct delivery {
    struct call *call;
    int64_t count;
    bool ended, out_of_memory;
    struct big_record record;
};

static void start_delivery(struct delivery *delivery, struct call *call)
{
    *delivery = (struct delivery){.call = call};
    big_record_init(&delivery->record);
}

static void deliver(struct delivery *delivery, struct any_record record)
{
    alpsp *query = delivery->call->query;
    bool kept = !delivery->call->visitor;
    size_t start = query->records_size, room = record_text_room(record);
    if (!ARRAY_RESERVE(query->records, query->records_capacity, start + room + 2)) {
        delivery->out_of_memory = delivery->ended = true;
        return;
    }
    char *line = query->records + start,
         *text = record_text_before(line + room, record, FORMAT_RECORDS);
    size_t size = (size_t)(line + room - text);
    memmove(line, text, size);
    char *end = stpcpy(line + size, kept ? "\n" : "");
    delivery->count++;
    if (kept)
        query->records_size = (size_t)(end - query->records);
    else
        delivery->ended = !call_visitor(delivery->call, query->records);
}

static int64_t end_delivery(struct delivery *delivery, bool good)
{
    big_record_clear(&delivery->record);
    if (delivery->out_of_memory)
        good = fail_memory(&delivery->call->query->failure);
    return good ? delivery->count : -1;
}

static bool asks_for_table(alpsp *query)
{
    return settle_question(query) &&
           (!needs_bound(query) ||
            fail(&query->failure, "a bound is needed; set \"bound\", such as to \"1e12\""));
}

/* Delivers at most so many more records of the table. A part of it does not wait for more. */
static int64_t deliver_table(struct call *call, struct table *table, size_t most)
{
    struct delivery delivery;
    struct record record;
    enum table_step step = TABLE_RECORD;
    start_delivery(&delivery, call);
    while ((size_t)delivery.count < most && !delivery.ended &&
           (step = table_next(table, &record)) < TABLE_END) {
        if (step == TABLE_PAUSE) {
            delivery.ended = most < SIZE_MAX && delivery.count;
            continue;
        }
        deliver(&delivery, (struct any_record){.plain = &record});
    }
    return end_delivery(&delivery, step != TABLE_FAILED);
}

static int64_t tabulate_body(struct call *call)
{
    struct table *table = asks_for_table(call->query) ? table_open(call->query, NULL) : NULL;
    int64_t count = table ? deliver_table(call, table, SIZE_MAX) : -1;
    table_close(table);
    return count;
}

int64_t alpsp_tabulate(alpsp *query, alpsp_visitor visitor, void *context)
{
    return call_run(&(struct call){query, tabulate_body, .visitor = visitor, .context = context});
}

static int64_t open_body(struct call *call)
{
    alpsp *query = call->query;
    close_open_table(query);
    query->open_table = asks_for_table(query) ? table_open(query, NULL) : NULL;
    return query->open_table ? 0 : -1;
}

int alpsp_open(alpsp *query)
{
    return (int)call_run(&(struct call){.query = query, .body = open_body});
}

static int64_t read_body(struct call *call)
{
    if (call->query->open_table)
        return deliver_table(call, call->query->open_table, MAX_OF(call->size, 1));
    fail(&call->query->failure, "no table is open; call alpsp_open first");
    return -1;
}

/* A read that fails loses its records, so no later one may go on from there. */
int64_t alpsp_read(alpsp *query, size_t most)
{
    int64_t count = call_run(&(struct call){query, read_body, .size = most});
    if (query && count < 0)
        close_open_table(query);
    return count;
}

static int64_t count_body(struct call *call)
{
    uint64_t all[MOST_PRIMES + 1];
    int64_t total = 0, *counts = call->context;
    if (!asks_for_table(call->query) || !table_count(call->query, NULL, all))
        return -1;
    for (size_t k = 0; k <= MOST_PRIMES; k++)
        total += (int64_t)all[k];
    for (size_t k = 0; counts && k < call->size; k++)
        counts[k] = k <= MOST_PRIMES ? (int64_t)all[k] : 0;
    return total;
}

int64_t alpsp_count(alpsp *query, int64_t *counts, size_t size)
{
    return call_run(&(struct call){query, count_body, .context = counts, .size = size});
}

static bool read_preproduct(alpsp *query, mpz_t number, const char *given)
{
    struct span text = {given, strlen(given)};
    char *plain = malloc(REWRITTEN_SIZE(text.size));
    if (!plain)
        return fail_memory(&query->failure);
    const char *error = parse_natural(number, untypeset(plain, text))
                            ?: preproduct_fault(number, query->job.params.bound.capped);
    free(plain);
    return !error || refuse_number(&query->failure, text, error);
}

static bool selects_completion(const struct search_params *params,
                               const struct completion *completion, size_t index)
{
    const struct factors *known = &completion->preproduct.factors;
    struct last_primes last = completion->found[index];
    struct record record;
    record_set(&record, known->count, known->primes);
    record.primes[record.count] = last.q;
    record.count += 2;
    record.n = capped_product(record.n * last.q, last.r);
    return search_selects_with(params, &record, last.r);
}

struct completed {
    struct delivery delivery;
    double cost, cost_done;
};

static bool deliver_completion(void *context, const struct completion *completion)
{
    struct delivery *delivery = &((struct completed *)context)->delivery;
    alpsp *query = delivery->call->query;
    explain_inadmissible(&query->failure, &completion->preproduct, completion->verdict);
    for (size_t i = 0; i < completion->count && !delivery->ended; i++) {
        completion_record(&delivery->record, completion, i);
        if (selects_completion(&query->job.params, completion, i))
            deliver(delivery, (struct any_record){.big = &delivery->record});
        delivery->ended |= (uint64_t)delivery->count == query->first;
    }
    return !delivery->ended;
}

static void advance_completion(void *context, double cost)
{
    struct completed *completed = context;
    keep_progress(completed->delivery.call->query, completed->cost_done += cost, completed->cost);
}

static int64_t complete_body(struct call *call)
{
    alpsp *query = call->query;
    struct completed completed = {.cost = 0};
    struct delivery *delivery = &completed.delivery;
    struct completing completing = {
        .answer = deliver_completion, .advance = advance_completion, .context = &completed};
    start_delivery(delivery, call);
    mpz_ptr value = delivery->record.n;
    if (!settle_family(query) || !settle_tests(query) ||
        !within_two_words(&query->job.params, &query->failure) ||
        !read_preproduct(query, value, call->text ?: ""))
        return end_delivery(delivery, false);
    uint128_t asked = from_mpz_128(value);
    if (!fits_128(value) || asked > BOUND_LIMIT)
        return end_delivery(delivery, true);
    if (!completing_open(&completing, query, METHOD_HYBRID))
        return end_delivery(delivery, false);
    completed.cost = completing_cost(&completing, asked);
    bool good =
        complete_all(&completing, &asked, 1) || delivery->ended || fail_memory(&query->failure);
    completing_close(&completing);
    return end_delivery(delivery, good);
}

int64_t alpsp_complete(alpsp *query, const char *preproduct, alpsp_visitor visitor, void *context)
{
    return call_run(&(struct call){query, complete_body, .text = preproduct, .visitor = visitor,
                                   .context = context});
}

static bool deliver_constructed(void *context, const struct big_record *record)
{
    struct delivery *delivery = context;
    deliver(delivery, (struct any_record){.big = record});
    return !delivery->ended;
}

static int64_t construct_body(struct call *call)
{
    struct delivery delivery;
    uint32_t tests = 0;
    start_delivery(&delivery, call);
    bool good = (!call->name || !*call->name ||
                 read_tests(value_of("test", call->name, &call->query->failure), &tests)) &&
                construct(call->query, tests, deliver_constructed, &delivery);
    return end_delivery(&delivery, good);
}

int64_t alpsp_construct(alpsp *query, const char *tests, alpsp_visitor visitor, void *context)
{
    return call_run(&(struct call){query, construct_body, .name = tests, .visitor = visitor,
                                   .context = context});
}

/* A number or a record, as on a line of input; but no word is passed over. */
static bool read_record(struct call *call, struct big_record *record)
{
    struct failure *failure = &call->query->failure;
    struct row row = {0};
    struct span line = {call->text ?: "", call->text ? strlen(call->text) : 0};
    bool good = row_scan(&row, line) || fail_memory(failure);
    if (good && (!row.count || row.label.size || row.wordy || row.passed.size))
        good = refuse_number(failure, line, "is not a number or a record");
    good = good && parse_record(&row, record, failure);
    row_free(&row);
    return good;
}

/* A question about one number. */
struct inquiry {
    struct delivery delivery;
    struct verdict verdict;
    struct test_set tests;
    enum test_outcome outcome;
};

static bool inquire(struct inquiry *inquiry, void *(*work)(void *inquiry, size_t task))
{
    if (mpz_sizeinbase(inquiry->delivery.record.n, 2) > SHALLOW_BITS)
        return run_tasks(&(struct tasks){.count = 1, .work = work, .context = inquiry}, 1);
    work(inquiry, 0);
    return true;
}

static void *judge_task(void *context, size_t task)
{
    struct inquiry *inquiry = context;
    struct big_record *record = &inquiry->delivery.record;
    alpsp *query = inquiry->delivery.call->query;
    (void)task;
    judge(query->job.params.family, record, &inquiry->verdict);
    explain_verdict(&query->failure, query->job.params.family, record, &inquiry->verdict);
    if (inquiry->verdict.kind == VERDICT_PSEUDOPRIME)
        deliver(&inquiry->delivery, (struct any_record){.big = record});
    return NULL;
}

static int64_t check_body(struct call *call)
{
    struct inquiry inquiry;
    start_delivery(&inquiry.delivery, call);
    mpz_init(inquiry.verdict.culprit);
    bool good = settle_family(call->query) && read_record(call, &inquiry.delivery.record) &&
                inquire(&inquiry, judge_task) && inquiry.verdict.kind != VERDICT_UNDECIDED &&
                inquiry.verdict.kind != VERDICT_COMPOSITE_FACTOR;
    mpz_clear(inquiry.verdict.culprit);
    return end_delivery(&inquiry.delivery, good);
}

int alpsp_check(alpsp *query, const char *number)
{
    return (int)call_run(&(struct call){query, check_body, .text = number});
}

static void *test_task(void *context, size_t task)
{
    struct inquiry *inquiry = context;
    struct tester tester;
    (void)task;
    tester_init(&tester);
    try_tests(&tester, &inquiry->tests, &inquiry->delivery.record, 1, &inquiry->outcome);
    tester_clear(&tester);
    return NULL;
}

static int64_t fools_body(struct call *call)
{
    alpsp *query = call->query;
    struct inquiry inquiry = {.tests = query->tests};
    inquiry.tests.tests = 0;
    start_delivery(&inquiry.delivery, call);
    bool good =
        read_tests(value_of("test", call->name ?: "", &query->failure), &inquiry.tests.tests) &&
        read_record(call, &inquiry.delivery.record) && inquire(&inquiry, test_task);
    if (good && inquiry.outcome == OUTCOME_PROBABLE_PRIME)
        fail(&query->failure, "%s passes, but is a probable prime",
             SHOWN(inquiry.delivery.record.n));
    inquiry.delivery.count = good && inquiry.outcome == OUTCOME_FOOLS;
    return end_delivery(&inquiry.delivery, good);
}

int alpsp_fools(alpsp *query, const char *number, const char *tests)
{
    return (int)call_run(&(struct call){query, fools_body, .name = tests, .text = number});
}
