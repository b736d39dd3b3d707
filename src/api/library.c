/* The public functions of alpsp.h. */
#include "api/preproducts.h"
#include "api/records.h"
#include "api/settings.h"
#include "api/tabulating.h"
#include "api/words.h"
#include "base/array.h"
#include "base/number.h"
#include "base/typeset.h"

const char *alpsp_version(void)
{
    return PACKAGE_VERSION;
}

alpsp *alpsp_new(void)
{
    alpsp *query = malloc(sizeof *query);
    if (query)
        query_init(query);
    return query;
}

void alpsp_free(alpsp *query)
{
    if (query)
        free(query->records);
    free(query);
}

const char *alpsp_records(const alpsp *query)
{
    return query && query->records_size ? query->records : "";
}

const char *alpsp_message(const alpsp *query)
{
    return query ? query->failure.message : "the query is NULL";
}

/* Forgets the outcome of the last call. Its text stays as it is, since it may be an argument. */
static bool begin(alpsp *query, bool needs_family)
{
    if (!query)
        return false;
    *query->failure.message = '\0';
    query->records_size = 0;
    return !needs_family || settle_family(query);
}

int alpsp_set(alpsp *query, const char *name, const char *value)
{
    if (!begin(query, false))
        return -1;
    enum setting setting = setting_named(name ? name : "");
    if (setting == SETTINGS)
        fail(&query->failure, "there is no setting '%s'", name ? EXCERPT(name, strlen(name)) : "");
    return setting < SETTINGS && query_set(query, setting, value && *value ? value : NULL) ? 0 : -1;
}

/* Records on their way to a visitor, or to query->records. */
struct delivery {
    alpsp *query;
    alpsp_visitor visitor;
    void *context;
    int64_t count;
    bool stopped, out_of_memory;
    struct big_record record;
};

static bool deliver(struct delivery *delivery)
{
    alpsp *query = delivery->query;
    const struct big_record *record = &delivery->record;
    size_t start = query->records_size,
           room = 2 * mpz_sizeinbase(record->n, 10) + 3 * record->count + 4;
    if (!ARRAY_RESERVE(query->records, query->records_capacity, start + room))
        delivery->out_of_memory = delivery->stopped = true;
    if (delivery->stopped)
        return false;
    char *end = query->records + start;
    for (size_t i = 0; i <= record->count; i++) {
        end += strlen(mpz_get_str(end, 10, i ? record->factors[i - 1] : record->n));
        end = stpcpy(end, i < record->count ? " " : delivery->visitor ? "" : "\n");
    }
    delivery->count++;
    if (delivery->visitor)
        delivery->stopped = delivery->visitor(delivery->context, query->records);
    else
        query->records_size = (size_t)(end - query->records);
    return !delivery->stopped;
}

static int64_t end_delivery(struct delivery *delivery, bool good)
{
    big_record_clear(&delivery->record);
    if (delivery->out_of_memory)
        good = fail_memory(&delivery->query->failure);
    if (!good)
        delivery->query->records_size = 0;
    return good ? delivery->count : -1;
}

static bool deliver_record(void *context, uint64_t index, const struct record *record)
{
    struct delivery *delivery = context;
    (void)index;
    big_record_widen(&delivery->record, record);
    return deliver(delivery);
}

static bool has_bound(alpsp *query)
{
    return query->job.params.bound ||
           fail(&query->failure, "a bound is needed; set \"bound\", such as to \"1e12\"");
}

int64_t alpsp_tabulate(alpsp *query, alpsp_visitor visitor, void *context)
{
    struct delivery delivery = {query, visitor, context, .count = 0};
    if (!begin(query, true) || !has_bound(query))
        return -1;
    big_record_init(&delivery.record);
    return end_delivery(&delivery, tabulate(query, &(struct tabulation){.visit = deliver_record,
                                                                        .context = &delivery}));
}

static bool count_record(void *counts, uint64_t index, const struct record *record)
{
    (void)index;
    ((int64_t *)counts)[record->count]++;
    return true;
}

int64_t alpsp_count(alpsp *query, int64_t *counts, size_t size)
{
    int64_t all[FACTORS_MAX + 1] = {0};
    struct tabulation tabulation = {.visit = count_record, .context = all};
    if (!begin(query, true) || !has_bound(query) || !tabulate(query, &tabulation))
        return -1;
    for (size_t k = 0; counts && k < size; k++)
        counts[k] = k <= FACTORS_MAX ? all[k] : 0;
    return (int64_t)tabulation.visited;
}

static bool read_natural(alpsp *query, mpz_t number, struct span text)
{
    char *plain = malloc(REWRITTEN_SIZE(text.size));
    if (!plain)
        return fail_memory(&query->failure);
    const char *error = parse_natural(number, untypeset(plain, text));
    free(plain);
    return !error || refuse_number(&query->failure, text, error);
}

/* The settings that the search for completions does not read. */
static bool is_selected(const struct job *job, const struct big_record *record)
{
    mpz_srcptr largest = record->factors[record->count - 1];
    mpz_t scratch;
    mpz_init(scratch);
    wide_to_mpz(scratch, job->params.multiple);
    bool selected = mpz_divisible_p(record->n, scratch) &&
                    (!wide_fits(record->n) || wide_from_mpz(record->n) >= job->from) &&
                    mpz_cmp_ui(largest, job->params.largest_low) >= 0 &&
                    (job->params.largest_high >= INT64_MAX ||
                     mpz_cmp_ui(largest, job->params.largest_high) <= 0);
    mpz_clear(scratch);
    return selected;
}

static void deliver_completion(void *context, const struct completion *completion)
{
    struct delivery *delivery = context;
    word_inadmissible(&delivery->query->failure, &completion->preproduct, completion->verdict);
    for (size_t i = 0; i < completion->count && !delivery->stopped; i++) {
        completion_record(&delivery->record, completion, i);
        if (is_selected(&delivery->query->job, &delivery->record))
            deliver(delivery);
    }
}

/* One preproduct is one task; and on one thread the pieces of P = 1 reach the caller's too. */
int64_t alpsp_complete(alpsp *query, const char *preproduct, alpsp_visitor visitor, void *context)
{
    struct delivery delivery = {query, visitor, context, .count = 0};
    struct completing completing = {
        .answer = deliver_completion, .context = &delivery, .stopped = &delivery.stopped};
    struct span text = {preproduct ? preproduct : "", preproduct ? strlen(preproduct) : 0};
    if (!begin(query, true))
        return -1;
    big_record_init(&delivery.record);
    mpz_ptr value = delivery.record.n;
    if (!read_natural(query, value, text))
        return end_delivery(&delivery, false);
    const char *error = preproduct_fault(value, query->job.params.bound);
    if (error)
        return end_delivery(&delivery,
                            fail(&query->failure, "'%s' %s", EXCERPT(text.text, text.size), error));
    uint128_t asked = wide_from_mpz(value);
    if (!wide_fits(value) || asked > BOUND_LIMIT)
        return end_delivery(&delivery, true);
    if (!completing_open(&completing, query, METHOD_HYBRID))
        return end_delivery(&delivery, false);
    completing.threads = 1;
    bool good =
        complete_all(&completing, &asked, 1) || delivery.stopped || fail_memory(&query->failure);
    completing_close(&completing);
    return end_delivery(&delivery, good);
}

/* A number or a record, as on a line of input; but no word is passed over. */
static bool read_record(alpsp *query, struct big_record *record, const char *text)
{
    struct row row = {0};
    struct span line = {text, strlen(text)};
    bool good = row_scan(&row, line) || fail_memory(&query->failure);
    if (good && (!row.count || row.label.size || row.wordy || row.passed.size))
        good = refuse_number(&query->failure, line, "is not a number or a record");
    good = good && parse_record(&row, record, &query->failure);
    row_free(&row);
    return good;
}

int alpsp_check(alpsp *query, const char *number)
{
    struct delivery delivery = {query, NULL, NULL, .count = 0};
    struct verdict verdict;
    if (!begin(query, true))
        return -1;
    big_record_init(&delivery.record);
    if (!read_record(query, &delivery.record, number ? number : ""))
        return (int)end_delivery(&delivery, false);
    mpz_init(verdict.culprit);
    judge(query->job.params.family, &delivery.record, &verdict);
    word_verdict(&query->failure, query->job.params.family, &delivery.record, &verdict);
    mpz_clear(verdict.culprit);
    if (verdict.kind == VERDICT_PSEUDOPRIME)
        deliver(&delivery);
    return (int)end_delivery(&delivery, verdict.kind != VERDICT_UNDECIDED &&
                                            verdict.kind != VERDICT_COMPOSITE_FACTOR);
}
