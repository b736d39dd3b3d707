/* Stepping: a term passes a sieve, then the Lucas ladder, and is then factored.
 *
 * Each stage has a queue, so that the kernels always see full vectors, however short the
 * progressions are. Hardly anything but a pseudoprime reaches the last stage. */
#ifndef ALPSP_SEARCH_STEPPING_H
#define ALPSP_SEARCH_STEPPING_H

#include "search/tree/node.h"
#include "search/tree/wide_stepping.h"

/* The progressions that wait for one sieve. */
#define QUEUE_PROGRESSIONS 128

struct term_queue {
    uint32_t count, terms;
    struct progression progressions[QUEUE_PROGRESSIONS];
};

/* One thread's queues. */
struct stepper {
    struct wide_stepper wide;
    struct term_list terms;
    struct ladder_queue ladder;
    struct term_queue queues[SIEVES];
    struct progression on_ladder[LADDER_CAPACITY]; /* `first` is the term */
    size_t ladder_count;
    bool stopped; /* the last answer of must_stop, which is asked for each full queue */
    const struct descent *descent;
    uint64_t largest_prime; /* that a cofactor may have */
    struct sink *sink;
};

void stepper_start(struct stepper *stepper, const struct descent *descent, uint64_t largest_prime,
                   struct sink *sink);

/* Sends one term of a node straight to the ladder. */
void step_term(struct stepper *stepper, const struct progression *owner, int64_t x);

/* Steps through the terms of a node that are at most `cap` in size. */
void step_node(struct stepper *stepper, const struct node *node, double cap);

/* The same for x = first + i step with i < count, which all have the sign of the step. */
void step_terms(struct stepper *stepper, const struct node *node, int128_t first, int128_t step,
                uint64_t count);

/* Each of these two works off one full queue. */
void sift_queue(struct stepper *stepper, uint32_t sieve);
void climb_ladder(struct stepper *stepper);

/* The place for a progression of `count` <= SIFT_CAPACITY terms. The caller sets the other fields.
 */
static inline struct progression *queue_progression(struct stepper *stepper, uint32_t count,
                                                    uint32_t low, uint32_t high, uint32_t loose)
{
    uint32_t sieve = choose_sieve(&stepper->descent->sieves, low, high, loose);
    struct term_queue *queue = &stepper->queues[sieve];
    if (queue->count == QUEUE_PROGRESSIONS || queue->terms + count > SIFT_CAPACITY)
        sift_queue(stepper, sieve);
    struct progression *progression = &queue->progressions[queue->count++];
    queue->terms += count;
    progression->count = count;
    progression->low = low;
    progression->high = high;
    progression->loose = loose;
    return progression;
}

/* The place for the node of the next term on the ladder. The caller fills it in, and then queues
 * the term, which must be below COFACTOR_LIMIT. */
static inline struct progression *ladder_place(struct stepper *stepper)
{
    return &stepper->on_ladder[stepper->ladder_count];
}

static inline void queue_ladder(struct stepper *stepper, double x)
{
    size_t at = stepper->ladder_count++;
    int128_t signed_index = stepper->on_ladder[at].preproduct * (int64_t)x - 1,
             sign = signed_index >> 127;
    uint128_t index = (uint128_t)((signed_index ^ sign) - sign);
    stepper->ladder.modulus[at] = __builtin_fabs(x);
    stepper->ladder.low[at] = (uint64_t)index;
    stepper->ladder.high[at] = (uint64_t)(index >> 64);
    stepper->on_ladder[at].first = x;
    while (stepper->ladder_count == LADDER_CAPACITY)
        climb_ladder(stepper);
}

/* Empties every queue. */
void finish_stepping(struct stepper *stepper);

#endif
