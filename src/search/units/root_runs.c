#include "search/units/root_runs.h"

#include "arith/prime.h"
#include "arith/rough.h"
#include "base/aligned.h"

#include <math.h>

struct root_runs *root_runs_new(const struct plan *plan, struct sink *sink)
{
    struct root_runs *runs = aligned_new(sizeof *runs);
    sink->out_of_memory |= !runs;
    if (!runs)
        return NULL;
    REQUIRE(plan->choices.first_root >= LEAST_RUN_ROOT);
    for (uint32_t p = 3, count = 0; count < ROOT_SIEVE_PRIMES; p += 2)
        if (is_prime_64(p))
            runs->primes[count++] = divisor_of(p);
    stepper_start(&runs->stepper, plan->descent, plan->choices.most_root, sink);
    runs->queue.count = runs->queue.terms = 0;
    return runs;
}

static void sift_roots(struct root_runs *runs)
{
    const struct descent *descent = runs->stepper.descent;
    const struct prime_set *primes = descent->asked.primes;
    struct sieve sieve = {
        .signs = primes->signs.only_sign && primes->signs.period == 1 ? NULL : &primes->signs,
        .primes = runs->primes,
        .prime_count = ROOT_SIEVE_PRIMES,
    };
    size_t count =
        descent->kernels->sift(&sieve, runs->queue.progressions, runs->queue.count, &runs->roots);
    for (size_t i = 0; i < count; i++) {
        int32_t owner = (int32_t)runs->roots.owner[i];
        struct progression node = runs->queue.progressions[owner];
        int64_t s = (int64_t)runs->roots.cofactor[i], divisor = (int64_t)node.preproduct;
        int64_t x = 1 + runs->multipliers[owner] * (s - 1);
        x = divisor == 1 ? x : x / divisor;
        node.root = node.ceiling = abs_64(s);
        node.preproduct = (int128_t)divisor * s;
        if (sign_agrees(&descent->cofactor_signs, x) &&
            (!primes->restricted || prime_set_passes(primes, abs_64(s), s < 0 ? -1 : 1)))
            step_term(&runs->stepper, &node, x);
    }
    runs->stepper.sink->stats.terms += runs->queue.terms;
    runs->queue.count = runs->queue.terms = 0;
    runs->stepper.stopped = must_stop();
}

void queue_roots(struct root_runs *runs, struct root_run run, const struct progression *node)
{
    struct term_queue *queue = &runs->queue;
    uint64_t span = run.last - run.first, step = (uint64_t)MIN_OF(run.step, span + 1);
    double sign = run.side & SIDE_NEGATIVE_U ? -1 : 1;
    bool alike = !(run.side & SIDE_NEGATIVE_U) == !(run.side & SIDE_NEGATIVE_X);
    for (uint64_t left = step > span ? 1 : span / step + 1; left && !runs->stepper.stopped;) {
        uint32_t count = (uint32_t)MIN_OF(left, SIFT_CAPACITY - queue->terms);
        runs->multipliers[queue->count] =
            alike ? (int64_t)run.multiplier : -(int64_t)run.multiplier;
        struct progression *roots = &queue->progressions[queue->count++];
        *roots = *node;
        roots->first = 1 + sign * (double)(int64_t)run.first;
        roots->step = sign * (double)(int64_t)step;
        roots->count = count;
        queue->terms += count;
        run.first += count * step;
        left -= count;
        if (queue->count == QUEUE_PROGRESSIONS || queue->terms == SIFT_CAPACITY)
            sift_roots(runs);
    }
}

void root_runs_finish(struct root_runs *runs)
{
    sift_roots(runs);
    finish_stepping(&runs->stepper);
    aligned_free(runs);
}

bool thin_run(double rate, double weight, uint64_t random, double *low, double *high)
{
    double chance = MIN_OF(rate * MAX_OF(weight, 1), 1), length = *high - *low + 1;
    if (next_fraction(&random) >= chance)
        return false;
    double kept = length * rate / chance;
    *low += floor(next_fraction(&random) * (length - kept));
    *high = *low + floor(kept + next_fraction(&random)) - 1;
    return true;
}
