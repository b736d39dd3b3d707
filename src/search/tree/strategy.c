/* What to do with a node. Each way covers all of it, so the choice affects the time alone.
 *
 *   step     Test every term.
 *   largest  Branch on the largest prime of the cofactor. Only x = 1 remains.
 *   second   Branch on its second largest, which is at most the square root of the limit, and leave
 *            the largest loose. Only x = 1 and prime x remain, and they lie below the ceiling.
 *   least    Branch on its least prime, which is at most limit^(1/j) if it has j >= 3 primes.
 *   peel     Branch on its least prime while that is tiny, and step through the terms that have no
 *            tiny prime. These are a fifth of all, and the sieve finds them cheaply.
 *
 * A node with a loose prime steps, or branches on the largest of the others. */
#include "arith/modular.h"
#include "arith/roots.h"
#include "search/tree/tree.h"
#include "search/tree/tuning.h"

#include <math.h>

static uint32_t limit_key(double limit)
{
    return (uint32_t)((double_bits(limit) - double_bits(1)) >> LIMIT_KEY_SHIFT);
}

void strategy_init(struct descent *descent)
{
    uint32_t most_degree = MAX_OF(MIN_OF(descent->tree_params.least_factors, MOST_FACTORS) - 1, 2);
    uint32_t last_key = limit_key(2 * (double)descent->params.bound + 8);
    descent->primorials[0] = LIMIT_SLACK;
    for (uint32_t i = 1; i < PRIMORIALS; i++)
        descent->primorials[i] =
            i < descent->table.count
                ? descent->primorials[i - 1] * prime_table_at(&descent->table, i - 1)
                : INFINITY;
    for (uint32_t key = 0; key <= last_key; key++) {
        uint64_t bits = double_bits(1) + ((uint64_t)(key + 1) << LIMIT_KEY_SHIFT);
        double above;
        memcpy(&above, &bits, sizeof above);
        for (uint32_t degree = 2; degree <= most_degree; degree++)
            descent->least_prime_end[degree][key] =
                prime_table_rank(&descent->table, root_floor((uint128_t)above, degree));
    }
}

/* The largest |x| of a node. */
static double size_of(const struct node *node)
{
    if (!node->sign)
        return node->limit;
    uint128_t centre = abs_128(node->centre);
    return ((double)(int64_t)(centre >> 32) * 0x1p32 + (uint32_t)centre + node->limit + 1) *
           LIMIT_SLACK;
}

/* The largest cofactor that the node's primes can make, with `room` of them besides a loose one. */
static double largest_cofactor(const struct descent *descent, const struct node *node,
                               uint32_t room)
{
    double largest = node->loose ? LIMIT_SLACK * (double)node->ceiling : LIMIT_SLACK;
    if (room > TIGHTEN_PRIMES)
        return node->sign && node->high < PRIMORIALS ? largest * descent->primorials[node->high]
                                                     : INFINITY;
    if (!node->loose && node->ceiling > descent->table.limit)
        for (; room; room--)
            largest *= (double)node->ceiling;
    for (uint32_t i = node->high; i > node->low && room; room--)
        largest *= prime_table_at(&descent->table, --i);
    return largest;
}

/* The end of the indices that the least of `primes` primes within `limit` can have. */
static uint32_t least_prime_end(const struct descent *descent, const struct node *node,
                                double limit, int32_t primes)
{
    uint32_t end = descent->least_prime_end[primes][limit_key(MAX_OF(limit, 1))];
    return MAX_OF(MIN_OF(end, node->high), node->low);
}

/* The same for the second largest. A third prime takes a share of the limit. */
static uint32_t second_prime_end(const struct descent *descent, const struct node *node,
                                 int32_t needed)
{
    double limit = size_of(node);
    if (needed >= 3 && node->low < node->high) {
        uint32_t i = node->low;
        while (i + 1 < node->high && i < node->low + 3 &&
               remainder_64((uint64_t)node->lambda, prime_table_at(&descent->table, i)) == 0)
            i++;
        limit *= LIMIT_SLACK / prime_table_at(&descent->table, i);
    }
    return least_prime_end(descent, node, limit, 2);
}

/* Whether the table has every prime that can be the least of so many. Only in a window is it
 * shorter. */
static bool table_reaches(const struct descent *descent, const struct node *node, int32_t primes)
{
    return !node->sign || descent->shape.stems || node->ceiling <= descent->table.limit ||
           descent->least_prime_end[primes][limit_key(size_of(node))] < descent->table.count ||
           descent->table.limit > descent->cube_root;
}

static double branch_cost(const struct node *node, uint32_t end, double terms)
{
    uint32_t primes = end - node->low;
    return NODE_COST + PAIR_COST * primes + MIN_OF(SCAN_COST * terms, JOIN_COST * primes);
}

static double step_cost(const struct descent *descent, const struct node *node, uint32_t low,
                        double terms)
{
    const struct sieve_set *set = &descent->sieves;
    uint32_t sieve = choose_sieve(set, low, node->high, node->loose);
    if (size_of(node) < COFACTOR_LIMIT)
        return terms * set->cost[sieve];
    return node->sign && node->limit < STEPPED_LIMIT ? terms * set->wide_cost[sieve] : INFINITY;
}

/* The largest cofactor that can be a single prime. Its order divides P - 1. */
static double lone_prime_limit(const struct node *node, int32_t needed)
{
    return needed <= 1 ? (double)(uint64_t)MIN_OF(node->ceiling, abs_128(node->preproduct) + 3) : 0;
}

/* Branch on the primes of index [low, end), and step through what remains within `rest`. */
struct choice {
    double cost;
    enum branch_kind kind;
    uint32_t end;
    double rest;
};

static void consider(struct choice *best, struct choice other)
{
    if (other.cost < best->cost)
        *best = other;
}

/* The ways that are open to a node without a loose prime, whose cofactor has `needed` primes. */
static void consider_small_primes(const struct tree *tree, const struct node *node, int32_t needed,
                                  double terms, struct choice *best)
{
    const struct descent *descent = tree->descent;
    uint32_t end = second_prime_end(descent, node, needed);
    if (node->is_root)
        end = MIN_OF(end, tree->second_end);
    /* The children of `second` have about sqrt(terms) terms between them. */
    if (table_reaches(descent, node, 2) &&
        (end < node->high || node->ceiling > descent->table.limit))
        consider(best, (struct choice){branch_cost(node, end, terms) + LOOSE_COST * sqrt(terms),
                                       BRANCH_ON_SECOND, end, lone_prime_limit(node, needed)});
    /* The children with a tiny least prime have a good part of the node's terms. */
    double peeled = PEELED_TERM_COST * terms * 2 / (2 + node->low);
    if (peeled > best->cost)
        return;
    if (needed >= 3 && table_reaches(descent, node, needed)) {
        end = least_prime_end(descent, node, size_of(node), needed);
        consider(best,
                 (struct choice){branch_cost(node, end, terms) + peeled, BRANCH_ON_LEAST, end, 0});
    }
    end = terms > LONG_PEEL_TERMS ? 48 : terms > SHORT_PEEL_TERMS ? 24 : 12;
    if (node->low < end && end < node->high)
        consider(best, (struct choice){NODE_COST + PEEL_COST * end + peeled +
                                           step_cost(descent, node, end, terms),
                                       BRANCH_ON_LEAST, end, INFINITY});
}

static struct choice choose(const struct tree *tree, const struct node *node)
{
    const struct descent *descent = tree->descent;
    double terms = 2 * node->limit / node->lambda;
    int32_t needed = (int32_t)descent->tree_params.least_factors - node->depth;
    /* Stepping is to branch on no prime at all. */
    struct choice best = {step_cost(descent, node, node->low, terms), BRANCH_ON_LEAST, node->low,
                          INFINITY};
    if (best.cost < NODE_COST || node->lambda >= LAMBDA_LIMIT)
        return best;
    if (node->loose) {
        double cost = branch_cost(node, node->high, terms) + LOOSE_COST * sqrt(terms);
        consider(&best, (struct choice){cost, BRANCH_ON_LARGEST, node->high,
                                        lone_prime_limit(node, needed)});
        return best;
    }
    if (needed >= MANY_PRIMES && table_reaches(descent, node, needed)) {
        /* Small primes first: most sets of them are not admissible, which cuts the tree early. */
        uint32_t end = least_prime_end(descent, node, size_of(node), needed);
        consider(&best, (struct choice){branch_cost(node, end, terms), BRANCH_ON_LEAST, end, 0});
        return best;
    }
    if (node->ceiling <= descent->table.limit)
        consider(&best, (struct choice){branch_cost(node, node->high, terms), BRANCH_ON_LARGEST,
                                        node->high, needed <= 0 ? 1.5 : 0});
    if (node->high > FEW_PRIMES || node->ceiling > descent->table.limit)
        consider_small_primes(tree, node, needed, terms, &best);
    return best;
}

void place_node(struct tree *tree, struct node *node)
{
    const struct descent *descent = tree->descent;
    int32_t room = (int32_t)descent->tree_params.most_factors - node->depth - (node->loose != 0);
    if (room < 0)
        return;
    double largest = largest_cofactor(descent, node, (uint32_t)room);
    if (!node->sign)
        node->limit = MIN_OF(node->limit, largest);
    else if (largest < size_of(node) / (LIMIT_SLACK * LIMIT_SLACK) - 2 * node->limit - 2)
        return;
    /* The parts of a root share out its next primes, and the first also takes what is left. */
    bool shared = tree->unit->parts > 1 && node->is_root;
    struct choice choice =
        shared && node->lambda < LAMBDA_LIMIT
            ? (struct choice){0, BRANCH_ON_LARGEST, node->high, node->depth > 1 ? 1.5 : 0}
            : choose(tree, node);
    if (choice.rest > 0 && !(shared && tree->unit->part)) {
        struct node rest = *node;
        if (choice.kind == BRANCH_ON_LEAST)
            rest.low = choice.end;
        else if (choice.kind == BRANCH_ON_SECOND || node->loose)
            rest.high = LONE_PRIME;
        else
            rest.ceiling = 0;
        step_node(&tree->stepper, &rest, choice.rest);
    }
    node->kind = (uint8_t)choice.kind;
    node->begin = node->low;
    node->end = choice.end;
    if (node->begin < node->end)
        await_branch(tree, node);
}
