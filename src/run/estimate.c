/* The plan's range is cut into strata, STRATA_PER_OCTAVE to a doubling. In each, the real search
 * runs on windows of roots until its time is up, and what it met is scaled up to the stratum. Small
 * roots are costly and differ widely, so of each only a part is run, and many roots are seen. */
#include "run/estimate.h"

#include "arith/decimal.h"
#include "arith/prime.h"
#include "run/batch.h"
#include "run/state/journal.h"
#include "run/system.h"
#include "search/descending/descending.h"

#include <math.h>
#include <string.h>

#define STRATA_PER_OCTAVE 2
#define STRATUM_SECONDS 0.05

struct sample {
    uint128_t from;
    struct estimate sum;
};

static bool measure_record(void *context, const struct record *record)
{
    struct sample *sample = context;
    struct batch packed = {0};
    bool good = batch_add(&packed, record);
    sample->sum.state_bytes += (double)packed.size;
    batch_free(&packed);
    if (record->n < sample->from)
        return good;
    sample->sum.records++;
    for (uint32_t i = 0; i <= record->count; i++)
        sample->sum.output_bytes +=
            1 + (double)strlen(DECIMAL(i ? record->primes[i - 1] : record->n));
    return good;
}

static void add_scaled(struct estimate *total, const struct estimate *part, double scale)
{
    total->cpu_seconds += scale * part->cpu_seconds;
    total->records += scale * part->records;
    total->output_bytes += scale * part->output_bytes;
    total->state_bytes += scale * part->state_bytes;
}

/* A root that is run alone, or in part, still pays for a whole group of lanes. That waste grows
 * with the root while the root's true cost falls; from timings at 10^20 and 10^24, they meet here.
 */
static double break_even_root(const struct job *job)
{
    return 3 * pow((double)job->params.bound, 0.275);
}

/* More as the bound grows, but few enough to keep that waste below a tenth, and none empty. */
static uint32_t parts_to_sample(const struct job *job, const struct unit *stratum)
{
    uint32_t bits = bit_length_128(job->params.bound);
    if (stratum->kind != UNIT_ROOTS || bits < 62)
        return 1;
    double children = (double)stratum->low / log((double)stratum->low);
    double most = MIN_OF(children / 2, exp2((bits - 60) / 2.0));
    most = MIN_OF(most, pow(break_even_root(job) / (double)stratum->high, 2) / 10);
    return (uint32_t)MAX_OF(most, 1);
}

/* The windows start in the middle, where the cost of a root is near the stratum's mean, and wrap
 * around at its end. */
static bool sample_stratum(const struct descent *descent, const struct job *job,
                           struct unit stratum, struct estimate *total)
{
    struct sample sample = {.from = job->from};
    struct sink sink = {.emit = measure_record, .context = &sample};
    struct unit window = stratum;
    uint64_t length = stratum.high - stratum.low + 1, passed = 0;
    double gap = log((double)stratum.low), start = thread_cpu_seconds(), covered = 0;
    bool costly = stratum.kind == UNIT_TRIPLES || (double)stratum.low < 0.6 * break_even_root(job);
    uint64_t width = costly ? 1 : (uint64_t)(gap * GROUP_NODES);
    window.parts = parts_to_sample(job, &stratum);
    while (passed < length && sample.sum.cpu_seconds <= STRATUM_SECONDS) {
        uint64_t offset = (length / 2 + passed) % length;
        uint64_t size = MIN_OF(width, length - MAX_OF(offset, passed));
        window.low = stratum.low + offset;
        window.high = window.low + size - 1;
        passed += size;
        if (width == 1 && !is_prime_64(window.low))
            continue;
        window.part = (uint32_t)(window.low / 2 % window.parts);
        descent_run(descent, &window, &sink);
        covered += width == 1 ? gap : (double)size;
        sample.sum.cpu_seconds = thread_cpu_seconds() - start;
        if (window.parts == 1 && sample.sum.cpu_seconds < STRATUM_SECONDS / 2)
            width = width == 1 && sample.sum.cpu_seconds > STRATUM_SECONDS / 64 ? 1 : 2 * width;
    }
    add_scaled(total, &sample.sum, window.parts * (passed < length ? (double)length / covered : 1));
    return !sink.out_of_memory;
}

bool estimate_table(const struct job *job, const struct plan *plan, const struct kernels *kernels,
                    struct estimate *estimate)
{
    struct estimate total = {.state_bytes = (double)plan->count * FRAME_HEADER_SIZE};
    struct descent *descent = descent_new(&job->params, &plan->shape, kernels);
    bool good = descent;
    for (size_t i = 0; good && i < plan->count;) {
        struct unit stratum = plan->units[i];
        double end = (double)stratum.low * exp2(1.0 / STRATA_PER_OCTAVE);
        for (; i < plan->count && plan->units[i].kind == stratum.kind &&
               (double)plan->units[i].low < end;
             i++)
            stratum.high = plan->units[i].high;
        good = sample_stratum(descent, job, stratum, &total);
    }
    descent_free(descent);
    *estimate = (struct estimate){0};
    add_scaled(estimate, &total, 1.0 / job->shard.count);
    return good;
}
