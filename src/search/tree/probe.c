#include "search/tree/probe.h"

#include "arith/modular.h"
#include "arith/rough.h"
#include "search/tree/strategy.h"
#include "search/tree/tuning.h"

#define MOCK_TRIES 64

/* A large prime seldom shares more than this with lambda. Such paths add little to the true mean,
 * but one of them would swamp a sample. */
#define LUCKIEST_GCD 500

#define FEW_PLACES 256
#define DEEP_DRAWS 4

/* A number that is prime to 105 will do. */
int64_t mock_prime(const struct prime_set *set, double size, uint64_t *random)
{
    uint64_t p = ((uint64_t)size + next_random(random) % 210 * (size > 4000)) | 1;
    uint64_t modulus = set->classes ? set->classes->modulus : 1, step = 2;
    if (modulus > 1 && p > 4 * modulus) {
        p += set->classes->residues[next_random(random) % set->classes->count] - p % modulus;
        p = (p + (p % 2 ? 0 : modulus)) | 1;
        step = modulus << modulus % 2;
    }
    for (uint32_t tries = 0; tries < MOCK_TRIES; tries++, p += step) {
        int32_t sign = p < 9 || (p % 3 && p % 5 && p % 7) ? sign_lookup(&set->signs, p) : 0;
        if (sign && (tries > MOCK_TRIES / 2 || prime_set_sign(set, p)))
            return sign * (int64_t)p;
    }
    return 0;
}

/* One of `count` places, with each doubling as likely as the next. Multiplies the weight by the
 * inverse of its chance. */
static uint32_t pick_place(uint32_t count, double *weight, uint64_t *random)
{
    uint32_t octaves = bit_length_128(count);
    uint64_t word = next_random(random);
    uint32_t first = UINT32_C(1) << (word >> 32) * octaves / (UINT64_C(1) << 32);
    uint32_t length = MIN_OF(first, count - first + 1);
    *weight *= (double)octaves * length;
    return first - 1 + (uint32_t)((word & UINT32_MAX) * length >> 32);
}

static double terms_within(const struct descent *descent, const struct node *node, double cap)
{
    bool windowed = descent->asked.windowed;
    if (windowed && cap < size_of(descent, node) - 2 * node->limit - 2)
        return 0;
    return (windowed || !descent->only_sign ? 2 : 1) * MIN_OF(node->limit, cap) / node->lambda;
}

/* Makes the node its child for the prime of that index. Returns false if there is none. */
static bool follow(const struct descent *descent, struct node *node, struct way way, uint32_t index,
                   uint64_t *random)
{
    const struct prime_table *table = &descent->table;
    int64_t s = index < table->stored
                    ? prime_table_signed(table, index)
                    : mock_prime(descent->asked.primes, prime_table_guess(table, index), random);
    uint64_t q = abs_64(s), order = abs_64(s - 1), lambda = (uint64_t)node->lambda;
    if (!s || !remainder_64(lambda, q) ||
        gcd_64(remainder_128(abs_128(node->preproduct), order), order) > 1)
        return false;
    bool least = way.kind == BRANCH_ON_LEAST;
    uint64_t common = gcd_64(remainder_64(lambda, order), order);
    uint64_t growth = order / (index < table->stored ? common : MIN_OF(common, LUCKIEST_GCD));
    node->loose = way.kind == BRANCH_ON_SECOND ? index + 1 : node->loose;
    node->lambda *= (double)growth;
    node->limit /= (double)q;
    if (descent->asked.windowed) {
        node->limit += 0.5;
        node->centre /= (int64_t)q;
    } else if (!least && index < PRIMORIALS) {
        /* About a third of the first primes divide lambda. */
        double cap =
            descent->primorials[index - index / 3] * (node->loose ? (double)node->ceiling : 1);
        node->limit = MIN_OF(node->limit, cap);
    }
    node->preproduct *= (int64_t)q;
    node->low = least ? index + 1 : node->low;
    node->high = least ? node->high : index;
    node->ceiling = least || node->loose ? node->ceiling : q;
    node->depth++;
    node->decided = node->dealt = node->alone = node->capped = false;
    return abs_128(node->preproduct) < descent->asked.params.bound.capped;
}

/* Makes the node one of its children, and returns the weight of that, or 0 if it found none.
 *
 * A deep tree of few primes needs more care, or hardly any path would reach its bulk. So several
 * children are drawn there, of which one is kept by its weight. And where the largest prime is
 * chosen, the last ones are favoured, as they leave the most to choose from. */
static double go_down(const struct descent *descent, struct node *node, struct way way,
                      double weight, double *cost, uint64_t *random)
{
    uint32_t first = first_tried(node), count = way.end - first;
    double terms = terms_within(descent, node, __builtin_inf()), total = 0;
    double square = count <= FEW_PLACES ? prime_table_size(&descent->table, way.end - 1) * count
                                        : __builtin_inf();
    bool deep = count <= FEW_PLACES &&
                (terms > square * square ||
                 node->depth + (uint32_t)MANY_PRIMES <= descent->asked.params.least_factors);
    const struct node parent = *node;
    for (uint32_t draws = deep ? DEEP_DRAWS : 1, i = 0; i < draws; i++) {
        struct node child = parent;
        double own = weight / draws;
        uint32_t place = pick_place(count, &own, random);
        uint32_t index =
            first + (deep && way.kind == BRANCH_ON_LARGEST ? count - 1 - place : place);
        *cost += own * MIN_OF(terms / prime_table_size(&descent->table, index) * SPAN_CYCLES,
                              LATTICE_CYCLES);
        if (!follow(descent, &child, way, index, random))
            continue;
        total += own;
        if (total == own || next_fraction(random) * total < own)
            *node = child;
    }
    return total;
}

double probe_node(const struct descent *descent, struct node node, uint64_t *random)
{
    bool windowed = descent->asked.windowed;
    double dearer = windowed ? WINDOW_FACTOR : 1, cost = 0;
    double weight = MIN_OF(terms_within(descent, &node, __builtin_inf()), 1);
    for (;;) {
        cost += weight * PLACE_CYCLES * dearer;
        if (!tighten_node(descent, &node))
            return cost;
        struct way way = choose_way(descent, &node);
        struct node rest = rest_of(&node, way);
        double terms = way.rest > 0 ? terms_within(descent, &node, way.rest) : 0;
        if (terms > 0) {
            rest.limit = windowed ? rest.limit : MIN_OF(rest.limit, way.rest);
            terms /= MIN_OF(terms_within(descent, &node, __builtin_inf()), 1);
            cost +=
                weight * terms * TERM_FACTOR * MIN_OF(term_cost(descent, &rest, rest.low), 1000);
        }
        if (way.end <= first_tried(&node))
            return cost;
        uint32_t count = way.end - first_tried(&node);
        cost += weight * (BRANCH_CYCLES + PAIR_CYCLES * dearer * count);
        weight = go_down(descent, &node, way, weight, &cost, random);
        if (weight == 0)
            return cost;
        terms = terms_within(descent, &node, __builtin_inf());
        cost += weight * MIN_OF(terms, 1) * JOIN_CYCLES;
        if (!windowed && terms <= unasked_terms(descent, way.kind, node.limit))
            return cost + weight * terms * TERM_FACTOR * term_cost(descent, &node, node.low);
        weight *= MIN_OF(terms, 1);
    }
}
