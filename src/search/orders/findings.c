/* The life of a worker, and the one way out for what it finds. */
#include "search/orders/worker.h"

#include <stdlib.h>
#include <string.h>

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
    big_record_init(&worker->record);
    return worker;
}

void worker_free(struct worker *worker)
{
    tester_clear(&worker->tester);
    big_record_clear(&worker->record);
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

static bool fools_tests(struct worker *worker, uint128_t n, bool composite)
{
    struct test_set set = test_filter_set(&worker->groundwork->params->tests);
    enum test_outcome outcome;
    to_mpz_128(worker->record.n, n);
    worker->record.hints = composite;
    try_tests(&worker->tester, &set, &worker->record, 1, &outcome);
    return outcome == OUTCOME_FOOLS;
}

void consider(struct worker *worker, uint128_t product, uint128_t cofactor)
{
    struct record record;
    record.n = product * cofactor;
    if (!make_room(worker))
        return;
    uint128_t *place = place_of(worker->seen, worker->seen_places, record.n);
    if (*place || !fools_tests(worker, record.n, product > 1 && cofactor > 1))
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
    uint64_t root = record.primes[record.count - 2];
    if (worker->least_root <= root && root <= worker->most_root)
        search_offer(worker->groundwork->params, &record, worker->sink);
}
