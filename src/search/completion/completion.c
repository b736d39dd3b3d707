/* Chooses how to complete each preproduct.
 *
 *   P = 1               twin primes (twins.c)
 *   cd                  walk Delta for every D (kernels/walk.h)
 *   ddelta              list divisors for every D (divisors.c)
 *   hybrid              divisors while D is small, then the walk from both ends
 *   hybrid, bounded     the same; or triples.c for a prime P; or if cheaper each q (primes.c)
 *
 * Past WALK_PREPRODUCT_LIMIT no loop over D is practical, and every method tries each q. */
#include "arith/roots.h"
#include "search/completion/methods.h"
#include "search/triples.h"
#include "search/twins.h"

#include <math.h>
#include <primesieve.h>
#include <stdlib.h>

/* Nanoseconds; from timings of P < 10^4 without a bound, and of P < 10^5 with B = 10^15. */
#define WALK_COST 20.0   /* for each D, on average */
#define PRIME_COST 1.0   /* for each integer in the range of q */
#define STEP_COST 2.5    /* for each P/D, in the walk of one D */
#define DIVISOR_COST 60. /* for each divisor of P - delta(P), in the divisors of one D */
#define FACTORS_COST 400.
#define LANE_COST 6. /* to set up the walk of one D */

/* Where the walk can take P, the table of primes does not grow past this. */
#define WIDEST_CHOSEN_TABLE 0x1p28

/* Progress is reported about this often, for a P above this. */
#define REPORT_COST 1e8
#define REPORTED_PREPRODUCT 10000

struct completer *completer_new(const struct search_params *params, enum completion_method method,
                                const struct kernels *kernels)
{
    struct completer *completer = calloc(1, sizeof *completer);
    if (!completer)
        return NULL;
    completer->params = *params;
    completer->params.crossover = 1;
    completer->method = method;
    completer->kernels = kernels;
    prime_set_init(&completer->primes, params->family);
    completer->sieve_primes =
        primesieve_generate_primes(2, root_floor((uint128_t)2 * UNBOUNDED_PREPRODUCT_LIMIT, 2),
                                   &completer->sieve_prime_count, UINT32_PRIMES);
    if (completer->sieve_primes)
        return completer;
    free(completer);
    return NULL;
}

void completer_free(struct completer *completer)
{
    prime_table_free(&completer->table);
    primesieve_free(completer->sieve_primes);
    free(completer);
}

static double cost_by_primes(const struct completer *completer, uint128_t preproduct)
{
    return PRIME_COST * sqrt((double)completer->params.bound.capped / (double)preproduct);
}

bool completer_shares_lanes(const struct completer *completer, uint128_t preproduct)
{
    if (!completer->params.bound.capped || preproduct == 1)
        return false;
    double cost = cost_by_primes(completer, preproduct);
    return preproduct > WALK_PREPRODUCT_LIMIT ||
           (completer->method == METHOD_HYBRID && cost < WALK_COST * (double)preproduct &&
            cost < PRIME_COST * WIDEST_CHOSEN_TABLE);
}

bool completer_prepare(struct completer *completer, uint128_t preproduct)
{
    REQUIRE(preproduct &&
            (completer->params.bound.capped || preproduct <= UNBOUNDED_PREPRODUCT_LIMIT));
    return !completer_shares_lanes(completer, preproduct) ||
           prime_table_extend(&completer->table, &completer->primes,
                              root_floor(completer->params.bound.capped / preproduct, 2));
}

double completer_cost(const struct completer *completer, uint128_t preproduct)
{
    return FACTORS_COST + (completer_shares_lanes(completer, preproduct)
                               ? cost_by_primes(completer, preproduct)
                               : WALK_COST * (double)preproduct);
}

static void walk_hit(void *attempt, int64_t multiplier, int64_t order)
{
    try_order(attempt, multiplier, order);
}

/* What the loop over D costs: `listing` for each D below `first_walked`, and from there on
 * `walking`/D and a little more. */
struct multiplier_costs {
    double listing, walking;
    uint32_t first_walked;
};

/* A walk takes about P/D steps from both ends, and 2P^2/(p D) from one. */
static struct multiplier_costs multiplier_costs(const struct attempt *attempt)
{
    const struct preproduct *preproduct = &attempt->completion->preproduct;
    enum completion_method method = attempt->completer->method;
    double size = (double)preproduct->value;
    struct factors common = {0};
    factor_64(&common, (uint64_t)abs_128(attempt->preproduct - 1) / 2);
    struct multiplier_costs costs = {
        .listing = FACTORS_COST + DIVISOR_COST * (double)divisor_count(&common),
        .walking = STEP_COST * size * (preproduct->factors.count == 1 ? 0.6 : 1),
    };
    if (method == METHOD_CD)
        costs.walking *= size / (double)preproduct->largest;
    costs.first_walked = method == METHOD_CD       ? 1
                         : method == METHOD_DDELTA ? (uint32_t)size
                                                   : 1 + (uint32_t)(costs.walking / costs.listing);
    return costs;
}

static double cost_below(struct multiplier_costs costs, uint32_t end)
{
    uint32_t listed = MIN_OF(end, costs.first_walked);
    return costs.listing * listed + costs.walking * log((double)end / listed) +
           LANE_COST * (end - listed);
}

static void complete_by_multipliers(struct attempt *attempt)
{
    const struct completer *completer = attempt->completer;
    struct multiplier_costs costs = multiplier_costs(attempt);
    uint32_t end = (uint32_t)attempt->completion->preproduct.value;
    /* r D > P q - 1 - D and q r <= limit give q^2 < 2 limit D/P, with room to spare. */
    double limit = completer->params.bound.capped ? (double)attempt->limit : 0x1p200;
    const struct factors *factors = &attempt->completion->preproduct.factors;
    struct walk walk = {
        .preproduct = (int64_t)attempt->preproduct,
        .lambda = (uint64_t)attempt->completion->preproduct.lambda,
        .least_order = attempt->completion->preproduct.largest + 1,
        .order_scale = sqrt(2 * limit / end),
        .both_ends = completer->method == METHOD_HYBRID,
        .skipped = factors->primes,
        .skipped_count = completer->method == METHOD_HYBRID ? factors->count - 1 : 0,
        .hit = walk_hit,
        .context = attempt,
    };
    for (uint32_t at = 1, stop; at < end && !must_stop(); at = stop) {
        bool listed = at < costs.first_walked;
        double each = listed ? costs.listing : costs.walking / at + LANE_COST;
        stop = MIN_OF(at + 64 + (uint32_t)(REPORT_COST / each), listed ? costs.first_walked : end);
        if (listed)
            complete_by_divisors(attempt, at, stop);
        else
            attempt->sink->stats.pairs += completer->kernels->walk(&walk, at, stop);
        if (attempt->completion->report && end > REPORTED_PREPRODUCT)
            attempt->completion->report(attempt->completion,
                                        cost_below(costs, stop) / cost_below(costs, end));
    }
}

static bool keep_record(void *completion, const struct record *record)
{
    return add_last_primes(completion, record->primes[record->count - 2],
                           record->primes[record->count - 1]);
}

/* Returns whether the work is left for complete_by_primes. */
static bool complete_alone(struct attempt *attempt)
{
    const struct completer *completer = attempt->completer;
    const struct search_params *params = &completer->params;
    struct completion *completion = attempt->completion;
    struct preproduct *preproduct = &completion->preproduct;
    if (params->bound.capped && preproduct->value >= params->bound.capped)
        return false;
    /* A prime that does not fit a word is far too large for the bound. */
    if (!factor_128(&preproduct->factors, preproduct->value))
        return false;
    completion->verdict = preproduct_examine(params->family, preproduct);
    attempt->preproduct = preproduct->sign * (int128_t)preproduct->value;
    attempt->limit = (params->bound.capped - 1) / preproduct->value;
    attempt->sink->context = completion;
    if (completion->verdict != ADMISSIBLE ||
        !search_wants_count(params, preproduct->factors.count + 2) ||
        attempt->limit <= (uint128_t)preproduct->largest * preproduct->largest)
        return false;
    if (preproduct->value == 1)
        twins_run(params, completion->twins_low, completion->twins_high, attempt->sink);
    else if (params->bound.capped && completer->method == METHOD_HYBRID &&
             preproduct->factors.count == 1)
        triples_of_prime(params, &completer->primes.signs, completer->kernels, preproduct->largest,
                         attempt->sink);
    else if (!completer_shares_lanes(completer, preproduct->value))
        complete_by_multipliers(attempt);
    else if (has_few_cofactors(attempt))
        complete_by_cofactors(attempt);
    else
        return true;
    return false;
}

/* By q r, which may pass 128 bits but not 192. */
static int compare_products(const void *left, const void *right)
{
    uint128_t high[2];
    uint64_t low[2];
    const struct last_primes *pairs[2] = {left, right};
    for (size_t i = 0; i < 2; i++) {
        uint128_t product = (uint128_t)pairs[i]->q * (uint64_t)pairs[i]->r;
        low[i] = (uint64_t)product;
        high[i] = (product >> 64) + pairs[i]->q * (pairs[i]->r >> 64);
    }
    if (high[0] != high[1])
        return high[0] < high[1] ? -1 : 1;
    return (low[0] > low[1]) - (low[0] < low[1]);
}

static void sort_distinct(struct completion *completion)
{
    if (completion->count < 2)
        return;
    qsort(completion->found, completion->count, sizeof *completion->found, compare_products);
    size_t kept = 1;
    for (size_t i = 1; i < completion->count; i++)
        if (compare_products(&completion->found[kept - 1], &completion->found[i]))
            completion->found[kept++] = completion->found[i];
    completion->count = kept;
}

bool completer_run(const struct completer *completer, struct completion *completions, size_t count,
                   struct search_stats *stats)
{
    struct sink sink = {.emit = keep_record};
    struct attempt waiting[GROUP_NODES];
    uint32_t lanes = 0;
    for (size_t i = 0; i < count; i++) {
        waiting[lanes] =
            (struct attempt){.completer = completer, .completion = &completions[i], .sink = &sink};
        lanes += complete_alone(&waiting[lanes]);
        if (lanes == GROUP_NODES || (lanes && i + 1 == count)) {
            complete_by_primes(waiting, lanes);
            lanes = 0;
        }
    }
    for (size_t i = 0; i < count; i++)
        sort_distinct(&completions[i]);
    search_stats_add(stats, &sink.stats);
    return !sink.out_of_memory;
}
