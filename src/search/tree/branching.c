/* Branching: nodes wait in buckets, and go through the kernels GROUP_NODES at a time.
 *
 * The lanes of a group all try the same primes, so a bucket holds nodes whose lists of primes are
 * about as long, and whose progressions are about as dense. The newest full group goes first,
 * which keeps the search depth-first and the buckets small. */
#include "base/array.h"
#include "search/group.h"
#include "search/tree/strategy.h"
#include "search/tree/tree.h"
#include "search/tree/tuning.h"

/* Four length classes an octave leave a tenth of the lanes idle; density classes are a factor of
 * 4 apart, and the first ends where a node has 1/16 term a prime. */
static uint32_t bucket_of(const struct node *node)
{
    uint32_t length = (uint32_t)((double_bits(node->end) - double_bits(1)) >> 50);
    int64_t density =
        ((int64_t)double_bits(node->limit) - (int64_t)double_bits(node->lambda * node->end)) >> 53;
    REQUIRE(length < LENGTH_CLASSES);
    return length * DENSITY_CLASSES + (uint32_t)MIN_OF(MAX_OF(density + 2, 0), DENSITY_CLASSES - 1);
}

static void await_branch(struct tree *tree, const struct node *node)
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

/* A few nodes with very many terms hold most of the numbers, so a sample must not leave them to
 * luck. It keeps a node with a chance that grows with the work below it, and then thins its
 * children until each n has the chance tree->rate. Returns whether the node is kept. */
static bool thin_node(struct tree *tree, struct node *node, struct way way)
{
    double below =
        rough_power(MAX_OF(node->limit / node->lambda, 1), node->least_first ? 0.4 : 0.5);
    double wanted =
        tree->rate * MAX_OF(SAMPLE_FAVOUR * below / (way.end - first_tried(node) + 100), 1);
    double reached = node->chance;
    node->chance = (float)MIN_OF(wanted, reached);
    return survives(tree, reached, node->chance);
}

void place_node(struct tree *tree, struct node *node)
{
    if (!tighten_node(tree->descent, node))
        return;
    struct way way = choose_way(tree->descent, node);
    bool steps = way.rest > 0 && !(node->dealt && tree->part);
    if (tree->rate < 1) {
        if (!thin_node(tree, node, way))
            return;
        steps = steps && survives(tree, node->chance, tree->rate);
    }
    if (steps) {
        struct node rest = rest_of(node, way);
        step_node(&tree->stepper, &rest, way.rest);
    }
    node->kind = (uint8_t)way.kind;
    node->begin = first_tried(node);
    node->end = way.end;
    if (node->begin < node->end)
        await_branch(tree, node);
}

struct parents {
    struct tree *tree;
    struct pruning pruning;
    struct node nodes[GROUP_NODES];
};

/* In a window, a child's centre is the integer nearest its parent's over s, as the kernel has it.
 * Returns whether the child can have a term. */
static bool shift_child(const struct descent *descent, const struct node *parent,
                        struct node *child, uint64_t q)
{
    uint128_t size = (abs_128(parent->centre) + q / 2) / q;
    child->sign = (int8_t)((child->preproduct < 0) != (parent->preproduct < 0) ? -parent->sign
                                                                               : parent->sign);
    child->centre = child->sign * (int128_t)size;
    return abs_128(child->preproduct) < descent->asked.params.bound.capped;
}

/* Sets all of a child but its progression. */
static inline void describe_child(const struct parents *parents, uint32_t tag,
                                  struct progression *child)
{
    const struct descent *descent = parents->tree->descent;
    const struct node *parent = &parents->nodes[tag % GROUP_NODES];
    uint32_t index = tag / GROUP_NODES,
             loose = parent->kind == BRANCH_ON_SECOND ? index + 1 : parent->loose;
    int64_t prime = prime_table_signed(&descent->table, index);
    bool least = parent->kind == BRANCH_ON_LEAST;
    child->low = least ? index + 1 : parent->low;
    child->high = least ? parent->high : index;
    child->loose = loose;
    child->preproduct = parent->preproduct * (descent->only_sign ? (int64_t)abs_64(prime) : prime);
    child->root = parent->root;
    child->ceiling = least || loose ? parent->ceiling : abs_64(prime);
}

static inline bool is_ours(const struct parents *parents, uint32_t tag)
{
    const struct tree *tree = parents->tree;
    return tree->parts == 1 || !parents->nodes[tag % GROUP_NODES].dealt ||
           tag / GROUP_NODES % tree->parts == tree->part;
}

/* Whether a child is kept that does not become a node. */
static inline bool is_sampled(const struct parents *parents, uint32_t tag)
{
    struct tree *tree = parents->tree;
    return tree->rate == 1 || survives(tree, parents->nodes[tag % GROUP_NODES].chance, tree->rate);
}

static void adopt_terms(void *context, const struct term_list *terms, size_t count)
{
    const struct parents *parents = context;
    for (size_t i = 0; i < count; i++) {
        uint32_t tag = (uint32_t)(int64_t)terms->owner[i];
        if (!is_ours(parents, tag) || !is_sampled(parents, tag))
            continue;
        describe_child(parents, tag, ladder_place(&parents->tree->stepper));
        queue_ladder(&parents->tree->stepper, terms->cofactor[i]);
    }
}

static void adopt_children(void *context, struct pair_queue *children)
{
    const struct parents *parents = context;
    struct tree *tree = parents->tree;
    if (!children->windowed)
        tree->sink->stats.terms += tree->descent->kernels->prune(&parents->pruning, children);
    for (size_t i = 0; i < children->count; i++) {
        uint32_t tag = (uint32_t)(int64_t)children->tag[i];
        const struct node *parent = &parents->nodes[tag % GROUP_NODES];
        if (!is_ours(parents, tag))
            continue;
        struct progression rest;
        describe_child(parents, tag, &rest);
        if (!children->windowed &&
            children->terms[i] <= unasked_terms(tree->descent, parent->kind, children->limit[i])) {
            if (!is_sampled(parents, tag))
                continue;
            REQUIRE(children->limit[i] < COFACTOR_LIMIT);
            struct progression *queued =
                queue_progression(&tree->stepper, (uint32_t)(int32_t)children->terms[i], rest.low,
                                  rest.high, rest.loose);
            queued->first = children->first[i];
            queued->step = children->lambda[i];
            queued->preproduct = rest.preproduct;
            queued->root = rest.root;
            queued->ceiling = rest.ceiling;
            continue;
        }
        struct node child = *parent;
        child.preproduct = rest.preproduct;
        child.lambda = children->lambda[i];
        child.residue = children->residue[i];
        child.limit = children->limit[i];
        child.ceiling = rest.ceiling;
        child.low = rest.low;
        child.high = rest.high;
        child.loose = rest.loose;
        child.depth++;
        child.decided = child.dealt = child.capped = child.alone = child.twin = false;
        if (!children->windowed ||
            shift_child(tree->descent, parent, &child,
                        prime_table_at(&tree->descent->table, tag / GROUP_NODES)))
            place_node(tree, &child);
    }
}

static void branch_group(struct parents *parents, uint32_t count)
{
    struct tree *tree = parents->tree;
    struct node_group group = {.positive = tree->descent->only_sign,
                               .windowed = tree->descent->asked.windowed};
    parents->pruning = tree->descent->sieves.pruning;
    parents->pruning.keep = adopt_terms;
    parents->pruning.context = parents;
    for (uint32_t lane = 0; lane < count; lane++) {
        const struct node *node = &parents->nodes[lane];
        double cap = node->loose || node->kind == BRANCH_ON_SECOND ? (double)node->ceiling : 1;
        /* The cap holds only if a child's other primes are among those tried before its own. */
        if (node->kind == BRANCH_ON_LEAST || node->begin > node->low)
            cap = __builtin_inf();
        parents->pruning.smooth_lanes |= (uint64_t)(cap == 1) << lane;
        parents->pruning.bare_lanes |= (uint64_t)(node->kind != BRANCH_ON_LEAST) << lane;
        if (group.windowed)
            group_centre(&group, lane, node->preproduct, node->centre);
        group_set(&group, lane, tree->descent->only_sign < 0 ? -node->preproduct : node->preproduct,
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
    while (tree->ready_count && !stop_reason()) {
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
        if (!count || stop_reason())
            return;
        branch_group(&parents, count);
    }
}
