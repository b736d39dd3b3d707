/* Stepping: a term passes a sieve, then the Lucas ladder, and is then factored.
 *
 * Each stage has a queue, so that the kernels always see full vectors, however short the
 * progressions are. Hardly anything but a pseudoprime reaches the last stage. */
#include "arith/roots.h"
#include "search/descending/tree.h"

#include <math.h>

/* Another node answers for a cofactor whose primes are outside this one's ranges. */
static bool belongs_to_node(const struct prime_table *table, const struct progression *term,
                            const struct factors *factors)
{
    uint32_t count = factors->count;
    if (!count)
        return !term->loose;
    if (factors->primes[count - 1] >= term->ceiling ||
        (term->low && factors->primes[0] <= prime_table_at(table, term->low - 1)))
        return false;
    if (term->loose && factors->primes[count - 1] <= prime_table_at(table, term->loose - 1))
        return false;
    if (term->high == LONE_PRIME)
        return count == 1;
    return !term->loose || count == 1 ||
           factors->primes[count - 2] < prime_table_at(table, term->high);
}

static void verify_term(struct tree *tree, const struct progression *term)
{
    const struct descent *descent = tree->descent;
    int64_t x = (int64_t)term->first;
    uint128_t preproduct = abs_128(term->preproduct);
    struct record record = {.n = preproduct * abs_64(x)};
    if (record.n >= descent->params.bound || !sign_agrees(&descent->signs, x))
        return;
    /* Large roots r meet many primes x near a multiple of r that pass the ladder. */
    if (preproduct == term->root && descent->tree_params.least_factors > 3 &&
        !may_have_prime_up_to(abs_64(x), root_floor(abs_64(x), 3)))
        return;
    struct factors factors;
    factors.count = 0;
    tree->sink->stats.primality++;
    factor_64(&factors, abs_64(x));
    if (!belongs_to_node(&descent->table, term, &factors))
        return;
    factor_128(&factors, preproduct / term->root);
    factors_include(&factors, term->root, 1);
    if (!factors_squarefree(&factors))
        return;
    record.count = factors.count;
    memcpy(record.primes, factors.primes, factors.count * sizeof *record.primes);
    search_offer(&descent->tree_params, &record, tree->sink);
}

static void climb_ladder(struct tree *tree)
{
    uint32_t passed[LADDER_CAPACITY];
    size_t count = tree->descent->kernels->ladder(tree->descent->lucas, &tree->ladder,
                                                  tree->ladder_count, passed);
    for (size_t i = 0; i < count; i++)
        verify_term(tree, &tree->on_ladder[passed[i]]);
    tree->sink->stats.ladders += tree->ladder_count;
    tree->ladder_count = 0;
}

void sift_queue(struct tree *tree, uint32_t sieve)
{
    struct term_queue *queue = &tree->queues[sieve];
    struct sieve rule = tree->descent->sieves.sieves[sieve];
    if (sieve >= LOOSE_SIEVE)
        rule.rest_limit = (double)tree->unit->high;
    size_t count =
        tree->descent->kernels->sift(&rule, queue->progressions, queue->count, &tree->terms);
    size_t at = tree->ladder_count;
    for (size_t i = 0; i < count; i++) {
        const struct progression *owner = &queue->progressions[(int32_t)tree->terms.owner[i]];
        double x = tree->terms.cofactor[i];
        int128_t signed_index = owner->preproduct * (int64_t)x - 1, sign = signed_index >> 127;
        uint128_t index = (uint128_t)((signed_index ^ sign) - sign);
        tree->ladder.modulus[at] = fabs(x);
        tree->ladder.low[at] = (uint64_t)index;
        tree->ladder.high[at] = (uint64_t)(index >> 64);
        tree->on_ladder[at] = *owner;
        tree->on_ladder[at].first = x;
        if (++at == LADDER_CAPACITY) {
            tree->ladder_count = at;
            climb_ladder(tree);
            at = 0;
        }
    }
    tree->ladder_count = at;
    tree->sink->stats.terms += queue->terms;
    queue->count = queue->terms = 0;
}

/* Queues the terms first + i step, i >= 0, up to the limit on the side that the step points to. */
static void step_outwards(struct tree *tree, const struct node *node, double first, double step)
{
    double ahead = node->limit - (step > 0 ? first : -first);
    int64_t left = ahead < 0 ? 0 : (int64_t)(ahead / node->lambda) + 1;
    while (left) {
        uint32_t count = (uint32_t)MIN_OF(left, SIFT_CAPACITY / 2);
        struct progression *progression =
            queue_progression(tree, count, node->low, node->high, node->loose);
        progression->first = first;
        progression->step = step;
        progression->ceiling = node->ceiling;
        progression->preproduct = node->preproduct;
        progression->root = node->root;
        first += count * step;
        left -= count;
    }
}

void step_node(struct tree *tree, const struct node *node)
{
    assert(node->limit < COFACTOR_LIMIT);
    double lambda = node->lambda, above = node->residue;
    above += lambda * ((above < 0) + (above < -lambda) - (above > lambda));
    double below = above - lambda;
    if (node->depth == 1) {
        /* Leave out x = 1, x = the signed root, and a twin: all would pass the ladder. */
        bool plus = node->preproduct > 0;
        above += lambda * (1 + plus);
        below -= lambda * (!plus || node->twin);
    }
    step_outwards(tree, node, above, lambda);
    step_outwards(tree, node, below, -lambda);
}

void finish_stepping(struct tree *tree)
{
    for (uint32_t sieve = 0; sieve < SIEVES; sieve++)
        if (tree->queues[sieve].count)
            sift_queue(tree, sieve);
    climb_ladder(tree);
}
