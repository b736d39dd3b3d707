/* The n whose root is in a range. Each root is the top node of a tree, which then branches or
 * steps. One small root may be several units, which share out its children. Twin primes are read
 * off the stream of roots, unless the list takes part; they are then terms like any other. */
#include "arith/roots.h"
#include "arith/modular.h"
#include "search/prime_stream.h"
#include "search/tree/probe.h"
#include "search/tree/tree.h"
#include "search/units/kinds.h"

#include <math.h>

/* In a window of width W, the roots past this times W^(1/3) have so few terms that they step. */
#define WINDOW_TABLE 32

/* Cycles to draw a root from the stream; more if it becomes a node; and more to join it to a seed.
 */
#define STREAM_CYCLES 30.0
#define ROOT_CYCLES 30.0
#define SEEDED_CYCLES 400.0

/* A tree takes its least primes first only if that is clearly cheaper. */
#define LEAST_FIRST_MARGIN 1.2

/* Where it takes so many of the roots to reach a high bound, every tree is deep, and a few probes
 * would miss most of its cost. */
#define DEEP_PRIMES 6
#define DEEP_PROBES 256

/* Roots that span fewer doublings than this still get as many probes in all. */
#define USUAL_OCTAVES 16

static bool has(const struct plan *plan, uint32_t kinds)
{
    return plan->choices.kinds & kinds;
}

static uint64_t most_root(const struct plan *plan)
{
    const struct choices *choices = &plan->choices;
    return has(plan, KIND(LIST)) ? MIN_OF(choices->most_root, choices->first_root - 1)
                                 : choices->most_root;
}

/* The other primes of n are at least the first ones of the set. */
static uint64_t last_root(const struct plan *plan)
{
    uint128_t quotient = plan->params.bound.capped / plan->seed.value;
    uint32_t known = plan->seed.factors.count + 1, least = plan->params.least_factors;
    quotient /= prime_set_least_product(&plan->primes, MAX_OF(least, known) - known, quotient + 1);
    return (uint64_t)MIN_OF(quotient, most_root(plan));
}

/* A root within the table can branch on its next prime. For a root r beyond it, every prime of a
 * cofactor but the largest is below sqrt(B/r), and the table must reach that. B^(1/3) does for all
 * roots, and for the scan. */
struct tree_question roots_question(const struct plan *plan)
{
    const struct choices *choices = &plan->choices;
    const struct search_params *params = &plan->params;
    uint128_t quotient = params->bound.capped / plan->seed.value;
    uint64_t full = root_floor(quotient, 3) + 2;
    if (choices->least_root > full)
        full = root_floor(quotient / choices->least_root, 2) + 1;
    uint64_t limit = full;
    if (choices->windowed) {
        uint128_t size =
            (params->bound.capped - params->from.capped) / plan->seed.value / plan->seed.lambda;
        limit = MIN_OF(limit, WINDOW_TABLE * (root_floor(size, 3) + 64));
    }
    if (params->most_factors == 2 || choices->least_root > most_root(plan))
        limit = MIN_OF(limit, LEAST_TABLE);
    limit = MAX_OF(limit, 16 * (uint64_t)choices->resolution); /* past every root that is dealt */
    struct tree_question asked = tree_question_of(plan, MIN_OF(limit, choices->most_root));
    asked.table_suffices = limit >= full;
    if (!has(plan, KIND(LIST)))
        asked.params.least_factors =
            MAX_OF(params->least_factors, has(plan, KIND(TRIPLES)) ? 4U : 3U);
    return asked;
}

static bool grows(const struct descent *descent)
{
    return descent->asked.params.least_factors <= descent->asked.params.most_factors;
}

/* The pairs and the scan take the larger second primes of a cofactor from this root. The end is
 * left a little high, as they have the exact rules. */
static uint32_t second_end(const struct plan *plan, const struct descent *descent, uint64_t r)
{
    const struct choices *choices = &plan->choices;
    REQUIRE(r > 0);
    uint128_t most = has(plan, KIND(PAIRS)) ? choices->pair_floor : UINT64_MAX;
    if (has(plan, KIND(SCAN)) && r >= choices->first_root)
        most =
            MIN_OF(most, MAX_OF(choices->least_square_product / r / r, choices->least_product / r));
    return most < UINT64_MAX ? prime_table_rank(&descent->table, (uint64_t)most) : UINT32_MAX;
}

/* The node of the signed root s and the seed, without its limit. Returns its lambda. */
static inline uint128_t make_root(const struct plan *plan, int64_t s, struct node *node)
{
    const struct preproduct *seed = &plan->seed;
    uint64_t order = abs_64(s - 1);
    node->preproduct = s;
    node->root = node->ceiling = abs_64(s);
    node->depth = (uint8_t)(seed->factors.count + 1);
    node->alone = seed->value == 1;
    if (node->alone)
        return order;
    node->preproduct *= cofactor_sign(plan->params.family, seed->sign) * (int128_t)seed->value;
    return seed->lambda * (order / gcd_64(remainder_128(seed->lambda, order), order));
}

/* The mean cost of the trees of the roots from `low` to `high`, if they are like `node`. */
static double probe_roots(const struct plan *plan, const struct descent *descent, struct node node,
                          uint64_t low, uint64_t high, uint32_t probes)
{
    struct window window = window_of(&plan->params);
    uint64_t random = bit_length_128(low);
    double sum = 0;
    node.end = second_end(plan, descent, low + (high - low) / 2);
    node.capped = node.end != UINT32_MAX;
    for (uint32_t i = 0; i < probes; i++) {
        double size = (double)low + (double)(high - low) * (i + 0.5) / probes;
        int64_t s = low == high ? prime_set_sign(&plan->primes, low | 1) * (int64_t)(low | 1)
                                : mock_prime(&plan->primes, size, &random);
        if (!s)
            continue;
        node.lambda = (double)make_root(plan, s, &node);
        node.high = prime_table_rank(&descent->table, abs_64(s) - 1);
        bound_node(descent, &window, &node, 1);
        sum += probe_node(descent, node, &random);
    }
    return sum / probes * (possible_sides(descent) == 3 ? 2 : 1);
}

/* The same for the cheaper order of primes, which it sets in the node. */
static double cheaper_order(const struct plan *plan, const struct descent *descent,
                            struct node *node, uint64_t low, uint64_t high, uint32_t probes)
{
    node->least_first = false;
    double cost = probe_roots(plan, descent, *node, low, high, probes);
    if (plan->params.least_factors < plan->seed.factors.count + 5)
        return cost;
    node->least_first = true;
    double other = probe_roots(plan, descent, *node, low, high, probes);
    node->least_first = other * LEAST_FIRST_MARGIN < cost;
    return node->least_first ? other : cost;
}

double roots_cost(const struct plan *plan, uint32_t probes)
{
    struct tree_question asked = roots_question(plan);
    struct descent *sketch = new_sketch(&asked);
    if (!sketch)
        return NEVER;
    double cost = prime_table_cost(asked.table_limit);
    uint64_t last = last_root(plan);
    if (last < root_floor(plan->params.bound.capped, DEEP_PRIMES) &&
        plan->params.bound.capped >> 40)
        probes = MAX_OF(probes, DEEP_PROBES);
    else
        probes *= MAX_OF(USUAL_OCTAVES / bit_length_128(last / plan->choices.least_root | 1), 1);
    for (uint64_t low = plan->choices.least_root, high; low <= last; low = high + 1) {
        high = MIN_OF(2 * low, last);
        bool dealt = low >= 64 && low < plan->choices.resolution * bit_length_128(low) / 4;
        double count = count_primes(plan, low, high), each = STREAM_CYCLES / plan->primes.share;
        if (grows(sketch))
            each += (plan->seed.value > 1 ? SEEDED_CYCLES : ROOT_CYCLES) * !plan->choices.windowed +
                    cheaper_order(plan, sketch, &(struct node){.dealt = dealt}, low, high, probes);
        cost += count * each;
    }
    descent_free(sketch);
    return cost;
}

bool roots_cut(struct plan *plan)
{
    return add_range(plan, UNIT_ROOTS, plan->choices.least_root, most_root(plan),
                     plan->choices.resolution, true);
}

bool roots_owns(const struct plan *plan, const struct record *record)
{
    (void)plan, (void)record;
    return true;
}

bool roots_prepare(struct plan *plan)
{
    struct tree_question asked = roots_question(plan);
    plan->descent = descent_new(&asked, plan->kernels);
    return plan->descent;
}

/* N = s (mod r (s - 1)), so most large roots have no term in the window. The quotient errs by
 * 2^-50. */
static bool may_meet(const struct window *window, int32_t side, int64_t s, double over)
{
    double turns = (side * window->rough_middle - (double)s) * over;
    double radius = window->radius * over + fabs(turns) * 0x1p-49;
    return radius >= 0.5 || fabs(turns - ((turns + 0x1.8p52) - 0x1.8p52)) <= radius;
}

/* The sides on which a root may meet the window: bit 0 for N < 0, and bit 1 for N > 0. */
static uint32_t sides_met(const struct tree *tree, int64_t s)
{
    double over = 1 / ((double)s * (double)(s - 1));
    uint32_t sides = possible_sides(tree->descent);
    return (uint32_t)(sides & 1 && may_meet(&tree->window, -1, s, over)) |
           (uint32_t)(sides & 2 && may_meet(&tree->window, 1, s, over)) << 1;
}

/* Returns whether q and r are twins of which r has the sign +1. */
static bool offer_twins(const struct plan *plan, struct tree *tree, uint64_t q, uint64_t r,
                        int32_t sign)
{
    bool twin = r == q + 2 && sign > 0;
    if (twin && tree->part == 0 && sign_lookup(&plan->primes.signs, q) < 0 &&
        survives(tree, 1, tree->rate)) {
        struct record record;
        record_set(&record, 2, (uint64_t[]){q, r});
        search_offer(&plan->params, &record, tree->sink);
    }
    return twin;
}

/* The order of primes is worth a hundredth of the unit's time to settle. */
static void choose_order(const struct plan *plan, struct node *node, uint64_t low, uint64_t high,
                         double roots)
{
    if (plan->params.least_factors < plan->seed.factors.count + 5)
        return;
    double probes = roots * cheaper_order(plan, plan->descent, node, low, high, 16) / 3e5;
    if (probes > 32)
        cheaper_order(plan, plan->descent, node, low, high, (uint32_t)MIN_OF(probes, 8192));
}

static void plant_roots(const struct plan *plan, const struct unit *unit, uint64_t last,
                        struct tree *tree)
{
    const struct descent *descent = plan->descent;
    bool listed = has(plan, KIND(LIST)), grow = grows(descent);
    double bound = (double)plan->params.bound.capped * LIMIT_SLACK,
           roots = count_primes(plan, unit->low, last);
    uint32_t rank = prime_table_rank(&descent->table, MAX_OF(unit->low, 1) - 1);
    struct node like = {.dealt = unit->parts > 1, .chance = 1};
    if (grow)
        choose_order(plan, &like, unit->low, last, roots / unit->parts * unit->rate);
    struct prime_stream stream;
    prime_stream_open(&stream, MAX_OF(unit->low, 2) - 2, last);
    for (uint64_t q = 0, r, capped_until = 0; prime_stream_next(&stream, &r); q = r) {
        int32_t sign = prime_set_sign(&plan->primes, r);
        if (!sign || r < unit->low)
            continue;
        uint32_t high = rank;
        rank += rank < descent->table.count;
        bool twin = !listed && offer_twins(plan, tree, q, r, sign);
        uint32_t sides = plan->choices.windowed ? sides_met(tree, sign * (int64_t)r) : 1;
        if (!sides || !grow)
            continue;
        if (r >= capped_until) {
            like.end = second_end(plan, descent, r);
            like.capped = like.end != UINT32_MAX;
            capped_until = r + r / 128;
        }
        if (like.capped && !like.end)
            continue; /* its cofactors have two primes at least, and no second is left to it */
        struct node root = like;
        uint128_t lambda = make_root(plan, sign * (int64_t)r, &root);
        root.high = high;
        root.twin = twin;
        if (unit->rate < 1 && !sample_top(tree, &root, r - (uint64_t)sign, roots))
            continue;
        if (listed) {
            plant_node(tree, &root, lambda, sides);
        } else {
            root.lambda = (double)((int64_t)r - sign);
            root.residue = 1;
            root.limit = bound / (double)(int64_t)r;
            place_node(tree, &root);
        }
        if (tree->ready_count)
            branch_full_groups(tree);
        if (tree->sink->out_of_memory || tree->stepper.stopped)
            break;
    }
    tree->sink->out_of_memory |= !prime_stream_close(&stream);
}

void roots_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    REQUIRE(unit->parts == 1 ||
            (unit->low == unit->high && unit->high <= plan->descent->table.limit));
    uint64_t last = MIN_OF(unit->high, last_root(plan));
    struct tree *tree =
        unit->low <= last ? tree_new(plan->descent, unit->high, unit->rate, sink) : NULL;
    if (!tree)
        return;
    tree->part = unit->part;
    tree->parts = unit->parts;
    plant_roots(plan, unit, last, tree);
    tree_finish(tree);
}

double roots_sample(const struct plan *plan, struct unit *unit, double share)
{
    (void)plan;
    return thin_unit(unit, share, 1e5);
}
