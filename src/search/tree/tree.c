#include "search/tree/tree.h"

#include "arith/modular.h"

#include <math.h>
#include <stdlib.h>

struct tree *tree_new(const struct descent *descent, const struct unit *unit, struct sink *sink)
{
    const struct search_params *params = &descent->params;
    struct tree *tree = aligned_alloc(_Alignof(struct tree), sizeof *tree);
    if (!tree) {
        sink->out_of_memory = true;
        return NULL;
    }
    memset(&tree->descent, 0, sizeof *tree - offsetof(struct tree, descent));
    stepper_start(&tree->stepper, descent, unit, sink);
    tree->descent = descent;
    tree->unit = unit;
    tree->sink = sink;
    tree->second_end = UINT32_MAX;
    tree->window.middle = (params->from + params->bound) / 2;
    tree->window.rough_middle = (double)tree->window.middle;
    tree->window.radius = ((double)(params->bound - params->from) / 2 + 1) * LIMIT_SLACK;
    return tree;
}

void tree_finish(struct tree *tree)
{
    branch_everything(tree);
    finish_stepping(&tree->stepper);
    for (uint32_t i = 0; i < BUCKETS; i++)
        free(tree->buckets[i].nodes);
    free(tree->ready);
    free(tree);
}

/* In (-lambda/2, lambda/2]. */
static double centred(int128_t residue, int128_t lambda)
{
    residue %= lambda;
    residue += residue > lambda / 2 ? -lambda : residue <= -lambda / 2 ? lambda : 0;
    return (double)residue;
}

void plant_node(struct tree *tree, const struct node *known, uint128_t lambda, uint32_t sides)
{
    uint128_t size = abs_128(known->preproduct);
    int128_t residue = known->depth == 1
                           ? 1
                           : (known->preproduct < 0 ? -1 : 1) * (int128_t)inverse_128(size, lambda);
    for (int32_t side = -1; residue && side <= 1; side += 2) {
        struct node node = *known;
        if (!(sides >> (side > 0) & 1))
            continue;
        node.lambda = (double)lambda;
        node.limit = (double)tree->descent->params.bound * LIMIT_SLACK / (double)size;
        if (tree->descent->shape.windowed) {
            node.sign = (int8_t)(node.preproduct < 0 ? -side : side);
            node.centre = node.sign * (int128_t)(tree->window.middle / size);
            node.limit = tree->window.radius / (double)size + 1;
        }
        node.residue = centred(residue - node.centre, (int128_t)lambda);
        if (fabs(node.residue) <= node.limit)
            place_node(tree, &node);
    }
}
