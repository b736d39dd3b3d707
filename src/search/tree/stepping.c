#include "search/tree/stepping.h"

#include "search/tree/accept.h"

#include <math.h>
#include <string.h>

/* LADDER_GCD vouches for some primes of a modulus, and the others then queue again. */
void climb_ladder(struct stepper *stepper)
{
    const struct descent *descent = stepper->descent;
    struct ladder_queue *queue = &stepper->ladder;
    uint32_t passed[LADDER_CAPACITY];
    bool by_gcd = descent->ladder.kind == LADDER_GCD;
    stepper->ladder_count =
        descent->kernels->screen(&descent->screen, queue, stepper->ladder_count);
    for (size_t i = 0; by_gcd && i < stepper->ladder_count; i++)
        queue->trace[i] = trace_lookup(&descent->traces, (uint64_t)(int64_t)queue->modulus[i]);
    size_t count = descent->kernels->ladder(descent->ladder, queue, stepper->ladder_count, passed);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t at = passed[i], place = (uint32_t)queue->place[at];
        if (!by_gcd || queue->modulus[at] == 1) {
            accept_term(descent, stepper->sink, &stepper->on_ladder[place],
                        (int64_t)stepper->on_ladder[place].first);
        } else if (queue->trace[at] != 0) {
            queue->modulus[kept] = queue->modulus[at];
            queue->low[kept] = queue->low[at];
            queue->high[kept] = queue->high[at];
            stepper->on_ladder[kept++] = stepper->on_ladder[place];
        }
    }
    stepper->sink->stats.ladders += stepper->ladder_count;
    stepper->ladder_count = kept;
}

void step_term(struct stepper *stepper, const struct progression *owner, int64_t x)
{
    if (abs_64(x) >= (uint64_t)COFACTOR_LIMIT) {
        step_wide(&stepper->wide, owner, x, 0, 1);
        return;
    }
    *ladder_place(stepper) = *owner;
    queue_ladder(stepper, (double)x);
}

void sift_queue(struct stepper *stepper, uint32_t sieve)
{
    struct term_queue *queue = &stepper->queues[sieve];
    struct sieve rule = stepper->descent->sieves.sieves[sieve];
    if (sieve >= LOOSE_SIEVE)
        rule.loose = (double)stepper->largest_prime;
    size_t count =
        stepper->descent->kernels->sift(&rule, queue->progressions, queue->count, &stepper->terms);
    for (size_t i = 0; i < count; i++) {
        *ladder_place(stepper) = queue->progressions[(int32_t)stepper->terms.owner[i]];
        queue_ladder(stepper, stepper->terms.cofactor[i]);
    }
    stepper->sink->stats.terms += queue->terms;
    queue->count = queue->terms = 0;
    stepper->stopped = must_stop();
}

void stepper_start(struct stepper *stepper, const struct descent *descent, uint64_t largest_prime,
                   struct sink *sink)
{
    stepper->descent = descent;
    stepper->largest_prime = largest_prime;
    stepper->sink = sink;
    stepper->wide.descent = descent;
    stepper->wide.sink = sink;
    stepper->ladder_count = stepper->wide.count = 0;
    stepper->stopped = false;
    memset(stepper->ladder.trace, 0, sizeof stepper->ladder.trace);
    for (uint32_t sieve = 0; sieve < SIEVES; sieve++)
        stepper->queues[sieve].count = stepper->queues[sieve].terms = 0;
}

static inline void step_narrow(struct stepper *stepper, const struct node *node, double first,
                               double step, uint64_t left)
{
    while (left && !stepper->stopped) {
        uint32_t count = (uint32_t)MIN_OF(left, SIFT_CAPACITY / 2);
        struct progression *progression =
            queue_progression(stepper, count, node->low, node->high, node->loose);
        progression->first = first;
        progression->step = step;
        progression->ceiling = node->ceiling;
        progression->preproduct = node->preproduct;
        progression->root = node->root;
        first += count * step;
        left -= count;
    }
}

void step_terms(struct stepper *stepper, const struct node *node, int128_t first, int128_t step,
                uint64_t count)
{
    if (count && abs_128(first + step * (count - 1)) < (uint64_t)COFACTOR_LIMIT) {
        step_narrow(stepper, node, (double)(int64_t)first, count > 1 ? (double)(int64_t)step : 0,
                    count);
        return;
    }
    struct progression owner = {.low = node->low,
                                .high = node->high,
                                .loose = node->loose,
                                .preproduct = node->preproduct,
                                .root = node->root,
                                .ceiling = node->ceiling};
    step_wide(&stepper->wide, &owner, first, step, count);
}

/* A lambda past 2^53 is rounded, but then the limit is below 2^38, and has only the residue in it.
 */
static void step_window(struct stepper *stepper, const struct node *node, double cap)
{
    REQUIRE(node->limit < STEPPED_LIMIT);
    if (node->lambda >= 0x1p53 && fabs(node->residue) > node->limit)
        return;
    int128_t centre = node->sign * node->centre;
    int64_t radius = (int64_t)node->limit, lambda = (int64_t)MIN_OF(node->lambda, STEPPED_LIMIT);
    int128_t most = cap < STEPPED_LIMIT ? (int64_t)cap - centre : radius;
    if (most < -radius)
        return;
    int64_t low = (int64_t)MAX_OF(-radius, 1 - centre), high = (int64_t)MIN_OF(radius, most);
    int64_t offset = (node->sign * (int64_t)node->residue - low) % lambda;
    low += offset < 0 ? offset + lambda : offset;
    if (low <= high)
        step_terms(stepper, node, node->sign * (centre + low), node->sign * (int128_t)lambda,
                   high - low < lambda ? 1 : (uint64_t)((high - low) / lambda) + 1);
}

/* Queues the terms first + i step, i >= 0, up to the limit on the side that the step points to. */
static void step_outwards(struct stepper *stepper, const struct node *node, double limit,
                          double first, double step)
{
    double ahead = limit - (step > 0 ? first : -first);
    if (ahead >= 0)
        step_narrow(stepper, node, first, step, (uint64_t)(int64_t)(ahead / node->lambda) + 1);
}

void step_node(struct stepper *stepper, const struct node *node, double cap)
{
    if (stepper->descent->asked.windowed) {
        step_window(stepper, node, cap);
        return;
    }
    double lambda = node->lambda, above = node->residue, limit = MIN_OF(node->limit, cap);
    REQUIRE(limit < COFACTOR_LIMIT);
    above += lambda * ((above < -lambda) - (above > lambda));
    double below = above < 0 ? above : above - lambda;
    above += above < 0 ? lambda : 0;
    if (node->alone) {
        /* Leave out x = 1, x = the signed root, and a twin: all would pass the ladder. */
        bool plus = node->preproduct > 0;
        above += lambda * (1 + plus);
        below -= lambda * (!plus || node->twin);
    }
    step_outwards(stepper, node, limit, above, lambda);
    if (!stepper->descent->only_sign)
        step_outwards(stepper, node, limit, below, -lambda);
}

void finish_stepping(struct stepper *stepper)
{
    for (uint32_t sieve = 0; sieve < SIEVES; sieve++)
        if (stepper->queues[sieve].count)
            sift_queue(stepper, sieve);
    while (stepper->ladder_count)
        climb_ladder(stepper);
    finish_wide(&stepper->wide);
}
