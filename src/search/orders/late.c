/* All late levels of a search for a sequence at once, for a root q and a base.
 *
 * Whatever the sequence is, the rank of q divides q - 1 or q + 1, and divides n + 1. For a large
 * divisor, that leaves few terms, which are stepped through. A small one is the rank of few
 * sequences: their quotients are the roots of unity of that order modulo q. The search has not met
 * the symbol 0 at q, so its D or its A is less than q in size, and the residue names it. Each such
 * sequence then gets a node. */
#include "arith/prime.h"
#include "arith/symbol.h"
#include "search/orders/costs.h"

#include <stdlib.h>

/* A rank of more sequences is stepped through for them all. */
#define MOST_SEQUENCES 64

/* The traces of the quotients in one group modulo the root. */
struct circle {
    int32_t sign;
    uint64_t size; /* q - sign */
    struct factors factors;
    uint64_t generator; /* or 0, until it is needed */
};

struct late {
    struct worker *worker;
    const struct lineage *lineage;
    const struct order_node *node;
    uint32_t first_level;
    /* The sequences of one rank, as far as there is room; and the least of all their levels. */
    struct level levels[MOST_SEQUENCES];
    uint32_t numbers[MOST_SEQUENCES], count, least;
};

static uint64_t generator_of(struct circle *circle, uint64_t q)
{
    for (uint64_t t = 3; !circle->generator; t++) {
        bool generates = symbol_64((int64_t)(t * t - 4), q) == circle->sign;
        for (uint32_t i = 0; generates && i < circle->factors.count; i++)
            generates = trace_power(t % q, circle->size / circle->factors.primes[i], q) != 2;
        circle->generator = generates ? t : 0;
    }
    return circle->generator % q;
}

/* Keeps the sequence if the search may end there. Past the listed levels, it does so only at a
 * prime. */
static void keep_sequence(struct late *late, struct lucas_pair pair, uint64_t prime)
{
    const struct description *description = &late->worker->groundwork->description;
    const struct level *levels = description->levels;
    uint32_t number = prime > levels[LEVELS - 1].passed ? LEVELS : late->first_level;
    while (number < LEVELS && (levels[number].pair.a != pair.a || levels[number].pair.b != pair.b))
        number++;
    if (number == LEVELS && (prime <= levels[LEVELS - 1].passed || !is_prime_64(prime)))
        return;
    if (late->count < MOST_SEQUENCES) {
        late->levels[late->count] =
            number < LEVELS ? levels[number] : level_of_prime(description->sequence, prime);
        late->numbers[late->count] = number;
    }
    late->count++;
    late->least = MIN_OF(late->least, number);
}

/* Selfridge's quotient has the trace 1/B - 2, and D = 1 - 4B. Baillie's is the square of a root,
 * whose own trace is A. */
static void list_sequences(struct late *late, struct circle *circle, uint64_t rank)
{
    bool selfridge = late->worker->groundwork->description.sequence == SELFRIDGE_SEARCH;
    uint64_t q = late->lineage->root, order = selfridge ? rank : 2 * rank;
    late->count = 0;
    late->least = LEVELS;
    if (circle->size % order)
        return;
    uint64_t t = trace_power(generator_of(circle, q), circle->size / order, q), before = 2,
             trace = t;
    for (uint64_t k = 1; 2 * k < order && (k % 4096 || !must_stop()); k++) {
        bool primitive = gcd_64(rank, k) == 1;
        if (primitive && selfridge) {
            int64_t d = (int64_t)remainder_64(1 + 4 * (q - inverse_64(trace + 2, q)), q);
            d -= d % 4 == 1 ? 0 : (int64_t)q;
            if ((d & 3) == 1)
                keep_sequence(late, (struct lucas_pair){1, (1 - d) / 4}, abs_64(d));
        } else if (primitive && trace + 2 < q) {
            keep_sequence(late, (struct lucas_pair){(int64_t)trace, 1}, trace + 2);
        }
        uint64_t next = remainder_128((uint128_t)trace * t + q - before, q);
        before = trace;
        trace = next;
    }
}

/* Returns whether it has stepped through the terms for all late sequences, and so for each multiple
 * of the rank too. */
static bool search_rank(struct late *late, struct circle *circle, uint64_t rank)
{
    struct worker *worker = late->worker;
    struct lineage lineage = *late->lineage;
    struct terms terms = late->node->terms;
    if (!terms_thin(&terms, lineage.root, rank - 1, rank))
        return true;
    bool all =
        stepping_cost(worker, &lineage, &terms) < TRACE_COST * (double)rank + CLOSING_COST / 4;
    if (!all) {
        list_sequences(late, circle, rank);
        pass_levels(&lineage, late->least);
    }
    if (all || late->count > MOST_SEQUENCES ||
        (late->count > 1 && stepping_cost(worker, &lineage, &terms) <
                                late->count * root_branching_cost(worker, &lineage))) {
        step_through(worker, &lineage, late->node, &terms, 0);
        return all;
    }
    for (uint32_t i = 0; i < late->count; i++)
        search_sequence(worker, late->lineage, late->node, late->levels[i], late->numbers[i], -1,
                        circle->sign, rank);
    return false;
}

/* A divisor comes before its multiples. No sequence has the rank 1 or 2 here, as q divides no A. */
static void search_circle(struct late *late, int32_t sign)
{
    struct circle circle = {sign, late->lineage->root - (uint64_t)sign, .generator = 0};
    factor_64(&circle.factors, circle.size);
    size_t count = divisor_count(&circle.factors), done = 0;
    uint64_t *ranks = malloc(count * sizeof *ranks);
    if (!ranks) {
        stop_for(stopped_by_memory);
        return;
    }
    list_divisors(&circle.factors, ranks);
    for (size_t i = 0; i < count && !stop_reason(); i++) {
        uint64_t rank = ranks[i];
        size_t covering = 0;
        while (covering < done && remainder_64(rank, ranks[covering]))
            covering++;
        if (rank > 2 && covering == done && search_rank(late, &circle, rank))
            ranks[done++] = rank;
    }
    free(ranks);
}

void search_late_levels(struct worker *worker, const struct lineage *lineage,
                        const struct order_node *node, uint32_t first_level)
{
    struct lineage passed = *lineage;
    if (!reaches_level(&worker->groundwork->description.levels[MIN_OF(first_level, LEVELS - 1)],
                       lineage->root))
        return;
    pass_levels(&passed, first_level);
    /* The root 3 is the one that may be below |D|. */
    if (lineage->root == 3 || stepping_cost(worker, &passed, &node->terms) < LATE_COST) {
        step_through(worker, &passed, node, &node->terms, 0);
        return;
    }
    struct late late;
    late.worker = worker;
    late.lineage = &passed;
    late.node = node;
    late.first_level = first_level;
    for (int32_t sign = -1; sign <= 1; sign += 2)
        search_circle(&late, sign);
}
