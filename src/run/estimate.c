/* The plan is cut into strata: units of one kind, STRATA_PER_OCTAVE to a doubling. In each, the
 * real search runs on real units until its time is up, and what it met is scaled up to the stratum.
 *
 * A long unit is thinned to a slice of itself. A slice has costs that the unit does not, so it is
 * made thicker until it runs long enough to drown them. That needs no model of any filter. */
#include "run/estimate.h"

#include "arith/prime.h"
#include "base/decimal.h"
#include "run/batch.h"
#include "run/state/journal.h"
#include "run/system.h"
#include "search/units/descending.h"

#include <math.h>
#include <string.h>

#define STRATA_PER_OCTAVE 2
#define STRATUM_SECONDS 0.04
#define STEMS_SECONDS 3.0 /* they are all one stratum */
#define SLICE_SECONDS 0.015
#define THINNEST 16384
#define SAMPLED_SLICES 4 /* of the multipliers of a scan, at least */

/* A root that lacks company still pays for a whole group of lanes: this much for each prime. A
 * slice must last WASTE_FACTOR times as long. */
#define GROUP_SECONDS 2e-8
#define WASTE_FACTOR 6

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

struct sampler {
    const struct job *job;
    const struct plan *plan;
    struct descent *descent;
    bool out_of_memory;
};

/* A piece of a unit, and how many like it the unit has. */
struct slice {
    struct unit unit;
    double share, least_seconds;
};

/* Parts make a root branch on its largest prime, so they stand only for a root that would. */
static bool may_split_root(const struct sampler *sampler, const struct unit *unit)
{
    return unit->parts > 1 || (sampler->job->params.least_factors <= 4 &&
                               (double)unit->high < cbrt((double)sampler->plan->shape.size) / 4);
}

/* Cuts the slice to the first `count` items of its unit, which has one in `gap` numbers. */
static void keep_first(struct slice *slice, uint64_t count, double gap)
{
    const struct unit whole = slice->unit;
    double items = MAX_OF((double)(whole.high - whole.low + 1) / gap, 1);
    uint64_t high = whole.low - 1;
    if (count > SCAN_PRIMES || whole.kind == UNIT_LIST)
        high += (uint64_t)((double)count * gap);
    else
        for (uint64_t left = count; left && high < whole.high;)
            left -= is_prime_64(++high);
    if (high < whole.high && items > (double)count) {
        slice->unit.high = high;
        slice->share = items / (double)count;
    }
}

/* The first part has the heaviest children, so a sample that met it would be far too high. */
static void keep_one_part(struct slice *slice, uint32_t parts)
{
    struct unit *unit = &slice->unit;
    if (parts <= 1)
        return;
    unit->part += unit->parts * (1 + (uint32_t)((unit->low / 2 + unit->part) % (parts - 1)));
    unit->parts *= parts;
    slice->share *= parts;
}

static void thin_roots(const struct sampler *sampler, struct slice *slice, double items, double gap,
                       uint32_t thinning)
{
    const struct unit whole = slice->unit;
    double wanted = items / thinning;
    if (items > 4 * GROUP_NODES) {
        keep_first(slice, (uint64_t)MAX_OF(wanted, GROUP_NODES), gap);
        return;
    }
    keep_first(slice, (uint64_t)MAX_OF(wanted, 1), gap);
    if (wanted < GROUP_NODES)
        slice->least_seconds += WASTE_FACTOR * GROUP_SECONDS * (double)whole.low / gap;
    uint32_t parts = (uint32_t)MIN_OF(1 / wanted, (double)whole.low / gap / 2 / whole.parts);
    if (parts <= 1 || !may_split_root(sampler, &whole))
        return;
    if (slice->share > 1)
        slice->unit.low = slice->unit.high;
    if (slice->unit.low == slice->unit.high)
        keep_one_part(slice, parts);
}

static void thin_scan(const struct sampler *sampler, struct slice *slice, double wanted, double gap)
{
    keep_first(slice, (uint64_t)MAX_OF(wanted, SCAN_PRIMES), gap);
    double last = (double)slice->unit.high;
    double root = (double)shape_least_root(&sampler->plan->shape, slice->unit.high);
    double slices = (double)sampler->job->params.bound / root / root / SCAN_MULTIPLIERS;
    double excess = floor(SCAN_PRIMES / wanted);
    uint32_t parts =
        (uint32_t)MAX_OF(MIN_OF(excess, slices / SAMPLED_SLICES / slice->unit.parts), 1);
    /* Shorter ranges save time only while they span several periods of the hits. */
    slice->unit.shortening = (uint32_t)MAX_OF(MIN_OF(excess / parts, root / last / last / 16), 1);
    slice->share *= slice->unit.shortening;
    keep_one_part(slice, parts);
}

static struct slice slice_of(const struct sampler *sampler, struct unit unit, uint32_t thinning)
{
    double gap = unit.kind == UNIT_LIST ? 1 : log((double)unit.low + 2);
    double items = MAX_OF((double)(unit.high - unit.low + 1) / gap, 1);
    struct slice slice = {unit, 1, SLICE_SECONDS};
    if (thinning == 1 || unit.kind == UNIT_SEED)
        return slice;
    if (unit.kind == UNIT_STEMS)
        keep_one_part(&slice, thinning);
    else if (unit.kind == UNIT_ROOTS)
        thin_roots(sampler, &slice, items, gap, thinning);
    else if (unit.kind == UNIT_SCAN)
        thin_scan(sampler, &slice, items / thinning, gap);
    else
        keep_first(&slice, (uint64_t)MAX_OF(items / thinning, 1), gap);
    return slice;
}

static struct estimate run_slice(struct sampler *sampler, const struct slice *slice)
{
    struct sample sample = {.from = sampler->job->from};
    struct sink sink = {.emit = measure_record, .context = &sample};
    double start = thread_cpu_seconds();
    descent_run(sampler->descent, &slice->unit, &sink);
    sample.sum.cpu_seconds = thread_cpu_seconds() - start;
    sampler->out_of_memory |= sink.out_of_memory;
    return sample.sum;
}

/* Halves the thinning until a slice runs long enough on two units, as one may be long by chance.
 * These trials are long by choice, so they are not counted. */
static uint32_t settle_thinning(struct sampler *sampler, const struct unit *units, size_t count)
{
    double tried = INFINITY;
    for (uint32_t thinning = THINNEST; thinning > 1; thinning /= 2) {
        struct slice slice = slice_of(sampler, units[count / 2], thinning);
        struct slice other = slice_of(sampler, units[count / 3], thinning);
        if (slice.share == 1 || slice.share > 0.6 * tried)
            continue;
        tried = slice.share;
        if (run_slice(sampler, &slice).cpu_seconds >= slice.least_seconds &&
            run_slice(sampler, &other).cpu_seconds >= other.least_seconds / 2)
            return thinning;
    }
    return 1;
}

static void sample_stratum(struct sampler *sampler, const struct unit *units, size_t count,
                           struct estimate *total)
{
    struct estimate sum = {0};
    size_t stride = golden_stride(count), done = 0;
    uint32_t thinning = settle_thinning(sampler, units, count);
    double left = units->kind == UNIT_STEMS ? STEMS_SECONDS : STRATUM_SECONDS;
    for (; done < count && left > 0; done++) {
        struct slice slice =
            slice_of(sampler, units[(2 * count / 5 + done * stride) % count], thinning);
        struct estimate part = run_slice(sampler, &slice);
        left -= part.cpu_seconds;
        add_scaled(&sum, &part, slice.share);
    }
    add_scaled(total, &sum, (double)count / (double)done);
}

bool estimate_table(const struct job *job, const struct plan *plan, const struct kernels *kernels,
                    struct estimate *estimate)
{
    double start = thread_cpu_seconds();
    struct sampler sampler = {job, plan, descent_new(&job->params, &plan->shape, kernels), false};
    struct estimate total = {.state_bytes = (double)plan->count * FRAME_HEADER_SIZE};
    *estimate = (struct estimate){.cpu_seconds = thread_cpu_seconds() - start};
    for (size_t first = 0, end = 0; sampler.descent && first < plan->count; first = end) {
        const struct unit *units = plan->units;
        double last = (double)units[first].low * exp2(1.0 / STRATA_PER_OCTAVE);
        while (end < plan->count && units[end].kind == units[first].kind &&
               (double)units[end].low <= last)
            end++;
        sample_stratum(&sampler, units + first, end - first, &total);
    }
    add_scaled(estimate, &total, 1.0 / job->shard.count);
    bool good = sampler.descent && !sampler.out_of_memory;
    descent_free(sampler.descent);
    return good;
}
