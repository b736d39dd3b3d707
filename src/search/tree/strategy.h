/* What to do with a node: step through its terms, or branch on one more prime. */
#ifndef ALPSP_SEARCH_STRATEGY_H
#define ALPSP_SEARCH_STRATEGY_H

#include "search/tree/descent.h"
#include "search/tree/node.h"
#include "search/tree/tuning.h"

static inline uint32_t first_tried(const struct node *node)
{
    return node->decided ? node->begin : node->low;
}

/* Branch on the primes of index [first_tried, end), and step through what remains within `rest`. */
struct way {
    double cost;
    enum branch_kind kind;
    uint32_t end;
    double rest;
};

void strategy_init(struct descent *descent);

/* Whether the least primes of the set leave a cofactor of that size so few that tightening pays. */
static inline bool has_few_primes(const struct descent *descent, double size)
{
    return size < descent->primorials[TIGHTEN_PRIMES + 1] &&
           descent->table.count > TIGHTEN_PRIMES + 1;
}

/* A child with at most so many terms is stepped through without asking. This is no matter of tuning
 * alone: the child's limit is then about sqrt(2 B ALWAYS_STEP), which must be below COFACTOR_LIMIT.
 */
#define ALWAYS_STEP 100
_Static_assert(2 * BOUND_LIMIT * ALWAYS_STEP < (uint128_t)1 << 98,
               "such a child's terms must fit a lane");
_Static_assert(FEW_TERMS <= ALWAYS_STEP && ROUGH_TERMS <= ALWAYS_STEP, "and so must these");

/* A child with that limit, whose parent branched so, steps through so many terms without asking. */
static inline double unasked_terms(const struct descent *descent, enum branch_kind kind,
                                   double limit)
{
    return has_few_primes(descent, limit) ? FEW_TERMS
           : kind == BRANCH_ON_LEAST      ? ROUGH_TERMS
                                          : ALWAYS_STEP;
}

/* Cuts the node's limit to what its primes can make. Returns false if it can then have no n. */
bool tighten_node(const struct descent *descent, struct node *node);

/* The cheapest way, unless the node is `decided` or `dealt`. */
struct way choose_way(const struct descent *descent, const struct node *node);

/* The node whose terms within way.rest are stepped through. */
struct node rest_of(const struct node *node, struct way way);

/* The largest |x| of a node. */
double size_of(const struct descent *descent, const struct node *node);

/* Cycles for each term, if the primes of the cofactor start at the index `low`. */
double term_cost(const struct descent *descent, const struct node *node, uint32_t low);

#endif
