/* One thread's work on one unit of a search by orders, and the steps that it is made of.
 *
 * The root of n is its second largest prime, counted with repeats. A step may meet an n by several
 * ways, and may meet those of other roots. So all go through `consider`, which keeps each of the
 * unit's own once. */
#ifndef ALPSP_SEARCH_ORDERS_WORKER_H
#define ALPSP_SEARCH_ORDERS_WORKER_H

#include "arith/rough.h"
#include "search/orders/element.h"
#include "search/orders/groundwork.h"

/* What is known of all n below one root, and perhaps of one sequence. */
struct lineage {
    uint64_t root;
    uint64_t allowed; /* the small primes that they may have */
    /* The symbols that are known, and those of them that are -1. A base in `top` has the other sign
     * where n - 1 has just `most_twos` twos: that is Euler's criterion. */
    uint64_t ruled, minus, top;
    uint32_t most_twos;
    uint32_t known; /* the orders of so many bases are in the terms */
    uint8_t twos[USED_BASES];
    uint64_t signature;
    /* The rest is set once the sequence is decided. */
    int32_t symbol; /* (D|n); or 0 until then */
    uint32_t rank_twos, level_number;
    struct level level;
};

/* The n = P x, where P is the root times the next so many smaller primes. */
struct order_node {
    uint128_t product;
    struct terms terms;
    uint64_t least;
    uint32_t count; /* of the primes of P */
    int32_t sign;   /* (D|P) */
};

/* A prime that may join a node, and the terms that it then leaves. */
struct child {
    struct terms terms;
    uint64_t prime, order, rank;
    int32_t sign;
};

/* An n = product cofactor that waits for the tests. */
struct suspect {
    uint128_t product, cofactor;
    int32_t mark;
};

/* Some cofactors of one product, which lie in the queue from the last run's `end` to this one's. */
struct queued_run {
    uint128_t product;
    size_t end;
};

/* The survivors of a sieve wait until there are so many. */
#define SIFTED_AT_ONCE 1024

struct worker {
    const struct groundwork *groundwork;
    struct sink *sink;
    uint128_t low, high; /* the closed range of n */
    uint64_t least_root, most_root;
    /* Below 1, the work is a sample: each closing and each term is taken with this chance. */
    double rate;
    uint64_t random;
    /* findings.c */
    struct tester tester;
    struct big_record records[TRIED_AT_ONCE];
    uint128_t *seen; /* a hash table */
    size_t seen_count, seen_places, suspect_count;
    /* tree.c */
    struct child *children;
    uint32_t *places;
    int8_t *signs;
    uint64_t *ranks;
    size_t child_count, capacities[4];
    /* stepping.c */
    struct element queued_element;
    size_t queued, run_count;
    double largest_queued;
    uint32_t wide_count;
    struct wide_power wide_powers[WIDE_POWERS];
    struct suspect wide_suspects[WIDE_POWERS];
    /* From here on, nothing need be cleared but the start of `groups`. */
    struct group_work groups;
    struct suspect suspects[POWER_CAPACITY];
    struct queued_run runs[POWER_CAPACITY];
    uint32_t passed[SIFTED_AT_ONCE + STRIKE_TERMS];
    struct power_queue queue, screen;
    struct strike strike;
    LANE_ARRAY(sifted, SIFTED_AT_ONCE + STRIKE_TERMS);
};

/* findings.c: a worker for part `part` of `parts` equal slices of the range of n. Returns NULL, and
 * stops the work, when memory runs out. */
struct worker *worker_new(const struct groundwork *groundwork, uint32_t part, uint32_t parts,
                          double rate, struct sink *sink);
void worker_free(struct worker *worker);

/* Offers the product of the two, if it fools the tests, is new, and has a root of this unit. That
 * may wait for the second function. */
void consider(struct worker *worker, uint128_t product, uint128_t cofactor);
void judge_suspects(struct worker *worker);

static inline bool is_sampled(struct worker *worker, double chance)
{
    return chance >= 1 || next_fraction(&worker->random) < chance;
}

/* The element of the ladders: the first base, or else the sequence. */
static inline struct element first_element(const struct worker *worker,
                                           const struct lineage *lineage)
{
    const struct description *description = &worker->groundwork->description;
    return description->base_count ? (struct element){.base = *description->bases}
                                   : (struct element){.pair = lineage->level.pair};
}

/* Adds that the first so many levels have the symbol 1. */
static inline void pass_levels(struct lineage *lineage, uint32_t count)
{
    lineage->ruled |= ((UINT64_C(1) << count) - 1) << FIRST_LEVEL;
}

/* stepping.c: considers each of these terms of the node that may give an n. With an exponent, only
 * primes above LAST_SMALL_PRIME are wanted, modulo which the first element has an order that
 * divides it. Some may wait until `finish_steps`, which also judges all suspects. */
void step_through(struct worker *worker, const struct lineage *lineage,
                  const struct order_node *node, const struct terms *terms, uint64_t exponent);
void finish_steps(struct worker *worker);

/* Considers the suspect if that power of the element is 1. It may wait in the same way. */
void consider_if_one(struct worker *worker, struct suspect suspect, const struct element *element,
                     struct wide_power power);

/* closing.c: considers each prime among the node's terms. */
void close_node(struct worker *worker, const struct lineage *lineage,
                const struct order_node *node);

/* tree.c: searches the node of a root alone. */
void search_root(struct worker *worker, const struct lineage *lineage,
                 const struct order_node *node);

/* The same once the sequence is decided: it is that of this level and number, (D|n) is `symbol`,
 * and the root has that sign and rank. */
void search_sequence(struct worker *worker, const struct lineage *lineage,
                     const struct order_node *node, struct level level, uint32_t number,
                     int32_t symbol, int32_t sign, uint64_t rank);

/* The nanoseconds that a root would take to branch. */
double root_branching_cost(const struct worker *worker, const struct lineage *lineage);

/* late.c: searches a root for the sequences of all levels from that one on. */
void search_late_levels(struct worker *worker, const struct lineage *lineage,
                        const struct order_node *node, uint32_t first_level);

/* roots.c: searches all roots of the worker, for the sequences of the first so many levels if there
 * is no base. */
void search_roots(struct worker *worker, uint32_t levels);

/* Tries each n of the worker's range that has the symbol 1 at so many levels. It needs no root. */
void try_each(struct worker *worker, uint32_t levels);

#endif
