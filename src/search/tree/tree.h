/* One thread's work on the nodes of one unit. strategy.c and branching.c are one recursion. */
#ifndef ALPSP_SEARCH_TREE_H
#define ALPSP_SEARCH_TREE_H

#include "search/tree/stepping.h"

#include <string.h>

/* Nodes wait in buckets until GROUP_NODES of them are alike enough to share lanes. */
#define LENGTH_CLASSES 108
#define DENSITY_CLASSES 8
#define BUCKETS (LENGTH_CLASSES * DENSITY_CLASSES)

struct bucket {
    struct node *nodes;
    size_t count, capacity;
};

/* The window of N on one side. */
struct window {
    uint128_t middle;
    double rough_middle, radius;
};

struct tree {
    struct stepper stepper;
    struct pair_queue pairs;
    const struct descent *descent; /* from here on, all starts as zeros */
    const struct unit *unit;
    struct sink *sink;
    struct window window;
    uint32_t second_end;   /* of the indices that the present root tries as its second largest */
    uint64_t capped_until; /* the root at which to work that out again */
    struct bucket buckets[BUCKETS];
    uint16_t *ready; /* a stack with one entry for each full group in a bucket */
    size_t ready_count, ready_capacity;
};

/* Returns NULL, and tells the sink, when memory runs out. */
struct tree *tree_new(const struct descent *descent, const struct unit *unit, struct sink *sink);

/* Gives a node its progression, and places it. In a window it does so for each of `sides`: bit 0
 * for N < 0, and bit 1 for N > 0. Elsewhere `sides` is 1. A preproduct that shares a prime with its
 * lambda is dropped. */
void plant_node(struct tree *tree, const struct node *known, uint128_t lambda, uint32_t sides);

static inline uint32_t possible_sides(const struct descent *descent)
{
    return (uint32_t)(descent->signs.only_sign <= 0) | (uint32_t)(descent->signs.only_sign >= 0)
                                                           << 1;
}

/* Searches every node that still waits, and frees the tree. */
void tree_finish(struct tree *tree);

/* strategy.c: steps through a node or makes it wait to branch, whichever is cheaper. */
void strategy_init(struct descent *descent);
void place_node(struct tree *tree, struct node *node);

/* branching.c */
void await_branch(struct tree *tree, const struct node *node);
void branch_full_groups(struct tree *tree);
void branch_everything(struct tree *tree);

static inline uint64_t double_bits(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

#endif
