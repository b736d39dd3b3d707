/* The tree below a root. A node either steps through its terms, or closes and branches: its n have
 * one more prime, or else a next smaller one, which makes a child.
 *
 * A prime that cannot join a node cannot join any child of it. So a child draws its own children
 * from its smaller siblings, and the lists soon grow short. */
#include "base/array.h"
#include "search/orders/costs.h"

/* Some of worker->children. */
struct brood {
    size_t start, count;
};

/* If p^e divides n, the order stays the same modulo p^e, as p does not divide n - 1. For a
 * sequence, V - 2 is a square; so it is tried modulo p^3, and only for the first repeat. */
static bool may_repeat(const struct worker *worker, const struct lineage *lineage,
                       const struct order_node *node, const struct child *child)
{
    const struct description *description = &worker->groundwork->description;
    uint128_t p = child->prime, power = p;
    while (node->product % power == 0)
        power *= p;
    for (uint32_t i = 0; i < description->base_count; i++)
        if (p == 2 ? (description->bases[i] - 1) % power
                   : !power_is_one(&(struct element){.base = description->bases[i]}, child->order,
                                   power))
            return false;
    return !lineage->symbol || description->any_square ||
           power_is_one(&(struct element){.pair = lineage->level.pair}, child->rank, p * p * p);
}

/* Sets the child's terms, and returns whether it has any. */
static bool join_child(const struct worker *worker, const struct lineage *lineage,
                       const struct order_node *node, struct child *child)
{
    struct terms *terms = &child->terms;
    uint64_t p = child->prime;
    *terms = node->terms;
    if (!terms_thin(terms, node->product, child->order > 1, child->order) ||
        (lineage->symbol && !terms_thin(terms, node->product,
                                        sign_modulo(lineage->symbol, child->rank), child->rank)) ||
        !terms_thin(terms, 1, 0, p))
        return false;
    *terms = (struct terms){quotient_128(terms->first, p), quotient_128(terms->step, p),
                            quotient_128(terms->last, p)};
    return terms_clip(terms, MAX_OF(lineage->root, worker->groundwork->params->largest_low),
                      CAPPED) &&
           (p < node->least || may_repeat(worker, lineage, node, child));
}

static bool branches(const struct worker *worker, const struct lineage *lineage,
                     const struct order_node *node, double children)
{
    return stepping_cost(worker, lineage, &node->terms) > CLOSING_COST / 4 + CHILD_COST * children;
}

static void branch(struct worker *worker, const struct lineage *lineage,
                   const struct order_node *node, struct brood candidates)
{
    const struct search_params *params = worker->groundwork->params;
    struct search_stats *stats = &worker->sink->stats;
    if ((++stats->nodes % 64 == 0 && must_stop()) || stop_reason())
        return;
    if (node->count + 1 >= params->least_factors && node->least <= params->least_high)
        close_node(worker, lineage, node);
    struct brood brood = {worker->child_count, 0};
    if (node->count + 2 > params->most_factors ||
        !got_memory(
            ARRAY_RESERVE(worker->children, worker->capacities[0], brood.start + candidates.count)))
        return;
    for (size_t i = 0; i < candidates.count; i++) {
        struct child *child = &worker->children[brood.start + brood.count];
        *child = worker->children[candidates.start + i];
        brood.count += join_child(worker, lineage, node, child);
    }
    stats->pairs += candidates.count;
    stats->joins += brood.count;
    worker->child_count += brood.count;
    for (size_t i = 0; i < brood.count; i++) {
        const struct child *child = &worker->children[brood.start + i];
        struct order_node next = {node->product * child->prime, child->terms, child->prime,
                                  node->count + 1, node->sign * child->sign};
        if (branches(worker, lineage, &next,
                     next.count + 2 > params->most_factors ? 0 : (double)(i + 1)))
            branch(worker, lineage, &next, (struct brood){brood.start, i + 1});
        else
            step_through(worker, lineage, &next, &next.terms, 0);
    }
    worker->child_count = brood.start;
}

/* How many of the groundwork's children come before those with the root's signature and a prime
 * above x. */
static size_t children_to(const struct groundwork *groundwork, uint64_t signature, uint64_t x)
{
    size_t low = 0, high = groundwork->child_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        struct signed_place child = groundwork->children[middle];
        if (child.signature < signature ||
            (child.signature == signature && groundwork->table.primes[child.place] <= x))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Those of the groundwork's children that may join the root. */
static struct brood root_candidates(const struct groundwork *groundwork,
                                    const struct lineage *lineage)
{
    size_t start = children_to(groundwork, lineage->signature,
                               lineage->level.passed_three ? lineage->level.passed : 0);
    return (struct brood){start,
                          groundwork->params->most_factors > 2
                              ? children_to(groundwork, lineage->signature, lineage->root) - start
                              : 0};
}

/* Lists them as the worker's first children, with their ranks. Returns how many. */
static size_t gather_children(struct worker *worker, const struct lineage *lineage,
                              struct brood candidates)
{
    const struct groundwork *groundwork = worker->groundwork;
    struct element sequence = {.pair = lineage->level.pair};
    size_t room = candidates.count + 1, count = 0;
    if (!got_memory(ARRAY_RESERVE(worker->children, worker->capacities[0], room) &&
                    ARRAY_RESERVE(worker->places, worker->capacities[1], room) &&
                    ARRAY_RESERVE(worker->signs, worker->capacities[2], room) &&
                    ARRAY_RESERVE(worker->ranks, worker->capacities[3], room)))
        return 0;
    for (size_t i = 0; i < candidates.count; i++) {
        worker->places[i] = groundwork->children[candidates.start + i].place;
        worker->signs[i] =
            (int8_t)(lineage->symbol
                         ? group_sign(&sequence, groundwork->table.primes[worker->places[i]])
                         : 1);
        worker->ranks[i] = 1;
    }
    if (lineage->symbol)
        find_orders(&worker->groups, &groundwork->table,
                    (struct places){worker->places, candidates.count}, &sequence, worker->signs,
                    worker->ranks);
    for (size_t i = 0; i < candidates.count; i++) {
        uint32_t place = worker->places[i];
        uint64_t rank = worker->ranks[i];
        if (rank && twos_of(rank, groundwork->description.strong_sequence) == lineage->rank_twos)
            worker->children[count++] = (struct child){.prime = groundwork->table.primes[place],
                                                       groundwork->orders[place],
                                                       rank,
                                                       worker->signs[i]};
    }
    return count;
}

/* A root must know its orders and its sequence, and the table must have its children. */
static bool may_branch(const struct groundwork *groundwork, const struct lineage *lineage)
{
    return lineage->known == groundwork->description.base_count &&
           (lineage->root <= groundwork->branched || groundwork->params->most_factors == 2);
}

double root_branching_cost(const struct worker *worker, const struct lineage *lineage)
{
    const struct groundwork *groundwork = worker->groundwork;
    return may_branch(groundwork, lineage)
               ? 4 * CLOSING_COST + CHILD_COST * (double)root_candidates(groundwork, lineage).count
               : INFINITY;
}

void search_root(struct worker *worker, const struct lineage *lineage,
                 const struct order_node *node)
{
    const struct groundwork *groundwork = worker->groundwork;
    if (may_branch(groundwork, lineage) && (lineage->symbol || !groundwork->description.sequence) &&
        branches(worker, lineage, node, 0)) {
        struct brood candidates = root_candidates(groundwork, lineage);
        if (branches(worker, lineage, node, (double)candidates.count)) {
            worker->child_count = gather_children(worker, lineage, candidates);
            branch(worker, lineage, node, (struct brood){0, worker->child_count});
            return;
        }
    }
    step_through(worker, lineage, node, &node->terms, 0);
}

void search_sequence(struct worker *worker, const struct lineage *lineage,
                     const struct order_node *node, struct level level, uint32_t number,
                     int32_t symbol, int32_t sign, uint64_t rank)
{
    const struct groundwork *groundwork = worker->groundwork;
    struct order_node root = *node;
    root.sign = sign;
    if (!terms_thin(&root.terms, root.product, sign_modulo(symbol, rank), rank))
        return;
    struct lineage decided = *lineage;
    decided.symbol = symbol;
    decided.level = level;
    decided.level_number = number;
    decided.rank_twos = twos_of(rank, groundwork->description.strong_sequence);
    decided.allowed &= ~small_primes_to(&groundwork->patterns, level.passed) | !level.passed_three;
    pass_levels(&decided, number);
    if (number < LEVELS) {
        decided.allowed &=
            groundwork->small[FIRST_LEVEL + number][MIN_OF(decided.rank_twos, SMALL_TWOS)];
        decided.ruled |= UINT64_C(1) << (FIRST_LEVEL + number);
        decided.minus |= (uint64_t)(symbol < 0) << (FIRST_LEVEL + number);
    }
    search_root(worker, &decided, &root);
}
