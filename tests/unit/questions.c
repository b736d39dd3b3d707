#include "questions.h"

#include "base/array.h"

bool keep_record(void *context, const struct record *record)
{
    struct records *records = context;
    CHECK(ARRAY_RESERVE(records->items, records->capacity, records->count + 1));
    records->items[records->count++] = *record;
    return true;
}

static int compare_records(const void *left, const void *right)
{
    uint128_t a = ((const struct record *)left)->n, b = ((const struct record *)right)->n;
    return (a > b) - (a < b);
}

struct plan *plan_for(const struct search_params *question)
{
    struct scope scope;
    tighten(question, &scope);
    CHECK(!scope.empty);
    return plan_new(&scope);
}

struct records run_plan(struct plan *plan)
{
    CHECK(plan_cut(plan) && plan_prepare(plan, kernels));
    return run_units(plan);
}

struct records run_units(struct plan *plan)
{
    struct records found = {0};
    struct sink sink = {.emit = keep_record, .context = &found};
    for (size_t i = 0; i < plan->count; i++)
        plan_run(plan, plan_unit(plan, i), &sink);
    CHECK(!sink.out_of_memory && !stop_reason());
    if (found.count)
        qsort(found.items, found.count, sizeof *found.items, compare_records);
    plan_free(plan);
    return found;
}

/* The classes of those numbers and a few more. The modulus may have a prime of the record. */
static struct classes classes_around(const uint64_t *numbers, uint32_t count,
                                     const struct record *record)
{
    uint64_t modulus = 2 + (uint64_t)random_edgy(random_below(2) ? 4 : 19), p = record->primes[0];
    struct classes classes = {
        .modulus = (uint32_t)(modulus * p <= CLASS_MODULUS_LIMIT && random_below(2) ? modulus * p
                                                                                    : modulus)};
    for (uint32_t i = 0, more = (uint32_t)random_below(3); i < count + more; i++)
        classes_include(&classes,
                        (uint32_t)((i < count ? numbers[i] : random_word()) % classes.modulus));
    return classes;
}

struct search_params question_around(struct search_params params, const struct record *record)
{
    uint64_t n = (uint64_t)record->n, largest = record->primes[record->count - 1];
    if (random_below(2)) {
        uint64_t width = n >> (2 + random_below(20));
        params.from.capped = n - (random_below(2) ? width : 0);
        uint64_t end = n + 1 + (random_below(2) ? width : 0);
        params.bound.capped = MIN_OF(params.bound.capped, end);
    }
    for (uint32_t i = 0, odds = 2 + (uint32_t)random_below(12); i < record->count; i++)
        if (!random_below(odds)) {
            multiple_times(&params.multiple, record->primes[i]);
        }
    if (random_below(2)) {
        params.least_factors = record->count - (record->count > 2 && random_below(2));
        params.most_factors = random_below(2) ? MOST_PRIMES : record->count;
    }
    if (!random_below(3))
        params.largest_low = largest >> random_below(3);
    if (!random_below(3))
        params.largest_high = largest << random_below(3);
    if (!random_below(3))
        params.least_low = record->primes[0] >> random_below(2);
    if (!random_below(4))
        params.least_high = record->primes[0] << random_below(2);
    if (!random_below(3))
        params.prime_classes = classes_around(record->primes, record->count, record);
    if (!random_below(3))
        params.classes = classes_around(&n, 1, record);
    return params;
}

void check_found(const struct search_params *params, const struct records *table,
                 struct records found)
{
    size_t at = 0;
    for (const struct record *record = table->items; record < table->items + table->count; record++)
        if (search_selects(params, record))
            CHECK(at < found.count && found.items[at++].n == record->n);
    CHECK(at && at == found.count);
    free(found.items);
}
