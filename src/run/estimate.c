/* The plan is cut into strata: units of one kind, STRATA_PER_OCTAVE to a doubling. In each, the
 * real search runs on real units until its time is up, and what it met is scaled up to the stratum.
 *
 * A long unit is thinned to a slice of itself. A slice has costs that the unit does not, so it is
 * made thicker until it runs long enough to drown them. That needs no model of any filter. */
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
#define STRATUM_SECONDS 0.04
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

static struct slice slice_of(const struct sampler *sampler, struct unit unit, uint32_t thinning)
{
    double length = (double)(unit.high - unit.low + 1),
           gap = unit.kind == UNIT_LIST ? 1 : log((double)unit.low + 2);
    double items = MAX_OF(length / gap, 1), wanted = items / thinning;
    bool grouped = unit.kind == UNIT_ROOTS && items > 4 * GROUP_NODES;
    double fewest = unit.kind == UNIT_SCAN ? SCAN_PRIMES : grouped ? GROUP_NODES : 1;
    struct slice slice = {unit, 1, SLICE_SECONDS};
    if (thinning == 1 || unit.kind == UNIT_SEED)
        return slice;
    uint64_t count = (uint64_t)MAX_OF(wanted, fewest);
    if (count > SCAN_PRIMES || unit.kind == UNIT_LIST) {
        slice.unit.high = unit.low + (uint64_t)((double)count * gap) - 1;
    } else {
        slice.unit.high = unit.low - 1;
        for (uint64_t left = count; left && slice.unit.high < unit.high;)
            left -= is_prime_64(++slice.unit.high);
    }
    if (slice.unit.high < unit.high && items > (double)count)
        slice.share = items / (double)count;
    else
        slice.unit.high = unit.high;
    if (unit.kind == UNIT_ROOTS && count < GROUP_NODES)
        slice.least_seconds += WASTE_FACTOR * GROUP_SECONDS * (double)unit.low / gap;
    uint32_t parts = (uint32_t)(fewest / wanted);
    if (unit.kind == UNIT_ROOTS) {
        parts = !grouped && may_split_root(sampler, &unit)
                    ? (uint32_t)MIN_OF(parts, (double)unit.low / gap / 2 / unit.parts)
                    : 1;
        if (parts > 1 && slice.share > 1)
            slice.unit.low = slice.unit.high;
        else if (unit.low < unit.high)
            parts = 1;
    }
    if (unit.kind == UNIT_SCAN) {
        double root = (double)shape_least_root(&sampler->plan->shape, slice.unit.high);
        double slices = (double)sampler->job->params.bound / root / root / SCAN_MULTIPLIERS;
        /* Shorter ranges save time only while they span several periods of the hits. */
        double periods = root / ((double)slice.unit.high * (double)slice.unit.high);
        uint32_t wanted_parts = parts;
        parts = (uint32_t)MAX_OF(MIN_OF(parts, slices / SAMPLED_SLICES / unit.parts), 1);
        slice.unit.shortening =
            (uint32_t)MAX_OF(MIN_OF((double)wanted_parts / parts, periods / 16), 1);
        slice.share *= slice.unit.shortening;
    }
    if (parts > 1 && (unit.kind == UNIT_ROOTS || unit.kind == UNIT_SCAN)) {
        /* The first part has the heaviest children, so a sample that met it would be far too high.
         */
        slice.unit.part += unit.parts * (1 + (uint32_t)((unit.low / 2 + unit.part) % (parts - 1)));
        slice.unit.parts *= parts;
        slice.share *= parts;
    }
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
    for (double seconds = 0; done < count && seconds < STRATUM_SECONDS; done++) {
        struct slice slice =
            slice_of(sampler, units[(2 * count / 5 + done * stride) % count], thinning);
        struct estimate part = run_slice(sampler, &slice);
        seconds += part.cpu_seconds;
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
