#include "search/tree/tree.h"

#include "arith/modular.h"
#include "base/aligned.h"

#include <math.h>
#include <stdlib.h>

struct window window_of(const struct search_params *params)
{
    uint128_t middle = (params->from.capped + params->bound.capped) / 2;
    return (struct window){middle, (double)middle,
                           ((double)(params->bound.capped - params->from.capped) / 2 + 1) *
                               LIMIT_SLACK};
}

struct tree *tree_new(const struct descent *descent, uint64_t largest_prime, double rate,
                      struct sink *sink)
{
    struct tree *tree = aligned_new(sizeof *tree);
    if (!tree) {
        sink->out_of_memory = true;
        return NULL;
    }
    memset(&tree->descent, 0, sizeof *tree - offsetof(struct tree, descent));
    stepper_start(&tree->stepper, descent, largest_prime, sink);
    tree->descent = descent;
    tree->sink = sink;
    tree->window = window_of(&descent->asked.params);
    tree->parts = 1;
    tree->rate = rate;
    tree->random = largest_prime ^ double_bits(rate);
    return tree;
}

void tree_finish(struct tree *tree)
{
    branch_everything(tree);
    finish_stepping(&tree->stepper);
    for (uint32_t i = 0; i < BUCKETS; i++)
        free(tree->buckets[i].nodes);
    free(tree->ready);
    aligned_free(tree);
}

/* In (-lambda/2, lambda/2]. */
static double centred(int128_t residue, int128_t lambda)
{
    residue %= lambda;
    residue += residue > lambda / 2 ? -lambda : residue <= -lambda / 2 ? lambda : 0;
    return (double)residue;
}

void bound_node(const struct descent *descent, const struct window *window, struct node *node,
                int32_t side)
{
    uint128_t size = abs_128(node->preproduct);
    node->limit = (double)descent->asked.params.bound.capped * LIMIT_SLACK / (double)size;
    if (descent->asked.windowed) {
        node->sign = (int8_t)(node->preproduct < 0 ? -side : side);
        node->centre = node->sign * (int128_t)(window->middle / size);
        node->limit = window->radius / (double)size + 1;
    }
}

void plant_node(struct tree *tree, const struct node *known, uint128_t lambda, uint32_t sides)
{
    int128_t residue = known->alone ? 1
                                    : (known->preproduct < 0 ? -1 : 1) *
                                          (int128_t)inverse_128(abs_128(known->preproduct), lambda);
    for (int32_t side = -1; residue && side <= 1; side += 2) {
        struct node node = *known;
        if (!(sides >> (side > 0) & 1))
            continue;
        node.lambda = (double)lambda;
        bound_node(tree->descent, &tree->window, &node, side);
        node.residue = centred(residue - node.centre, (int128_t)lambda);
        if (fabs(node.residue) <= node.limit)
            place_node(tree, &node);
    }
}

/* A prime whose order has many divisors is in far more n than others, so a sample favours it. On
 * average it takes a few groups of nodes at least, as fewer would leave the lanes idle. */
bool sample_top(struct tree *tree, struct node *node, uint64_t order, double count)
{
    if (tree->rate == 1)
        return true;
    struct factors factors = {0};
    factor_64(&factors, order);
    double richness = (double)divisor_count(&factors) / (1.4 * rough_log2((double)order + 1));
    double usual = MAX_OF(2 * GROUP_NODES / count, tree->rate);
    node->chance = (float)MIN_OF(MAX_OF(usual * richness * sqrt(richness), tree->rate), 1);
    return survives(tree, 1, node->chance);
}
