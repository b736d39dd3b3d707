#include "run/job.h"

#include "arith/modular.h"
#include "run/checksum.h"
#include "run/state/old_formats.h"
#include "search/units/choice.h"

/* The checksum of a plan covers so many odd numbers from the least of its set of primes. */
#define CHECKED_CANDIDATES 8192

static void settle_scope(struct job *job)
{
    struct search_params question = job->params;
    if (job->from_start)
        question.from = natural_of(0);
    if (job->format < 3) {
        job->choices = old_choices(&question, job->format);
        job->chosen = true;
    }
    if (job->chosen)
        job->scope.empty = job->choices.kinds ? NOT_EMPTY : EMPTY_BY_SIZE;
    else
        tighten(&question, &job->scope);
    if (job->chosen)
        old_costs(&job->choices);
    if (job->format < 4)
        old_scope(&question, job->choices.pruned, &job->scope);
}

struct plan *job_plan(struct job *job)
{
    settle_scope(job);
    struct plan *plan = plan_new(&job->scope);
    if (!plan)
        return NULL;
    if (job->chosen) {
        plan_adopt(plan, &job->choices);
    } else if (!job->scope.empty) {
        (job->method == METHOD_ASCENDING ? choose_ascending : choose_cheapest)(plan);
    }
    job->choices = plan->choices;
    if (!stop_reason() && plan_cut(plan))
        return plan;
    plan_free(plan);
    return NULL;
}

/* A folder stores the rules of its set. This catches a change in what those rules mean, or in the
 * products that bound the stems' table. */
static uint64_t set_checksum(const struct prime_set *set)
{
    uint64_t sum = 0;
    for (uint64_t i = 0; i < CHECKED_CANDIDATES; i++)
        sum = checksum(sum, &(int8_t){(int8_t)prime_set_sign(set, (set->rules.least | 1) + 2 * i)},
                       1);
    for (uint32_t count = 1; count <= MOST_FACTORS; count++) {
        uint64_t product = (uint64_t)prime_set_least_product(set, count, BOUND_LIMIT);
        sum = checksum(sum, &(uint64_t){little_endian_64(product)}, sizeof product);
    }
    return sum;
}

uint64_t plan_checksum(const struct plan *plan, uint32_t format)
{
    uint64_t sum =
        format > 3 && plan->count ? set_checksum(&plan->primes) ^ plan_fingerprint(plan) : 0;
    for (size_t i = 0; i < plan->count; i++) {
        const struct packed_unit *unit = &plan->units[i];
        uint64_t fields[] = {little_endian_64(unit->kind), little_endian_64(unit->part),
                             little_endian_64(unit->parts), little_endian_64(unit->low),
                             little_endian_64(unit->high)};
        sum = checksum(sum, fields, sizeof fields);
    }
    return sum;
}

size_t golden_stride(size_t count)
{
    size_t stride = (size_t)((double)count * 0.6180339887) + 1;
    while (count && gcd_64(stride, count) != 1)
        stride++;
    return stride;
}
