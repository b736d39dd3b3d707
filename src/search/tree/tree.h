/* One thread's work on the nodes that one unit plants. */
#ifndef ALPSP_SEARCH_TREE_H
#define ALPSP_SEARCH_TREE_H

#include "arith/rough.h"
#include "search/tree/stepping.h"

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

struct window window_of(const struct search_params *params);

struct tree {
    struct stepper stepper;
    struct pair_queue pairs;
    const struct descent *descent; /* from here on, all starts as zeros */
    struct sink *sink;
    struct window window;
    /* The children of a `dealt` node go to the parts in turn, by the index of their prime, and the
     * first part also takes what the node steps through. Stored runs depend on this. */
    uint32_t part, parts;
    /* Below 1, the tree is a sample, which finds each n with this chance. */
    double rate;
    uint64_t random;
    struct bucket buckets[BUCKETS];
    uint16_t *ready; /* a stack with one entry for each full group in a bucket */
    size_t ready_count, ready_capacity;
};

/* No prime of a cofactor is above `largest_prime`. Returns NULL, and tells the sink, when memory
 * runs out. */
struct tree *tree_new(const struct descent *descent, uint64_t largest_prime, double rate,
                      struct sink *sink);

/* Sets the limit of a node from its preproduct; and in a window its centre, for N on that side. */
void bound_node(const struct descent *descent, const struct window *window, struct node *node,
                int32_t side);

/* Gives a node its progression, and places it. In a window it does so for each of `sides`: bit 0
 * for N < 0, and bit 1 for N > 0. Elsewhere `sides` is 1. A preproduct that shares a prime with its
 * lambda is dropped. */
void plant_node(struct tree *tree, const struct node *known, uint128_t lambda, uint32_t sides);

static inline uint32_t possible_sides(const struct descent *descent)
{
    if (!descent->asked.windowed)
        return 1;
    return (uint32_t)(descent->only_sign <= 0) | (uint32_t)(descent->only_sign >= 0) << 1;
}

/* In a sample: whether to keep what has come so far with the chance `reached`, and is to have the
 * chance `wanted`. */
static inline bool survives(struct tree *tree, double reached, double wanted)
{
    return wanted >= reached || next_fraction(&tree->random) * reached < wanted;
}

/* For one of `count` top nodes, whose prime has that order: sets its chance, and returns whether
 * the sample keeps it. A whole tree keeps all. */
bool sample_top(struct tree *tree, struct node *node, uint64_t order, double count);

/* Searches every node that still waits, and frees the tree. */
void tree_finish(struct tree *tree);

/* branching.c: steps through a node or makes it wait to branch, whichever is cheaper. */
void place_node(struct tree *tree, struct node *node);

/* Branches the waiting nodes that fill a group; or all of them, and all that come of those. */
void branch_full_groups(struct tree *tree);
void branch_everything(struct tree *tree);

#endif
