/* Branching: nodes wait in buckets, and go through the kernels GROUP_NODES at a time.
 *
 * The lanes of a group all try the same primes, so a bucket holds nodes whose lists of primes are
 * about as long, and whose progressions are about as dense. The newest full group goes first,
 * which keeps the search depth-first and the buckets small. */
#include "criterion/array.h"
#include "search/descending/tree.h"
#include "search/descending/tuning.h"
#include "search/group.h"

/* Four length classes an octave leave a tenth of the lanes idle; density classes are a factor of
 * 4 apart, and the first ends where a node has 1/16 term a prime. */
static uint32_t bucket_of(const struct node *node)
{
    uint32_t length = (uint32_t)((double_bits(node->end) - double_bits(1)) >> 50);
    int64_t density =
        ((int64_t)double_bits(node->limit) - (int64_t)double_bits(node->lambda * node->end)) >> 53;
    assert(length < LENGTH_CLASSES);
    return length * DENSITY_CLASSES + (uint32_t)MIN_OF(MAX_OF(density + 2, 0), DENSITY_CLASSES - 1);
}

void await_branch(struct tree *tree, const struct node *node)
{
    uint32_t index = bucket_of(node);
    struct bucket *bucket = &tree->buckets[index];
    if (!ARRAY_RESERVE(bucket->nodes, bucket->capacity, bucket->count + 1) ||
        !ARRAY_RESERVE(tree->ready, tree->ready_capacity, tree->ready_count + 1)) {
        tree->sink->out_of_memory = true;
        return;
    }
    bucket->nodes[bucket->count++] = *node;
    if (bucket->count % GROUP_NODES == 0)
        tree->ready[tree->ready_count++] = (uint16_t)index;
}

struct parents {
    struct tree *tree;
    struct pruning pruning;
    struct node nodes[GROUP_NODES];
};

/* In a window, a child's centre is the integer nearest its parent's over s, as the kernel has it.
 * Returns whether the child can have a term. */
static bool shift_child(const struct descent *descent, const struct node *parent,
                        struct node *child, int64_t s)
{
    uint128_t size = (abs_128(parent->centre) + abs_64(s) / 2) / abs_64(s);
    child->sign = (int8_t)(s < 0 ? -parent->sign : parent->sign);
    child->centre = child->sign * (int128_t)size;
    return abs_128(child->preproduct) < descent->params.bound;
}

static void adopt_children(void *context, struct pair_queue *children)
{
    const struct parents *parents = context;
    struct tree *tree = parents->tree;
    const struct prime_table *table = &tree->descent->table;
    bool positive = tree->descent->signs.only_sign;
    uint32_t parts = tree->unit->parts;
    if (parents->pruning.lanes)
        tree->descent->kernels->prune(&parents->pruning, children);
    for (size_t i = 0; i < children->count; i++) {
        uint32_t tag = (uint32_t)(int64_t)children->tag[i], index = tag / GROUP_NODES;
        const struct node *parent = &parents->nodes[tag % GROUP_NODES];
        if (parts > 1 && parent->is_root && index % parts != tree->unit->part)
            continue;
        int64_t prime = prime_table_signed(table, index);
        int128_t preproduct = parent->preproduct * (positive ? (int64_t)abs_64(prime) : prime);
        bool least = parent->kind == BRANCH_ON_LEAST;
        uint32_t low = least ? index + 1 : parent->low, high = least ? parent->high : index;
        uint32_t loose = parent->kind == BRANCH_ON_SECOND ? index + 1 : parent->loose;
        uint64_t ceiling = least || loose ? parent->ceiling : abs_64(prime);
        if (children->terms[i] <= ALWAYS_STEP && !parent->sign) {
            assert(children->limit[i] < COFACTOR_LIMIT);
            struct progression *progression = queue_progression(
                &tree->stepper, (uint32_t)(int32_t)children->terms[i], low, high, loose);
            progression->first = children->first[i];
            progression->step = children->lambda[i];
            progression->ceiling = ceiling;
            progression->preproduct = preproduct;
            progression->root = parent->root;
            continue;
        }
        struct node child = {
            .preproduct = preproduct,
            .lambda = children->lambda[i],
            .residue = children->residue[i],
            .limit = children->limit[i],
            .root = parent->root,
            .ceiling = ceiling,
            .low = low,
            .high = high,
            .loose = loose,
            .depth = (uint8_t)(parent->depth + 1),
        };
        if (!parent->sign ||
            shift_child(tree->descent, parent, &child, positive ? (int64_t)abs_64(prime) : prime))
            place_node(tree, &child);
    }
}

static void branch_group(struct parents *parents, uint32_t count)
{
    struct tree *tree = parents->tree;
    struct node_group group = {.positive = tree->descent->signs.only_sign,
                               .shifted = tree->descent->shape.windowed};
    parents->pruning = tree->descent->sieves.pruning;
    for (uint32_t lane = 0; lane < count; lane++) {
        const struct node *node = &parents->nodes[lane];
        double cap = node->loose || node->kind == BRANCH_ON_SECOND ? (double)node->ceiling : 1;
        if (node->kind == BRANCH_ON_LEAST)
            cap = __builtin_inf();
        parents->pruning.lanes |= (uint64_t)(cap == 1 && !group.shifted) << lane;
        if (group.shifted)
            group_centre(&group, lane, node->preproduct, node->centre);
        group_set(&group, lane,
                  tree->descent->signs.only_sign < 0 ? -node->preproduct : node->preproduct,
                  node->lambda, node->residue, node->limit, node->begin, node->end, cap);
    }
    group_branch(tree->descent->kernels, &group, count, tree->descent->table.halves, &tree->pairs,
                 adopt_children, parents, &tree->sink->stats);
}

/* Moves up to `room` nodes out of a bucket. */
static uint32_t take_nodes(struct bucket *bucket, struct node *to, uint32_t room)
{
    uint32_t count = (uint32_t)MIN_OF(bucket->count, room);
    bucket->count -= count;
    if (count)
        memcpy(to, bucket->nodes + bucket->count, count * sizeof *to);
    return count;
}

void branch_full_groups(struct tree *tree)
{
    struct parents parents;
    parents.tree = tree;
    while (tree->ready_count) {
        struct bucket *bucket = &tree->buckets[tree->ready[--tree->ready_count]];
        branch_group(&parents, take_nodes(bucket, parents.nodes, GROUP_NODES));
    }
}

/* The stragglers go longest first, since their children may yet fill the shorter groups. */
void branch_everything(struct tree *tree)
{
    struct parents parents;
    parents.tree = tree;
    for (;;) {
        branch_full_groups(tree);
        uint32_t count = 0;
        for (uint32_t i = BUCKETS; i-- && count < GROUP_NODES;)
            count += take_nodes(&tree->buckets[i], parents.nodes + count, GROUP_NODES - count);
        if (!count)
            return;
        branch_group(&parents, count);
    }
}
