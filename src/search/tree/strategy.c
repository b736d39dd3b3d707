/* What to do with a node. Each way covers all of it, so the choice affects the time alone, but
 * for one rule in choose_way that belongs to the state format.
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
#include "search/tree/strategy.h"

#include "arith/modular.h"
#include "arith/roots.h"
#include "arith/rough.h"
#include "search/tree/tuning.h"

#include <math.h>

static uint32_t limit_key(double limit)
{
    return (uint32_t)((double_bits(limit) - double_bits(1)) >> LIMIT_KEY_SHIFT);
}

void strategy_init(struct descent *descent)
{
    const struct search_params *params = &descent->asked.params;
    uint32_t most_degree = MAX_OF(MIN_OF(params->least_factors, MOST_FACTORS) - 1, 2);
    uint32_t last_key = limit_key(2 * (double)params->bound.capped + 8);
    descent->primorials[0] = descent->table.count ? LIMIT_SLACK : INFINITY;
    for (uint32_t i = 1; i < PRIMORIALS; i++)
        descent->primorials[i] =
            i < descent->table.count
                ? descent->primorials[i - 1] * prime_table_size(&descent->table, i - 1)
                : INFINITY;
    for (uint32_t key = 0; key <= last_key && !descent->is_sketch; key++) {
        double above = double_of_bits(double_bits(1) + ((uint64_t)(key + 1) << LIMIT_KEY_SHIFT));
        for (uint32_t degree = 2; degree <= most_degree; degree++)
            descent->least_prime_end[degree][key] =
                prime_table_rank(&descent->table, root_floor((uint128_t)above, degree));
    }
}

double size_of(const struct descent *descent, const struct node *node)
{
    if (!descent->asked.windowed)
        return node->limit;
    uint128_t centre = abs_128(node->centre);
    return ((double)(int64_t)(centre >> 32) * 0x1p32 + (uint32_t)centre + node->limit + 1) *
           LIMIT_SLACK;
}

/* The largest cofactor that the node's primes can make, with `more` of them besides a loose one. */
static double largest_cofactor(const struct descent *descent, const struct node *node,
                               uint32_t more)
{
    double largest = node->loose ? LIMIT_SLACK * (double)node->ceiling : LIMIT_SLACK;
    if (more > TIGHTEN_PRIMES)
        return descent->asked.windowed && node->high < PRIMORIALS
                   ? largest * descent->primorials[node->high]
                   : INFINITY;
    if (!node->loose && node->ceiling > descent->table.limit)
        for (; more; more--)
            largest *= (double)node->ceiling;
    for (uint32_t i = node->high; i > node->low && more; more--)
        largest *= prime_table_size(&descent->table, --i);
    return largest;
}

/* At most how many primes a cofactor of that size has; or MOST_FACTORS, if that may be many. */
static int32_t most_primes_within(const struct descent *descent, double size)
{
    int32_t count = TIGHTEN_PRIMES + 1;
    if (!has_few_primes(descent, size))
        return MOST_FACTORS;
    while (count && size * LIMIT_SLACK * LIMIT_SLACK < descent->primorials[count])
        count--;
    return count > TIGHTEN_PRIMES ? MOST_FACTORS : count;
}

bool tighten_node(const struct descent *descent, struct node *node)
{
    int32_t more = (int32_t)descent->asked.params.most_factors - node->depth,
            most = most_primes_within(descent, size_of(descent, node));
    more = MIN_OF(more, most) - (node->loose != 0);
    if (more < 0)
        return false;
    double largest = largest_cofactor(descent, node, (uint32_t)more);
    if (descent->asked.windowed)
        return largest >=
               size_of(descent, node) / (LIMIT_SLACK * LIMIT_SLACK) - 2 * node->limit - 2;
    node->limit = MIN_OF(node->limit, largest);
    return true;
}

/* How many primes of the table can be the least of so many within the limit. */
static uint32_t rank_of_least(const struct descent *descent, double limit, int32_t primes)
{
    limit = MAX_OF(limit, 1);
    return descent->is_sketch
               ? prime_table_rank(&descent->table, (uint64_t)rough_power(limit, 1.0 / primes))
               : descent->least_prime_end[primes][limit_key(limit)];
}

static uint32_t least_prime_end(const struct descent *descent, const struct node *node,
                                double limit, int32_t primes)
{
    uint32_t end = rank_of_least(descent, limit, primes);
    return MAX_OF(MIN_OF(end, node->high), node->low);
}

/* The same for the second largest. Each further prime takes a share of the limit; the first few
 * that divide lambda are not among them. */
static uint32_t second_prime_end(const struct descent *descent, const struct node *node,
                                 int32_t needed)
{
    double limit = size_of(descent, node);
    uint32_t i = node->low, last_tried = MIN_OF(node->low + 3, descent->table.stored);
    for (; needed >= 3 && i < node->high; needed--, i++) {
        while (i + 1 < node->high && i < last_tried &&
               remainder_64((uint64_t)node->lambda, prime_table_at(&descent->table, i)) == 0)
            i++;
        limit *= LIMIT_SLACK / prime_table_size(&descent->table, i);
    }
    return least_prime_end(descent, node, limit, 2);
}

/* Whether the table has every prime that can be the least of so many. */
static bool table_reaches(const struct descent *descent, const struct node *node, int32_t primes)
{
    return descent->asked.table_suffices || node->ceiling <= descent->table.limit ||
           rank_of_least(descent, size_of(descent, node), primes) < descent->table.count;
}

static double branch_cost(const struct node *node, uint32_t end, double terms)
{
    uint32_t primes = end - node->low;
    return NODE_COST + PAIR_COST * primes + MIN_OF(SCAN_COST * terms, JOIN_COST * primes);
}

double term_cost(const struct descent *descent, const struct node *node, uint32_t low)
{
    const struct sieve_set *set = &descent->sieves;
    uint32_t sieve = choose_sieve(set, low, node->high, node->loose);
    if (size_of(descent, node) < COFACTOR_LIMIT)
        return set->cost[sieve];
    return descent->asked.windowed && node->limit < STEPPED_LIMIT ? set->wide_cost[sieve]
                                                                  : INFINITY;
}

/* The largest cofactor that can be a single prime. Its order divides P - 1. */
static double lone_prime_limit(const struct node *node, int32_t needed)
{
    return needed <= 1 ? (double)(uint64_t)MIN_OF(node->ceiling, abs_128(node->preproduct) + 3) : 0;
}

static void consider(struct way *best, struct way other)
{
    if (other.cost < best->cost)
        *best = other;
}

/* The ways that are open to a node without a loose prime, whose cofactor has `needed` primes. */
static void consider_small_primes(const struct descent *descent, const struct node *node,
                                  int32_t needed, double terms, struct way *best)
{
    uint32_t end = second_prime_end(descent, node, needed);
    if (node->capped)
        end = MIN_OF(end, node->end);
    /* The children of `second` have about sqrt(terms) terms between them. */
    if (table_reaches(descent, node, 2) &&
        (end < node->high || node->ceiling > descent->table.limit))
        consider(best, (struct way){branch_cost(node, end, terms) + LOOSE_COST * sqrt(terms),
                                    BRANCH_ON_SECOND, end, lone_prime_limit(node, needed)});
    /* The children with a tiny least prime have a good part of the node's terms. */
    double peeled = PEELED_TERM_COST * terms * 2 / (2 + node->low);
    if (peeled > best->cost)
        return;
    if (needed >= 3 && table_reaches(descent, node, needed)) {
        end = least_prime_end(descent, node, size_of(descent, node), needed);
        consider(best,
                 (struct way){branch_cost(node, end, terms) + peeled, BRANCH_ON_LEAST, end, 0});
    }
    end = terms > LONG_PEEL_TERMS ? 48 : terms > SHORT_PEEL_TERMS ? 24 : 12;
    if (node->low < end && end < node->high)
        consider(best, (struct way){NODE_COST + PEEL_COST * end + peeled +
                                        terms * term_cost(descent, node, end),
                                    BRANCH_ON_LEAST, end, INFINITY});
}

struct way choose_way(const struct descent *descent, const struct node *node)
{
    double terms = 2 * node->limit / node->lambda;
    int32_t needed = (int32_t)descent->asked.params.least_factors - node->depth;
    if (node->decided)
        return (struct way){0, node->kind, node->end, 0};
    /* The parts of a stored root own its children by their largest prime, so this must not change.
     */
    if (node->dealt && node->lambda < LAMBDA_LIMIT)
        return (struct way){0, BRANCH_ON_LARGEST, node->high, node->alone ? 0 : 1.5};
    /* Stepping is to branch on no prime at all. */
    struct way best = {terms * term_cost(descent, node, node->low), BRANCH_ON_LEAST, node->low,
                       INFINITY};
    if (best.cost < NODE_COST || node->lambda >= LAMBDA_LIMIT)
        return best;
    if (node->loose) {
        double cost = branch_cost(node, node->high, terms) + LOOSE_COST * sqrt(terms);
        consider(&best,
                 (struct way){cost, BRANCH_ON_LARGEST, node->high, lone_prime_limit(node, needed)});
        return best;
    }
    if (node->least_first && needed >= MANY_PRIMES && table_reaches(descent, node, needed)) {
        /* Most sets of small primes are not admissible, which cuts the tree early. */
        uint32_t end = least_prime_end(descent, node, size_of(descent, node), needed);
        consider(&best, (struct way){branch_cost(node, end, terms), BRANCH_ON_LEAST, end, 0});
        return best;
    }
    if (node->ceiling <= descent->table.limit)
        consider(&best, (struct way){branch_cost(node, node->high, terms), BRANCH_ON_LARGEST,
                                     node->high, needed <= 0 ? 1.5 : 0});
    if (node->high > FEW_PRIMES || node->ceiling > descent->table.limit)
        consider_small_primes(descent, node, needed, terms, &best);
    return best;
}

struct node rest_of(const struct node *node, struct way way)
{
    struct node rest = *node;
    if (way.kind == BRANCH_ON_LEAST)
        rest.low = way.end;
    else if (way.kind == BRANCH_ON_SECOND || node->loose)
        rest.high = LONE_PRIME;
    else
        rest.ceiling = 0;
    return rest;
}
