#include "run/job.h"

#include "arith/modular.h"
#include "run/checksum.h"
#include "run/state/old_formats.h"
#include "search/units/choice.h"

struct plan *job_plan(struct job *job)
{
    struct plan *plan = plan_new(&job->params);
    if (!plan)
        return NULL;
    if (job->from_start)
        plan->params.from = 0;
    if (job->format < 3)
        job->choices = old_choices(plan, job->format);
    if (job->format < 3 || job->chosen)
        plan_adopt(plan, &job->choices);
    else
        (job->method == METHOD_ASCENDING ? choose_ascending : choose_cheapest)(plan);
    job->choices = plan->choices;
    if (!stop_reason() && plan_cut(plan))
        return plan;
    plan_free(plan);
    return NULL;
}

uint64_t plan_checksum(const struct plan *plan)
{
    uint64_t sum = 0;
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
