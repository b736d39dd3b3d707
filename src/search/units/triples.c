/* The n with three primes, by ../triples.c. A unit is a range of the least prime. */
#include "search/triples.h"

#include "arith/roots.h"
#include "arith/rough.h"
#include "search/prime_stream.h"
#include "search/units/kinds.h"

/* Cycles for each least prime p: a fixed part, and the lesser of so many for each p and for each
 * sqrt(B)/p. Signs of both kinds double it. */
#define PRIME_CYCLES 3000.0
#define SMALL_CYCLES 2.0
#define LARGE_CYCLES 2.0

static uint64_t first_prime(const struct plan *plan)
{
    return (uint64_t)MAX_OF(MIN_OF(plan->params.crossover, INT64_MAX), plan->rules.least);
}

static uint64_t last_prime(const struct plan *plan)
{
    return MIN_OF(root_floor(plan->params.bound.capped, 3), plan->params.least_high);
}

double triples_cost(const struct plan *plan, uint32_t probes)
{
    double cost = 0, both = plan->primes.signs.only_sign ? 1 : 2;
    double root = __builtin_sqrt((double)plan->params.bound.capped);
    (void)probes;
    for (uint64_t low = first_prime(plan), last = last_prime(plan), next; low <= last; low = next) {
        next = MIN_OF(low + low / 2, last + 1);
        double p = (double)(low + next) / 2;
        cost += (double)(next - low) * prime_density(p) * both *
                (PRIME_CYCLES + MIN_OF(SMALL_CYCLES * p, LARGE_CYCLES * root / p));
    }
    return cost * plan->primes.share;
}

bool triples_cut(struct plan *plan)
{
    return add_range(plan, UNIT_TRIPLES, first_prime(plan), last_prime(plan),
                     plan->choices.resolution / 4, false);
}

bool triples_owns(const struct plan *plan, const struct record *record)
{
    (void)plan;
    return record->count == 3;
}

bool triples_prepare(struct plan *plan)
{
    (void)plan;
    return true;
}

void triples_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    struct prime_stream stream;
    uint64_t random = unit->low;
    prime_stream_open(&stream, unit->low, unit->high);
    for (uint64_t p; prime_stream_next(&stream, &p) && !must_stop();)
        if (prime_set_sign(&plan->primes, p) && next_fraction(&random) < unit->rate)
            triples_of_prime(&plan->params, &plan->primes.signs, plan->kernels, p, sink);
    sink->out_of_memory |= !prime_stream_close(&stream);
}

double triples_sample(const struct plan *plan, struct unit *unit, double share)
{
    (void)plan;
    return thin_unit(unit, share, 1e4);
}
