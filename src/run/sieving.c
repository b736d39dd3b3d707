#include "run/sieving.h"

#include "run/workers.h"

#include <stdlib.h>

struct segment {
    uint64_t end;
    size_t count;
    uint64_t found[PREPRODUCT_SEGMENT / 2];
};

static void *work(void *context, size_t task)
{
    const struct sieving *sieving = context;
    struct segment *segment = malloc(sizeof *segment);
    if (!segment)
        return NULL;
    uint64_t low = sieving->low + task * PREPRODUCT_SEGMENT;
    segment->end = MIN_OF(low + PREPRODUCT_SEGMENT, sieving->high);
    if (preproducts_segment(&sieving->params, low, segment->end, segment->found, &segment->count))
        return segment;
    free(segment);
    return NULL;
}

static bool deliver(void *context, size_t task, void *result)
{
    const struct sieving *sieving = context;
    struct segment *segment = result;
    (void)task;
    if (!segment)
        return false;
    sieving->segment(sieving->context, segment->found, segment->count, segment->end);
    return true;
}

bool sieve_all(struct sieving *sieving)
{
    if (sieving->low >= sieving->high)
        return true;
    size_t count = (sieving->high - sieving->low - 1) / PREPRODUCT_SEGMENT + 1;
    return run_tasks(&(struct tasks){count, true, work, deliver, free, sieving}, sieving->threads);
}
