/* Closing: find each prime r that makes n = P r.
 *
 * Modulo r - 1, n - 1 is P - 1. So the order of each base modulo r divides P - 1, and in the same
 * way the rank of r divides P - (D|P). Take one element, and each divisor k of that index in turn.
 * The r of order k are found in one of three ways:
 *
 * - k divides n - 1, which thins the terms. Step through those, with a short exponent.
 * - With one test, factor the part of index k, once for all nodes.
 * - With two, take the gcd of the term of index k and the other's term, and factor that; it is
 * small. */
#include "search/orders/costs.h"
#include "search/orders/parts.h"

#include <stdlib.h>

/* An index with more divisors is stepped through whole. */
#define MOST_DIVISORS 2048

#define DIVISOR_COST 60.0 /* to weigh one divisor */
#define RHO_COST 50.0     /* for one step of Pollard's rho */

/* Factoring a part may take this share of what it would save, but at most so many steps; a sample
 * has time for fewer. A gcd gets as many as that. */
#define RHO_SHARE 0.15
#define MOST_RHO_STEPS 4e6
#define SAMPLE_RHO_STEPS 2e5

/* Where a test forces the algebra, it may take so long for one order. */
#define FORCED_WORTH 2e5

/* An element, and what is known of its order modulo r. */
struct side {
    struct element element;
    uint64_t index; /* a multiple of it; in a strong test, with just its power of 2 */
    bool strong;
    int32_t symbol; /* the order divides n less this */
};

/* The terms at which k divides n - symbol, of which those primes are wanted whose order divides
 * `orders`. The modulus is the lcm of k and of what all terms share, so it tells whether two
 * classes are one. */
struct class
{
    uint64_t k, modulus, orders;
    double cost;
};

struct way {
    const struct side *side;
    struct class classes[MOST_DIVISORS];
    uint64_t factored[MOST_DIVISORS]; /* the orders that go to the other two ways */
    size_t class_count, factored_count;
    double cost;
};

struct closing {
    struct worker *worker;
    const struct lineage *lineage;
    const struct order_node *node;
    struct terms terms;
    struct side sides[USED_BASES + 1]; /* the first is that of the ladders */
    uint32_t side_count;
};

/* Returns false if the index has too few twos for the signature, so that there is no r. */
static bool add_side(struct closing *closing, struct element element, int32_t symbol, int32_t sign,
                     bool strong, uint32_t twos)
{
    uint64_t index = (uint64_t)closing->node->product - (uint64_t)sign;
    uint32_t has = twos_of(index, strong);
    if (has < twos)
        return false;
    closing->sides[closing->side_count++] =
        (struct side){element, index >> (has - twos), strong, symbol};
    return true;
}

static bool list_sides(struct closing *closing)
{
    const struct description *description = &closing->worker->groundwork->description;
    const struct lineage *lineage = closing->lineage;
    closing->side_count = 0;
    for (uint32_t i = 0; i < description->base_count; i++)
        if (!add_side(closing, (struct element){.base = description->bases[i]}, 1, 1,
                      description->strong_bases >> i & 1, lineage->twos[i]))
            return false;
    return !lineage->symbol ||
           add_side(closing, (struct element){.pair = lineage->level.pair}, lineage->symbol,
                    closing->node->sign, description->strong_sequence, lineage->rank_twos);
}

static void take_primes(const struct closing *closing, const struct part *part)
{
    const struct terms *terms = &closing->terms;
    for (const uint128_t *r = part->primes; r < part->primes + part->count; r++)
        if (terms->first <= *r && *r <= terms->last &&
            (terms->step ? (*r - terms->first) % terms->step == 0 : *r == terms->first))
            consider(closing->worker, closing->node->product, *r);
}

/* The term that each prime divides whose order divides k, and has as many twos. */
static void term_for(mpz_t term, const struct element *element, uint64_t k, mpz_srcptr modulus)
{
    term_of(term, element, k % 2 ? k : k / 2, k % 2 == 0, modulus);
}

/* Returns false if the gcd was too hard to factor. */
static bool close_by_gcd(const struct closing *closing, const struct side *side, uint64_t k)
{
    struct part part;
    mpz_t common, term;
    mpz_inits(common, term, NULL);
    term_for(common, &side->element, k, NULL);
    for (const struct side *other = closing->sides;
         other < closing->sides + closing->side_count && !mpz_fits_uint_p(common); other++) {
        if (other == side)
            continue;
        if (other->strong)
            term_for(term, &other->element, other->index, common);
        else
            term_of(term, &other->element, other->index, false, common);
        mpz_gcd(common, common, term);
    }
    part.count = 0;
    bool good = (fits_128(common) && from_mpz_128(common) < closing->terms.first) ||
                list_proved_primes(&part, common, SAMPLE_RHO_STEPS);
    mpz_clears(common, term, NULL);
    take_primes(closing, &part);
    return good;
}

static const struct part *part_for(const struct closing *closing, uint64_t k, double saved)
{
    const struct worker *worker = closing->worker;
    const struct search_params *params = worker->groundwork->params;
    /* The other slices of the root will use it too. */
    saved *= rough_128(params->bound.capped - params->from.capped) /
             rough_128(worker->high - worker->low + 1);
    double steps =
        MIN_OF(RHO_SHARE * saved / RHO_COST, worker->rate < 1 ? SAMPLE_RHO_STEPS : MOST_RHO_STEPS);
    return part_of(worker->groundwork, closing->lineage->level_number, &closing->sides->element, k,
                   (uint64_t)steps);
}

static uint64_t exponent_for(const struct closing *closing, const struct side *side,
                             uint64_t orders)
{
    return side == closing->sides ? orders : closing->sides->index;
}

/* Returns whether a class, or a gcd, of the way takes the order k too. Its own class has that
 * modulus. */
static bool is_covered(struct way *way, uint64_t k, uint64_t modulus, bool by_gcd)
{
    for (struct class *class = way->classes; class < way->classes + way->class_count; class ++)
        if (modulus % class->modulus == 0) {
            class->orders = lcm_64(class->orders, k);
            return true;
        }
    for (size_t i = 0; by_gcd && i < way->factored_count; i++)
        if (way->factored[i] % k == 0 && way->factored[i] / k % 2)
            return true;
    return false;
}

/* The new class takes in those that it holds. */
static void add_class(struct way *way, struct class fresh)
{
    size_t kept = 0;
    for (const struct class *class = way->classes; class < way->classes + way->class_count;
         class ++) {
        if (class->modulus % fresh.modulus) {
            way->classes[kept++] = *class;
            continue;
        }
        fresh.orders = lcm_64(fresh.orders, class->orders);
        way->cost -= class->cost;
    }
    way->classes[kept] = fresh;
    way->class_count = kept + 1;
    way->cost += fresh.cost;
}

static int descending(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a < b) - (a > b);
}

/* The orders that the side allows, from the largest down. Returns how many, or 0 if there are more
 * than it pays to weigh. */
static size_t list_orders(const struct side *side, double budget, uint64_t orders[MOST_DIVISORS])
{
    struct factors factors;
    uint32_t twos = twos_of(side->index, side->strong);
    factors.count = 0;
    factor_64(&factors, side->index >> twos);
    size_t count = divisor_count(&factors);
    if (count > MOST_DIVISORS || (double)count * DIVISOR_COST > budget)
        return 0;
    list_divisors(&factors, orders);
    qsort(orders, count, sizeof *orders, descending);
    for (size_t i = 0; i < count; i++)
        orders[i] <<= twos;
    return count;
}

/* Gives each order of the side its cheapest way. It gives up once the cost passes the budget. */
static void plan_way(const struct closing *closing, const struct side *side, double budget,
                     struct way *way)
{
    const struct worker *worker = closing->worker;
    enum closing_way forced = worker->groundwork->tuning.closing;
    uint64_t orders[MOST_DIVISORS], index = side->index,
                                    product = remainder_128(closing->node->product, index);
    size_t count = list_orders(side, budget, orders);
    /* The terms have one residue modulo `fixed`, which misses the symbol by `gap`. */
    uint64_t fixed = gcd_64(product_modulo(product, closing->terms.step, index), index);
    uint64_t gap = product_modulo(product, closing->terms.first, index) + index -
                   sign_modulo(side->symbol, index);
    bool by_gcd = closing->side_count > 1;
    double growth = by_gcd ? element_growth(&side->element) : 0;
    way->side = side;
    way->class_count = way->factored_count = 0;
    way->cost = count ? 0 : INFINITY;
    for (const uint64_t *k = orders; k < orders + count && way->cost < budget; k++) {
        uint64_t shared = gcd_64(fixed, *k), modulus = *k / shared * fixed;
        if (gap % shared || is_covered(way, *k, modulus, by_gcd))
            continue;
        double stepping =
            CHILD_COST + terms_cost(worker, closing->lineage, &closing->terms,
                                    (double)shared / (double)*k, exponent_for(closing, side, *k));
        double worth = forced == CLOSE_BY_ALGEBRA   ? FORCED_WORTH
                       : forced == CLOSE_BY_CLASSES ? 0
                                                    : stepping;
        double factoring = by_gcd ? gcd_cost(growth * (double)(*k % 2 ? *k : *k / 2))
                           : part_for(closing, *k, worth) ? DIVISOR_COST
                                                          : INFINITY;
        if (factoring < worth) {
            way->factored[way->factored_count++] = *k;
            way->cost += factoring;
        } else {
            add_class(way, (struct class){*k, modulus, *k, stepping});
        }
    }
}

/* Returns false if some primes may have been missed. */
static bool follow_way(const struct closing *closing, const struct way *way)
{
    struct worker *worker = closing->worker;
    const struct side *side = way->side;
    for (const uint64_t *k = way->factored; k < way->factored + way->factored_count; k++) {
        if (!is_sampled(worker, worker->rate) || must_stop())
            continue;
        if (closing->side_count == 1)
            take_primes(closing, part_for(closing, *k, 0));
        else if (!close_by_gcd(closing, side, *k))
            return false;
    }
    for (const struct class *class = way->classes; class < way->classes + way->class_count;
         class ++) {
        struct terms terms = closing->terms;
        if (terms_thin(&terms, closing->node->product, sign_modulo(side->symbol, class->k),
                       class->k))
            step_through(worker, closing->lineage, closing->node, &terms,
                         exponent_for(closing, side, class->orders));
    }
    return true;
}

/* Returns false if the terms are still to be stepped through whole. */
static bool close_by_orders(const struct closing *closing)
{
    struct worker *worker = closing->worker;
    enum closing_way forced = worker->groundwork->tuning.closing;
    double budget = forced == CLOSE_CHEAPEST ? terms_cost(worker, closing->lineage, &closing->terms,
                                                          1, closing->sides->index)
                    : forced == CLOSE_WHOLE  ? 0
                                             : INFINITY;
    struct way ways[2], *best = NULL;
    /* A second base has the index of the first, so only a sequence is worth a try of its own. */
    uint32_t tries = closing->side_count > 1 && closing->lineage->symbol ? 2 : 1;
    for (uint32_t i = 0; i < tries && budget > CLOSING_COST; i++) {
        plan_way(closing, &closing->sides[i ? closing->side_count - 1 : 0], budget, &ways[i]);
        if (ways[i].cost < budget)
            best = &ways[i], budget = best->cost;
    }
    return best && follow_way(closing, best);
}

void close_node(struct worker *worker, const struct lineage *lineage, const struct order_node *node)
{
    const struct search_params *params = worker->groundwork->params;
    struct closing closing;
    closing.worker = worker;
    closing.lineage = lineage;
    closing.node = node;
    closing.terms = node->terms;
    if (params->largest_high < INT64_MAX && !terms_clip(&closing.terms, 0, params->largest_high))
        return;
    /* The sieve would strike the small primes themselves, and an index must fit a word. */
    struct terms plain = closing.terms;
    bool all_plain = node->product >= INT64_MAX - 1;
    if (all_plain || terms_clip(&plain, 0, LAST_SMALL_PRIME))
        step_through(worker, lineage, node, &plain, 0);
    if (!all_plain && terms_clip(&closing.terms, LAST_SMALL_PRIME + 1, CAPPED) &&
        terms_thin(&closing.terms, 1, 1, 2) && list_sides(&closing) && !close_by_orders(&closing))
        step_through(worker, lineage, node, &closing.terms, closing.sides->index);
}
