#include "search/tree/wide_stepping.h"

#include "arith/modular.h"
#include "search/tree/accept.h"

#include <string.h>

static int64_t low_limb(uint64_t x)
{
    return (int64_t)(x << (64 - LIMB_BITS)) >> (64 - LIMB_BITS);
}

static void set_limbs(struct wide_numbers *numbers, size_t at, int128_t x)
{
    int64_t low = low_limb((uint64_t)x);
    numbers->low[at] = (double)low;
    numbers->high[at] = (double)(int64_t)((x - low) >> LIMB_BITS);
}

static uint128_t miss_at(const struct wide_queue *queue, size_t at)
{
    return abs_128((int128_t)(int64_t)queue->miss.high[at] * (INT64_C(1) << LIMB_BITS) +
                   (int64_t)queue->miss.low[at]);
}

static void set_modulus(struct wide_queue *queue, size_t at, uint128_t m)
{
    set_limbs(&queue->modulus, at, (int128_t)m);
    queue->inverse[at] = (double)low_limb(-word_inverse((uint64_t)m));
}

static uint128_t index_of(const struct progression *node, int128_t x)
{
    return abs_128(node->preproduct * x - 1);
}

/* (A^2 - 2B)/B times `one`, modulo m, which is prime to B. */
static int128_t lucas_trace(struct lucas_pair pair, int128_t one, int128_t m)
{
    int128_t top = one * (pair.a * pair.a - 2 * pair.b) % m;
    int64_t size = (int64_t)abs_64(pair.b);
    if (size <= 1)
        return top * pair.b;
    int64_t turns =
        (int64_t)(top % size) * (int64_t)inverse_64((uint64_t)(m % size), (uint64_t)size) % size;
    return (top - turns * m) / pair.b;
}

static void set_ladder(const struct descent *descent, struct wide_queue *queue, size_t at,
                       struct wide_term *term)
{
    struct ladder ladder = descent->ladder;
    for (uint64_t size = abs_64(ladder.pair.b), common;
         ladder.kind == LADDER_LUCAS && size > 1 &&
         (common = gcd_64(remainder_128(term->modulus, size), size)) > 1;)
        term->modulus /= common;
    uint128_t m = term->modulus, one = ((uint128_t)1 << 2 * LIMB_BITS) % m,
              index = index_of(&term->node, term->x);
    set_modulus(queue, at, m);
    set_limbs(&queue->one, at, (int128_t)one);
    if (ladder.kind == LADDER_LUCAS)
        set_limbs(&queue->trace, at, lucas_trace(ladder.pair, (int128_t)one, (int128_t)m));
    if (ladder.kind == LADDER_GCD) {
        uint32_t trace =
            descent->traces.traces[remainder_128(m, TRACE_PERIOD) / 2] ?: find_trace(m);
        set_limbs(&queue->trace, at, (int128_t)(one * trace % m));
    }
    queue->low[at] = (uint64_t)index;
    queue->high[at] = (uint64_t)(index >> 64);
}

/* Tests the terms at those places. Returns how many must climb again, as after LADDER_GCD, and
 * leaves their places first. */
static size_t climb_wide(struct wide_stepper *stepper, uint16_t *places, size_t count)
{
    const struct descent *descent = stepper->descent;
    size_t kept = 0;
    for (size_t at = 0; at < count; at += WIDE_CAPACITY) {
        size_t size = MIN_OF(count - at, WIDE_CAPACITY);
        for (size_t i = 0; i < size; i++)
            set_ladder(descent, &stepper->queue, i, &stepper->terms[places[at + i]]);
        descent->kernels->wide_ladder(descent->ladder.kind == LADDER_FERMAT, &stepper->queue, size);
        for (size_t i = 0; i < size; i++) {
            struct wide_term *term = &stepper->terms[places[at + i]];
            uint128_t miss = miss_at(&stepper->queue, i);
            uint128_t common =
                miss && descent->ladder.kind == LADDER_GCD ? gcd_128(term->modulus, miss) : 1;
            if (!miss)
                accept_term(descent, stepper->sink, &term->node, term->x);
            if (common > 1) {
                term->modulus /= common;
                places[kept++] = places[at + i];
            }
        }
    }
    stepper->sink->stats.ladders += count;
    return kept;
}

/* 0 where the primes of the term need not be small. */
static uint32_t words_for(const struct descent *descent, const struct wide_term *term)
{
    const struct sieve_set *set = &descent->sieves;
    uint32_t high = MIN_OF(term->node.high, MOST_SMOOTH_PRIMES);
    return set->by_high[high] && !term->node.loose ? set->bundle_counts[high] : 0;
}

/* Sorts the places by their bundles, so that those of a block are alike; keeps the smooth ones. */
static size_t keep_smooth(struct wide_stepper *stepper, uint16_t *places, size_t count)
{
    const struct descent *descent = stepper->descent;
    size_t starts[MOST_BUNDLES + 2] = {0};
    for (size_t i = 0; i < count; i++)
        starts[words_for(descent, &stepper->terms[(size_t)stepper->screened.place[i]]) + 1]++;
    size_t kept = starts[1];
    for (size_t i = 1; i < LENGTH_OF(starts); i++)
        starts[i] += starts[i - 1];
    for (size_t i = 0; i < count; i++) {
        uint16_t place = (uint16_t)stepper->screened.place[i];
        places[starts[words_for(descent, &stepper->terms[place])]++] = place;
    }
    for (size_t at = kept; at < count; at += WIDE_CAPACITY) {
        size_t size = MIN_OF(count - at, WIDE_CAPACITY);
        for (size_t i = 0; i < size; i++)
            set_modulus(&stepper->queue, i, stepper->terms[places[at + i]].modulus);
        descent->kernels->wide_product(descent->sieves.bundles,
                                       words_for(descent, &stepper->terms[places[at + size - 1]]),
                                       &stepper->queue, size);
        for (size_t i = 0; i < size; i++)
            if (stepper->queue.miss.low[i] == 0 && stepper->queue.miss.high[i] == 0)
                places[kept++] = places[at + i];
    }
    return kept;
}

void finish_wide(struct wide_stepper *stepper)
{
    const struct descent *descent = stepper->descent;
    uint16_t places[LADDER_CAPACITY];
    if (!stepper->count)
        return;
    memset(&stepper->queue, 0, sizeof stepper->queue);
    for (size_t i = 0; i < WIDE_CAPACITY; i++)
        set_modulus(&stepper->queue, i, 1);
    size_t count =
        descent->kernels->screen(&descent->wide_screen, &stepper->screened, stepper->count);
    for (count = keep_smooth(stepper, places, count); count;)
        count = climb_wide(stepper, places, count);
    stepper->count = 0;
}

/* A progression modulo m, which is 0 for none. */
struct residues {
    uint64_t value, step, m;
};

static struct residues residues_of(int128_t first, int128_t step, uint64_t count, uint64_t m)
{
    if (m <= 1)
        return (struct residues){0, 0, 1};
    return (struct residues){remainder_128(abs_128(first), m),
                             count > 1 ? remainder_128(abs_128(step), m) : 0, m};
}

static void advance(struct residues *residues)
{
    residues->value += residues->step;
    residues->value -= residues->value >= residues->m ? residues->m : 0;
}

void step_wide(struct wide_stepper *stepper, const struct progression *node, int128_t first,
               int128_t step, uint64_t count)
{
    const struct sign_table *signs = &stepper->descent->cofactor_signs;
    struct residues rest = residues_of(first, step, count, stepper->descent->wide_sieve);
    struct residues phase = residues_of(first, step, count, signs->period);
    int32_t sign = first < 0 ? -1 : 1;
    REQUIRE(count == 1 || (step < 0) == (first < 0));
    stepper->sink->stats.terms += count;
    for (int128_t x = first; count--; x += step, advance(&rest), advance(&phase)) {
        uint128_t index = index_of(node, x);
        size_t at = stepper->count;
        stepper->terms[at] = (struct wide_term){*node, x, abs_128(x)};
        stepper->screened.modulus[at] = (double)(int64_t)rest.value;
        stepper->screened.low[at] = (uint64_t)index;
        stepper->screened.high[at] = (uint64_t)(index >> 64);
        stepper->count += sign == (signs->period ? signs->values[phase.value]
                                                 : family_sign(signs->family, abs_128(x)));
        if (stepper->count < LADDER_CAPACITY)
            continue;
        finish_wide(stepper);
        if (must_stop())
            return;
    }
}
