/* The n whose third largest prime q is large, from q and the second largest prime l. A unit is a
 * range of l.
 *
 * A root r would try each q up to sqrt(B/r). But the pair (l, q) pins n down just as well, and r >
 * l leaves only the q up to B/l^2. There are about a third as many of those pairs. So each l is a
 * node that branches on q, and leaves r loose. */
#include "arith/roots.h"
#include "search/prime_stream.h"
#include "search/tree/probe.h"
#include "search/tree/tree.h"
#include "search/units/kinds.h"

/* So many of the least primes are tried for dividing the order of l. */
#define PRIMES_TRIED 6

static uint64_t first_prime(const struct plan *plan)
{
    return MAX_OF(plan->choices.pair_floor + 1, plan->rules.least);
}

static uint64_t last_prime(const struct plan *plan)
{
    uint128_t quotient = plan->params.bound.capped / least_rest(plan) / first_prime(plan);
    uint64_t last = root_floor(quotient, 2);
    return (uint64_t)MIN_OF(MIN_OF(last, plan->choices.most_root),
                            quotient / plan->choices.least_root);
}

/* At most the product of the primes of n below q, none of which divides the order of l. */
static double rest_beside(const struct descent *descent, uint64_t order)
{
    const struct prime_table *table = &descent->table;
    double rest = 1;
    for (uint32_t i = 0, left = descent->asked.params.least_factors - 3; left && i < table->count;
         i++)
        if (i >= MIN_OF(table->stored, PRIMES_TRIED) || order % prime_table_at(table, i))
            rest *= prime_table_size(table, i), left--;
    return rest;
}

/* Returns whether the signed prime s has any q. */
static bool make_pair(const struct plan *plan, const struct descent *descent, int64_t s,
                      uint32_t begin, struct node *node)
{
    uint64_t l = abs_64(s), order = abs_64(s - 1);
    double limit = (double)plan->params.bound.capped * LIMIT_SLACK / (double)l;
    double most = limit / (double)MAX_OF(l, plan->choices.least_root) / rest_beside(descent, order);
    *node = (struct node){
        .preproduct = s,
        .lambda = (double)order,
        .residue = 1,
        .limit = limit,
        .root = l,
        .ceiling = plan->choices.most_root + 1,
        .begin = begin,
        .depth = 1,
        .kind = BRANCH_ON_SECOND,
        .decided = true,
        .chance = 1,
    };
    node->high = node->end =
        prime_table_rank(&descent->table, (uint64_t)MIN_OF(most, (double)(l - 1)));
    return node->begin < node->end;
}

double pairs_cost(const struct plan *plan, uint32_t probes)
{
    struct tree_question asked = roots_question(plan);
    struct descent *sketch = new_sketch(&asked);
    if (!sketch)
        return NEVER;
    uint32_t begin = prime_table_rank(&sketch->table, plan->choices.pair_floor);
    double cost = 0;
    for (uint64_t low = first_prime(plan), last = last_prime(plan), high; low <= last;
         low = high + 1) {
        high = MIN_OF(2 * low, last);
        uint64_t random = low;
        double sum = 0;
        for (uint32_t i = 0; i < probes; i++) {
            struct node node;
            int64_t s = mock_prime(
                &plan->primes, (double)low + (double)(high - low) * (i + 0.5) / probes, &random);
            if (s && make_pair(plan, sketch, s, begin, &node))
                sum += probe_node(sketch, node, &random);
        }
        cost += count_primes(plan, low, high) * sum / probes;
    }
    descent_free(sketch);
    return cost;
}

bool pairs_cut(struct plan *plan)
{
    return add_range(plan, UNIT_PAIRS, first_prime(plan), last_prime(plan),
                     plan->choices.resolution, false);
}

bool pairs_owns(const struct plan *plan, const struct record *record)
{
    return record->count >= 3 && record->primes[record->count - 3] > plan->choices.pair_floor;
}

/* The tables of the roots serve. */
bool pairs_prepare(struct plan *plan)
{
    return plan->descent;
}

void pairs_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    struct tree *tree = tree_new(plan->descent, plan->choices.most_root, unit->rate, sink);
    if (!tree)
        return;
    uint32_t begin = prime_table_rank(&plan->descent->table, plan->choices.pair_floor);
    double count = count_primes(plan, unit->low, unit->high);
    struct prime_stream stream;
    prime_stream_open(&stream, unit->low, unit->high);
    for (uint64_t l; prime_stream_next(&stream, &l) && !sink->out_of_memory && !stop_reason();) {
        struct node node;
        int64_t s = prime_set_sign(&plan->primes, l) * (int64_t)l;
        if (!s || !make_pair(plan, plan->descent, s, begin, &node) ||
            !sample_top(tree, &node, abs_64(s - 1), count))
            continue;
        place_node(tree, &node);
        branch_full_groups(tree);
    }
    sink->out_of_memory |= !prime_stream_close(&stream);
    tree_finish(tree);
}

double pairs_sample(const struct plan *plan, struct unit *unit, double share)
{
    (void)plan;
    return thin_unit(unit, share, 1e5);
}
