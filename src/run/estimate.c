/* The records come from samples. The plan is cut into strata: units of one kind, STRATA_PER_OCTAVE
 * to a doubling. In each, the real search runs on a sample that finds every n with the same chance,
 * and that chance is raised until the sample has run long enough.
 *
 * A sample has overheads of its own, so the time comes from elsewhere: from whole units where those
 * are short, and else from the model of costs, at the speed of this machine. */
#include "run/estimate.h"

#include "criterion/record_text.h"
#include "run/batch.h"
#include "run/job.h"
#include "run/state/journal.h"
#include "run/system.h"

#include <math.h>

#define STRATA_PER_OCTAVE 2
#define MODEL_PROBES 4096

/* The samples of all strata together run for so long. */
#define SAMPLE_SECONDS 3.0

/* They get so much more for each power of ten by which the job is longer than that. */
#define SECONDS_PER_DECADE 2.0

/* Units that take less than this on average are timed by running some of them whole. */
#define SHORT_UNIT_SECONDS 0.1

/* That timing takes so long for each kind. */
#define TIMED_SECONDS 1.5

/* Pieces of a search by flips are drawn for DRAW_SECONDS, and on until there are LEAST_DRAWS. The
 * drawing ends in any case after MOST_DRAW_SECONDS or MOST_DRAWS. */
#define DRAW_SECONDS 6.0
#define LEAST_DRAWS 12
#define MOST_DRAW_SECONDS 20.0
#define MOST_DRAWS 100000

/* The strata of a search by orders get so many times the seconds of the samples, up to the second.
 * One of their samples is at most MOST_GROWTH times the last, and the first has the rate NO_LEAVES.
 */
#define TIMED_FACTOR 2.5
#define MOST_TIMED_SECONDS 24.0
#define MOST_GROWTH 32
#define NO_LEAVES 0x1p-100f

/* The table on which the speed of the machine is measured. */
#define GAUGE_BOUND 10000000000000

struct sampler {
    struct plan *plan;
    const struct search_params *wanted; /* or NULL for all */
    struct estimate sum;                /* of the last run */
    bool out_of_memory;
};

static bool measure_record(void *context, const struct record *record)
{
    struct sampler *sampler = context;
    struct batch packed = {0};
    bool good = batch_add(&packed, record);
    sampler->sum.state_bytes += (double)packed.size;
    batch_free(&packed);
    if (sampler->wanted && !search_selects(sampler->wanted, record))
        return good;
    sampler->sum.records++;
    char line[PLAIN_TEXT_ROOM], *end = line + sizeof line;
    const char *text =
        record_text_before(end, (struct any_record){.plain = record}, FORMAT_RECORDS);
    sampler->sum.output_bytes += (double)(end - text + 1);
    return good;
}

void scale_estimate(struct estimate *estimate, double scale)
{
    *estimate = (struct estimate){scale * estimate->cpu_seconds,
                                  scale * estimate->records,
                                  scale * estimate->output_bytes,
                                  scale * estimate->state_bytes,
                                  scale * estimate->units,
                                  estimate->peak_bytes,
                                  estimate->threads};
}

static void add_sizes(struct estimate *total, const struct estimate *part)
{
    total->records += part->records;
    total->output_bytes += part->output_bytes;
    total->state_bytes += part->state_bytes;
}

/* Adds to sampler->sum. */
static void run_unit(struct sampler *sampler, struct unit unit)
{
    struct sink sink = {.emit = measure_record, .context = sampler};
    double start = thread_cpu_seconds();
    plan_run(sampler->plan, unit, &sink);
    sampler->sum.cpu_seconds += thread_cpu_seconds() - start;
    sampler->out_of_memory |= sink.out_of_memory;
}

/* Runs whole units of the `count` from `first`, evenly spread, until the time is up. Returns how
 * many. */
static size_t run_units(struct sampler *sampler, size_t first, size_t count, double seconds)
{
    size_t stride = golden_stride(count), done = 0;
    sampler->sum = (struct estimate){0};
    for (; done < count && sampler->sum.cpu_seconds < seconds; done++)
        run_unit(sampler, plan_unit(sampler->plan, first + (count / 2 + done * stride) % count));
    return done;
}

/* Leaves the sizes of the stratum in sampler->sum. A sample must also outlast the first, thinnest
 * one by some way, as that is nearly all overhead. */
static void sample_stratum(struct sampler *sampler, struct unit whole, double share, double seconds)
{
    for (double overhead = 0;;) {
        struct unit unit = whole;
        double weight = plan_sample(sampler->plan, &unit, share);
        sampler->sum = (struct estimate){0};
        run_unit(sampler, unit);
        double spent = sampler->sum.cpu_seconds;
        overhead = overhead > 0 ? overhead : spent;
        double wanted = seconds / 2 + overhead / 2;
        if (share == 1 || spent > overhead + wanted) {
            scale_estimate(&sampler->sum, weight);
            return;
        }
        double growth = 1.5 * wanted / MAX_OF(spent - overhead, wanted / 8);
        share = MIN_OF(share * MAX_OF(growth, 2), 1);
    }
}

static size_t end_of_stratum(const struct plan *plan, size_t first)
{
    const struct packed_unit *units = plan->units;
    double last = (double)units[first].low * exp2(1.0 / STRATA_PER_OCTAVE);
    size_t end = first;
    while (end < plan->count && units[end].kind == units[first].kind &&
           (double)units[end].low <= last)
        end++;
    return end;
}

static size_t count_strata(const struct plan *plan, size_t first, size_t end)
{
    size_t strata = 0;
    for (size_t at = first; at < end; at = end_of_stratum(plan, at))
        strata++;
    return strata;
}

/* All its units as one. */
static struct unit stratum_at(const struct plan *plan, size_t first)
{
    return (struct unit){plan->units[first].kind,
                         0,
                         1,
                         1,
                         plan->units[first].low,
                         plan->units[end_of_stratum(plan, first) - 1].high};
}

/* Samples the units [first, end), all of one kind, which would take `whole` seconds. */
static void sample_kind(struct sampler *sampler, size_t first, size_t end, double whole,
                        double seconds, struct estimate *total)
{
    const struct plan *plan = sampler->plan;
    double each = seconds / (double)count_strata(plan, first, end);
    for (size_t at = first; at < end; at = end_of_stratum(plan, at)) {
        sample_stratum(sampler, stratum_at(plan, at), MIN_OF(seconds / whole / 256, 1), each);
        add_sizes(total, &sampler->sum);
    }
}

struct piece_run {
    struct sampler *sampler;
    struct unit unit;
    double deadline;
};

static const char out_of_time[] = "out of time";

static const char *watch_clock(void *piece)
{
    return thread_cpu_seconds() > ((struct piece_run *)piece)->deadline ? out_of_time : NULL;
}

static void run_piece(void *piece)
{
    run_unit(((struct piece_run *)piece)->sampler, ((struct piece_run *)piece)->unit);
}

/* Sets sampler->sum. Only a search of many years has a piece that is cut short, and it counts as
 * far as it ran. Returns whether it came to its end. */
static bool run_within(struct sampler *sampler, struct unit unit, double seconds)
{
    struct piece_run piece = {sampler, unit, thread_cpu_seconds() + seconds};
    struct guard guard = {.poll = watch_clock, .context = &piece};
    sampler->sum = (struct estimate){0};
    if (!guard_run(&guard, run_piece, &piece) && guard.reason != out_of_time)
        stop_for(guard.reason);
    sampler->out_of_memory &= !guard.reason;
    return !guard.reason;
}

/* The search by flips is sampled in pieces, each drawn by its cost from the whole. */
static void draw_pieces(struct sampler *sampler, struct estimate *total)
{
    struct estimate sum = {0};
    double spent = 0;
    uint64_t draws = 0;
    while (draws < MOST_DRAWS && spent < MOST_DRAW_SECONDS &&
           (draws < LEAST_DRAWS || spent < DRAW_SECONDS) && !must_stop()) {
        struct unit unit = plan_unit(sampler->plan, 0);
        unit.low = draws++;
        double weight = plan_sample(sampler->plan, &unit, 0);
        run_within(sampler, unit, MOST_DRAW_SECONDS);
        spent += sampler->sum.cpu_seconds;
        scale_estimate(&sampler->sum, weight);
        add_sizes(&sum, &sampler->sum);
        sum.cpu_seconds += sampler->sum.cpu_seconds;
    }
    scale_estimate(&sum, 1 / (double)MAX_OF(draws, 1));
    add_sizes(total, &sum);
    total->cpu_seconds += sum.cpu_seconds;
}

/* By which factor a sample grows, to take the time that is wanted. */
static double growth_to(double wanted, double spent)
{
    return MIN_OF(MAX_OF(wanted / MAX_OF(spent, 1e-6), 2), MOST_GROWTH);
}

/* A stratum of the search by orders, of a kind that the model puts at `whole` seconds. A few roots
 * hold most of its work, so the sample takes as many as it can: first with no leaves, which times
 * their trees, and then with a rising share of the leaves. Returns whether no run was cut short. */
static bool time_stratum(struct sampler *sampler, struct unit stratum, double whole, double seconds)
{
    struct unit unit;
    double weight, last = 0, trees;
    bool ended;
    for (double share = MIN_OF(seconds / whole / MOST_GROWTH, 1);; last = weight) {
        unit = stratum;
        weight = plan_sample(sampler->plan, &unit, share);
        unit.rate = NO_LEAVES;
        ended = weight == last || run_within(sampler, unit, 3 * seconds);
        trees = sampler->sum.cpu_seconds;
        if (share == 1 || trees > seconds / 16)
            break;
        share = MIN_OF(share * growth_to(seconds / 8, trees), 1);
    }
    seconds = MAX_OF(seconds, 3 * trees); /* so that the leaves can be told from the trees */
    for (double rate = seconds * weight / whole / MOST_GROWTH; ended && unit.rate < 1;) {
        unit.rate = (float)MIN_OF(rate, 1);
        ended = run_within(sampler, unit, 6 * seconds);
        double leaves = sampler->sum.cpu_seconds - trees;
        if (leaves > MAX_OF(seconds / 4, trees))
            break;
        rate = unit.rate * growth_to(seconds / 2, MAX_OF(leaves, trees / 16));
    }
    if (unit.rate == NO_LEAVES)
        unit.rate = 1;
    double cpu_seconds = weight * (trees + (sampler->sum.cpu_seconds - trees) / unit.rate);
    scale_estimate(&sampler->sum, weight / unit.rate);
    sampler->sum.cpu_seconds = cpu_seconds;
    return ended;
}

/* A stratum whose sample was cut short counts for an even share of the model, at least. */
static void time_strata(struct sampler *sampler, size_t first, size_t end, double whole,
                        double seconds, struct estimate *total)
{
    double strata = (double)count_strata(sampler->plan, first, end),
           each = MIN_OF(TIMED_FACTOR * seconds, MOST_TIMED_SECONDS) / MAX_OF(strata, 8);
    for (size_t at = first; at < end && !must_stop(); at = end_of_stratum(sampler->plan, at)) {
        bool ended = time_stratum(sampler, stratum_at(sampler->plan, at), whole, each);
        add_sizes(total, &sampler->sum);
        total->cpu_seconds += MAX_OF(sampler->sum.cpu_seconds, ended ? 0 : whole / strata);
    }
}

/* Seconds for each cycle of the model, or 0 when memory runs out. */
static double gauge_speed(struct family family, const struct kernels *kernels)
{
    struct job job = {.params = search_everything(
                          family.kind == FAMILY_ANY ? CARMICHAEL_FAMILY : family, GAUGE_BOUND),
                      .format = STATE_FORMAT};
    struct sampler sampler = {.plan = job_plan(&job)};
    double speed = 0;
    if (sampler.plan && plan_prepare(sampler.plan, kernels)) {
        run_units(&sampler, 0, sampler.plan->count, INFINITY);
        speed = sampler.sum.cpu_seconds / plan_cost(sampler.plan, UINT32_MAX, MODEL_PROBES);
    }
    plan_free(sampler.plan);
    return sampler.out_of_memory ? 0 : speed;
}

bool estimate_table(struct plan *plan, const struct search_params *wanted,
                    const struct kernels *kernels, struct estimate *estimate)
{
    struct sampler sampler = {.plan = plan, .wanted = wanted};
    double speed = gauge_speed(plan->params.family, kernels), start = thread_cpu_seconds();
    if (!(speed > 0) || !plan_prepare(plan, kernels))
        return false;
    *estimate = (struct estimate){.cpu_seconds = thread_cpu_seconds() - start,
                                  .state_bytes = (double)plan->count * FRAME_HEADER_SIZE,
                                  .units = (double)plan->count};
    double all = speed * plan_cost(plan, UINT32_MAX, MODEL_PROBES) + 1e-6;
    double budget = SAMPLE_SECONDS + SECONDS_PER_DECADE * MAX_OF(log10(all / SAMPLE_SECONDS), 0);
    for (size_t first = 0, end = 0; first < plan->count; first = end) {
        enum unit_kind kind = plan->units[first].kind;
        while (end < plan->count && plan->units[end].kind == kind)
            end++;
        size_t count = end - first, done = 0;
        double seconds = speed * plan_cost(plan, UINT32_C(1) << kind, MODEL_PROBES) + 1e-6;
        double allowed = budget * MAX_OF(seconds / all, 0.2);
        if (kind_draws_pieces(kind) && seconds >= allowed) {
            draw_pieces(&sampler, estimate);
            continue;
        }
        if (kind_thins_leaves(kind)) {
            time_strata(&sampler, first, end, seconds, allowed, estimate);
            continue;
        }
        if (seconds < SHORT_UNIT_SECONDS * (double)count || seconds < allowed) {
            done =
                run_units(&sampler, first, count, seconds < allowed ? 2 * allowed : TIMED_SECONDS);
            seconds = sampler.sum.cpu_seconds * (double)count / (double)done;
        }
        estimate->cpu_seconds += seconds;
        if (done == count)
            add_sizes(estimate, &sampler.sum);
        else
            sample_kind(&sampler, first, end, seconds, allowed, estimate);
    }
    return !sampler.out_of_memory && !stop_reason();
}
