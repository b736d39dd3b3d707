/* The life of a worker, and the one way out for what it finds.
 *
 * A suspect has passed one ladder. With two tests there are millions, as most pseudoprimes of the
 * first are met. So the others get a ladder in lanes too, before the tests themselves decide. */
#include "arith/symbol.h"
#include "search/orders/worker.h"

#include <stdlib.h>
#include <string.h>

/* Suspects are screened only if there are so many; by so many bases, and the sequences of so many
 * levels. */
#define LEAST_SCREENED 16
#define SCREENED_BASES 4
#define SCREENED_LEVELS 6

/* The mark of one that has failed. */
#define CLEARED (-1)

struct worker *worker_new(const struct groundwork *groundwork, uint32_t part, uint32_t parts,
                          double rate, struct sink *sink)
{
    const struct search_params *params = groundwork->params;
    uint128_t from = params->from.capped, width = params->bound.capped - from;
    struct worker *worker = aligned_new(sizeof *worker);
    if (!worker) {
        stop_for(stopped_by_memory);
        return NULL;
    }
    REQUIRE(from > 0 && params->bound.capped <= BOUND_LIMIT);
    memset(worker, 0, offsetof(struct worker, groups.owners));
    worker->groundwork = groundwork;
    worker->sink = sink;
    worker->low = from + width * part / parts;
    worker->high = from + width * ((uint64_t)part + 1) / parts - 1;
    worker->most_root = UINT64_MAX;
    worker->rate = rate;
    worker->random = double_bits(rate);
    worker->groups.kernels = groundwork->kernels;
    worker->groups.sieving = &groundwork->table;
    tester_init(&worker->tester);
    for (size_t i = 0; i < TRIED_AT_ONCE; i++)
        big_record_init(&worker->records[i]);
    return worker;
}

void worker_free(struct worker *worker)
{
    tester_clear(&worker->tester);
    for (size_t i = 0; i < TRIED_AT_ONCE; i++)
        big_record_clear(&worker->records[i]);
    group_work_free(&worker->groups);
    free(worker->seen);
    free(worker->children);
    free(worker->places);
    free(worker->signs);
    free(worker->ranks);
    aligned_free(worker);
}

/* Where n is, or else the free place, which holds 0, where it goes. */
static uint128_t *place_of(uint128_t *seen, size_t places, uint128_t n)
{
    size_t at = next_random(&(uint64_t){(uint64_t)n}) & (places - 1);
    while (seen[at] && seen[at] != n)
        at = (at + 1) & (places - 1);
    return &seen[at];
}

static bool make_room(struct worker *worker)
{
    if (worker->seen_count < worker->seen_places / 2)
        return true;
    size_t places = MAX_OF(2 * worker->seen_places, 64);
    uint128_t *seen = calloc(places, sizeof *seen);
    if (!seen) {
        stop_for(stopped_by_memory);
        return false;
    }
    for (size_t i = 0; i < worker->seen_places; i++)
        if (worker->seen[i])
            *place_of(seen, places, worker->seen[i]) = worker->seen[i];
    free(worker->seen);
    worker->seen = seen;
    worker->seen_places = places;
    return true;
}

/* For a suspect that fools the tests. */
static void keep_suspect(struct worker *worker, uint128_t product, uint128_t cofactor)
{
    struct record record;
    record.n = product * cofactor;
    uint128_t *place =
        make_room(worker) ? place_of(worker->seen, worker->seen_places, record.n) : NULL;
    if (!place || *place)
        return;
    *place = record.n;
    worker->seen_count++;
    worker->sink->stats.primality++;
    struct factors factors;
    factors.count = record.count = 0;
    uint128_t wide = factor_wide(&factors, product) * factor_wide(&factors, cofactor);
    for (uint32_t i = 0; i < factors.count; i++)
        for (uint32_t j = 0; j < factors.exponents[i]; j++)
            record.primes[record.count++] = factors.primes[i];
    if (wide > 1)
        record.primes[record.count++] = WIDE_PRIME;
    REQUIRE(record.count >= 2);
    uint64_t root = record.primes[record.count - 2];
    if (worker->least_root <= root && root <= worker->most_root)
        search_offer(worker->groundwork->params, &record, worker->sink);
}

static void test_suspects(struct worker *worker, const struct suspect *const *suspects,
                          size_t count)
{
    struct test_set set = test_filter_set(&worker->groundwork->params->tests);
    enum test_outcome outcomes[TRIED_AT_ONCE];
    for (size_t i = 0; i < count; i++) {
        to_mpz_128(worker->records[i].n, suspects[i]->product * suspects[i]->cofactor);
        worker->records[i].hints = suspects[i]->product > 1 && suspects[i]->cofactor > 1;
    }
    try_tests(&worker->tester, &set, worker->records, count, outcomes);
    for (size_t i = 0; i < count; i++)
        if (outcomes[i] == OUTCOME_FOOLS)
            keep_suspect(worker, suspects[i]->product, suspects[i]->cofactor);
}

/* Tries the element on the cofactors of the suspects that have this mark, and drops those that
 * fail. */
static void screen_suspects(struct worker *worker, struct element element, int32_t symbol,
                            int32_t mark)
{
    struct power_queue *queue = &worker->screen;
    uint32_t tried[POWER_CAPACITY], passed[POWER_CAPACITY], count = 0;
    double largest = 0;
    for (uint32_t i = 0; i < worker->suspect_count; i++) {
        struct suspect *suspect = &worker->suspects[i];
        if (suspect->mark != mark || suspect->cofactor >= (uint128_t)POWER_MODULUS_LIMIT)
            continue;
        uint128_t exponent = minus_sign(suspect->product * suspect->cofactor, symbol);
        queue->modulus[count] = (double)(int64_t)suspect->cofactor;
        queue->low[count] = (uint64_t)exponent;
        queue->high[count] = (uint64_t)(exponent >> 64);
        largest = MAX_OF(largest, queue->modulus[count]);
        suspect->mark = CLEARED;
        tried[count++] = i;
    }
    for (size_t i = worker->groundwork->kernels->powers(&element, queue, count, largest, passed);
         i--;)
        worker->suspects[tried[passed[i]]].mark = mark;
}

/* A suspect's mark is then its level, or for a fixed sequence whether its symbol is -1. */
static void screen_by_sequence(struct worker *worker)
{
    const struct description *description = &worker->groundwork->description;
    bool searched = searches_sequence(description);
    for (struct suspect *suspect = worker->suspects;
         suspect < worker->suspects + worker->suspect_count; suspect++) {
        uint128_t n = suspect->product * suspect->cofactor;
        if (suspect->mark != CLEARED)
            suspect->mark = searched ? (int32_t)levels_passed(description, n)
                                     : symbol_128(description->levels->number, n) < 0;
    }
    for (int32_t mark = 0; mark < (searched ? SCREENED_LEVELS : 2); mark++)
        screen_suspects(worker,
                        (struct element){.pair = description->levels[searched ? mark : 0].pair},
                        searched || mark ? -1 : 1, mark);
}

void judge_suspects(struct worker *worker)
{
    const struct description *description = &worker->groundwork->description;
    for (uint32_t i = 1; worker->suspect_count >= LEAST_SCREENED &&
                         i < MIN_OF(description->base_count, SCREENED_BASES);
         i++)
        screen_suspects(worker, (struct element){.base = description->bases[i]}, 1, 0);
    if (worker->suspect_count >= LEAST_SCREENED && description->base_count && description->sequence)
        screen_by_sequence(worker);
    const struct suspect *next = worker->suspects, *end = next + worker->suspect_count;
    while (next < end && make_room(worker)) {
        const struct suspect *fresh[TRIED_AT_ONCE];
        size_t count = 0;
        for (; next < end && count < TRIED_AT_ONCE; next++)
            if (next->mark != CLEARED &&
                !*place_of(worker->seen, worker->seen_places, next->product * next->cofactor))
                fresh[count++] = next;
        test_suspects(worker, fresh, count);
    }
    worker->suspect_count = 0;
}

void consider(struct worker *worker, uint128_t product, uint128_t cofactor)
{
    worker->suspects[worker->suspect_count++] = (struct suspect){product, cofactor, 0};
    if (worker->suspect_count == POWER_CAPACITY)
        judge_suspects(worker);
}
