/* The roots of a unit, some thousands at a time, so that their orders come from full vectors.
 *
 * A root q puts n = q x in the class x = 1 modulo each of its orders. Each base, and each level of
 * a search for a sequence, is one more stage. A root leaves as soon as its terms cost less than the
 * next stage would save, which for most large roots is after the first. */
#include "base/array.h"
#include "search/orders/costs.h"

/* A batch has as many roots as the sieve of their groups has primes, but within these two. */
#define LEAST_BATCH 4096
#define MOST_BATCH 65535

/* What the stages have found of one root. */
struct root {
    struct terms terms;
    uint64_t order; /* the lcm so far */
    uint8_t twos[USED_BASES];
    /* With a base: it takes so many levels one by one, and at those only a rank that divides this
     * has terms. It is 0 if that is not known. */
    uint32_t levels;
    uint64_t useful_ranks;
};

struct batch_of_roots {
    struct worker *worker;
    struct prime_list list;
    struct root *roots;
    /* Those that have not left, and what the present stage finds of them. */
    uint32_t *active, *waiting;
    int8_t *signs;
    uint64_t *orders;
    size_t count;
    struct lineage common; /* what they all know */
};

/* Sets the terms from the order, but for the root itself, and returns whether there are any. */
static bool set_terms(const struct worker *worker, uint64_t q, struct root *root)
{
    const struct groundwork *groundwork = worker->groundwork;
    uint64_t order =
        root->order % 2 && !groundwork->description.even ? 2 * root->order : root->order;
    uint128_t least = MAX_OF(q + 1, groundwork->params->largest_low);
    if (least * q < worker->low)
        least = quotient_128(worker->low - 1, q) + 1;
    /* The root itself is in the class, unless it is 2. */
    uint128_t first = least == q + 1 && q > 2
                          ? q + order
                          : least + remainder_64(order - remainder_128(least - 1, order), order);
    root->terms = (struct terms){first, order, quotient_128(worker->high, q)};
    return first <= root->terms.last && meet_congruences(&groundwork->congruences, q, &root->terms);
}

/* The cofactor q would pass every ladder. So the square is tried apart: its order must stay the
 * same modulo q^2, which for a sequence shows in V modulo q^3. A search for a sequence fails every
 * square. */
static void try_square(struct worker *worker, uint64_t q, const struct element *element,
                       uint64_t order)
{
    uint128_t square = (uint128_t)q * q;
    if (searches_sequence(&worker->groundwork->description) || square < worker->low ||
        square > worker->high || !is_sampled(worker, worker->rate))
        return;
    if (q >> 42)
        consider(worker, q, q);
    else
        consider_if_one(worker, (struct suspect){q, q, 0}, element,
                        wide_power_of(order, element->base ? square : square * q));
}

static void describe_root(const struct batch_of_roots *batch, uint32_t place,
                          struct lineage *lineage, struct order_node *node)
{
    const struct groundwork *groundwork = batch->worker->groundwork;
    const struct root *root = &batch->roots[place];
    uint64_t q = batch->list.primes[place];
    *node = (struct order_node){q, root->terms, q, 1, 1};
    *lineage = batch->common;
    lineage->root = q;
    for (uint32_t i = 0; i < batch->common.known; i++) {
        uint32_t twos = lineage->twos[i] = root->twos[i];
        lineage->allowed &= groundwork->small[i][MIN_OF(twos, SMALL_TWOS)];
        lineage->signature = next_signature(lineage->signature, twos);
        if (twos > lineage->most_twos)
            lineage->most_twos = twos, lineage->top = 0;
        lineage->top |= (uint64_t)(twos && twos == lineage->most_twos) << i;
    }
}

static void find_stage(struct batch_of_roots *batch, const struct element *element)
{
    struct places places = {batch->active, batch->count};
    for (size_t i = 0; i < batch->count; i++)
        batch->signs[i] = (int8_t)group_sign(element, batch->list.primes[batch->active[i]]);
    for (int32_t sign = element->base ? 1 : -1; sign <= 1; sign += 2)
        factor_groups(&batch->worker->groups, &batch->list, places, sign);
    if (stop_reason())
        batch->count = 0;
    else
        find_orders(&batch->worker->groups, &batch->list, places, element, batch->signs,
                    batch->orders);
}

/* A root that would gain little from one more order, or has no more to gain, is searched now. */
static void take_base(struct batch_of_roots *batch)
{
    struct worker *worker = batch->worker;
    const struct description *description = &worker->groundwork->description;
    uint32_t base = batch->common.known++;
    batch->common.ruled |= description->strong_bases & 1U << base;
    bool last = batch->common.known == description->base_count && !description->sequence;
    size_t kept = 0;
    struct element element = {.base = description->bases[base]};
    find_stage(batch, &element);
    for (size_t i = 0; i < batch->count && !stop_reason(); i++) {
        uint32_t place = batch->active[i];
        struct root *root = &batch->roots[place];
        uint64_t order = batch->orders[i];
        if (!order)
            continue;
        if (!base)
            try_square(worker, batch->list.primes[place], &element, order);
        root->twos[base] = (uint8_t)twos_of(order, description->strong_bases >> base & 1);
        root->order = base ? lcm_64(root->order, order) : order;
        if (!set_terms(worker, batch->list.primes[place], root))
            continue;
        struct lineage lineage;
        struct order_node node;
        describe_root(batch, place, &lineage, &node);
        if (last || stepping_cost(worker, &lineage, &node.terms) < START_COST + 2 * ORDER_COST)
            search_root(worker, &lineage, &node);
        else
            batch->active[kept++] = place;
    }
    batch->count = kept;
}

/* For the roots that are active, which it leaves so. */
static void take_level(struct batch_of_roots *batch, uint32_t number)
{
    struct worker *worker = batch->worker;
    const struct description *description = &worker->groundwork->description;
    struct level level = description->levels[number];
    struct element element = {.pair = level.pair};
    find_stage(batch, &element);
    for (size_t i = 0; i < batch->count && !stop_reason(); i++) {
        struct lineage lineage;
        struct order_node node;
        uint64_t q = batch->list.primes[batch->active[i]];
        if (!batch->orders[i] || !reaches_level(&level, q))
            continue;
        if (!description->base_count && !number)
            try_square(worker, q, &element, batch->orders[i]);
        if (!description->base_count && !set_terms(worker, q, &batch->roots[batch->active[i]]))
            continue;
        describe_root(batch, batch->active[i], &lineage, &node);
        for (int32_t symbol = description->least_symbol; symbol <= description->most_symbol;
             symbol += 2)
            search_sequence(worker, &lineage, &node, level, number, symbol, batch->signs[i],
                            batch->orders[i]);
    }
}

/* Each level halves the ladders that are left, until the sieve is most of the cost. */
static uint32_t levels_for(const struct worker *worker, const struct lineage *lineage,
                           const struct terms *terms)
{
    const struct groundwork *groundwork = worker->groundwork;
    double sieving = sieving_cost(&groundwork->patterns, UINT64_MAX, terms_size(terms));
    double levels = rough_log2(
        MAX_OF(stepping_cost(worker, lineage, terms) / (LEVEL_COST + LEVEL_SIEVING * sieving), 1));
    return (uint32_t)MIN_OF(levels, groundwork->tuning.most_levels);
}

/* A multiple of each rank that leaves a root any term. With the sign +1 the rank divides n + 1 and
 * the order n - 1, so they share at most a 2, and both divide q - 1. With the sign -1 both divide x
 * - 1, and again they share at most a 2; so the rank is at most twice the last x over the order. */
static uint64_t useful_ranks(const struct batch_of_roots *batch, uint32_t place)
{
    const struct root *root = &batch->roots[place];
    struct group group = batch->list.groups[1][place];
    const uint64_t *primes = batch->list.divisors + group.start;
    uint64_t q = batch->list.primes[place], smooth = q + 1;
    uint128_t most = quotient_128(2 * root->terms.last, root->order);
    for (uint32_t i = group.count; i-- && primes[i] > most;)
        smooth /= primes[i];
    return __builtin_mul_overflow(smooth, 2 * (q - 1) / root->order, &smooth) ? 0 : smooth;
}

/* Most roots have too large a rank at each level, which one short ladder shows. Sets the active
 * roots to the others among these, and returns how many of these go on to later levels, which it
 * puts first. */
static size_t screen_roots(struct batch_of_roots *batch, uint32_t *places, size_t count,
                           uint32_t number)
{
    struct worker *worker = batch->worker;
    struct power_queue *queue = &worker->groups.queue;
    struct element element = {.pair = worker->groundwork->description.levels[number].pair};
    size_t kept = batch->count = 0;
    for (size_t start = 0, taken; start < count; start += taken) {
        taken = MIN_OF(count - start, POWER_CAPACITY);
        for (size_t i = 0; i < taken; i++) {
            queue->modulus[i] = (double)(int64_t)batch->list.primes[places[start + i]];
            queue->low[i] = batch->roots[places[start + i]].useful_ranks;
            queue->high[i] = 0;
        }
        size_t passed = worker->groundwork->kernels->powers(
            &element, queue, taken, queue->modulus[taken - 1], worker->groups.passed);
        for (size_t i = 0; i < passed; i++)
            batch->active[batch->count++] = places[start + worker->groups.passed[i]];
    }
    for (size_t i = 0; i < count; i++) {
        places[kept] = places[i];
        kept += batch->roots[places[i]].levels > number + 1;
    }
    return kept;
}

/* For a base beside the symbol -1. In a search, each root takes its first levels one by one, and
 * the others all at once. */
static void take_levels(struct batch_of_roots *batch)
{
    struct worker *worker = batch->worker;
    size_t count = 0;
    factor_groups(&worker->groups, &batch->list, (struct places){batch->active, batch->count}, -1);
    for (size_t i = 0; i < batch->count && !stop_reason(); i++) {
        uint32_t place = batch->active[i];
        struct root *root = &batch->roots[place];
        root->levels = 1;
        root->useful_ranks = useful_ranks(batch, place);
        if (searches_sequence(&worker->groundwork->description)) {
            struct lineage lineage;
            struct order_node node;
            describe_root(batch, place, &lineage, &node);
            root->levels = levels_for(worker, &lineage, &root->terms);
            search_late_levels(worker, &lineage, &node, root->levels);
        }
        batch->waiting[count] = place;
        count += root->levels > 0;
    }
    for (uint32_t number = 0; count && !stop_reason(); number++) {
        count = screen_roots(batch, batch->waiting, count, number);
        take_level(batch, number);
    }
}

static void search_batch(struct batch_of_roots *batch, uint32_t levels)
{
    struct worker *worker = batch->worker;
    const struct description *description = &worker->groundwork->description;
    batch->count = 0;
    batch->common = (struct lineage){.allowed = worker->groundwork->allowed};
    for (uint32_t place = 0; place < batch->list.count; place++) {
        uint64_t q = batch->list.primes[place];
        batch->roots[place].order = 1;
        batch->active[batch->count] = place;
        batch->count +=
            filters_allow(worker->groundwork->params, q) && (q > 2 || description->even);
    }
    while (batch->common.known < description->base_count)
        take_base(batch);
    if (has_opposed_tests(description))
        take_levels(batch);
    else
        for (uint32_t number = 0;
             number < (searches_sequence(description) ? levels : level_count(description));
             number++)
            take_level(batch, number);
}

void search_roots(struct worker *worker, uint32_t levels)
{
    size_t size = (size_t)MIN_OF(
        MAX_OF(rough_prime_count(sqrt((double)worker->most_root)), LEAST_BATCH), MOST_BATCH);
    size = MIN_OF(size, worker->most_root - worker->least_root + 1);
    struct batch_of_roots batch = {worker,
                                   .roots = malloc(size * sizeof *batch.roots),
                                   .active = malloc(size * sizeof *batch.active),
                                   .waiting = malloc(size * sizeof *batch.waiting),
                                   .signs = malloc(size * sizeof *batch.signs),
                                   .orders = malloc(size * sizeof *batch.orders)};
    if (!batch.roots || !batch.active || !batch.waiting || !batch.signs || !batch.orders)
        stop_for(stopped_by_memory);
    struct prime_stream stream;
    prime_stream_open(&stream, worker->least_root, worker->most_root);
    for (bool two = worker->least_root <= 2;
         !must_stop() && list_primes(&batch.list, &stream, two, size); two = false)
        search_batch(&batch, levels);
    if (!prime_stream_close(&stream))
        stop_for(stopped_by_memory);
    finish_steps(worker);
    prime_list_free(&batch.list);
    free(batch.roots);
    free(batch.active);
    free(batch.waiting);
    free(batch.signs);
    free(batch.orders);
}

void try_each(struct worker *worker, uint32_t levels)
{
    const struct groundwork *groundwork = worker->groundwork;
    const struct description *description = &groundwork->description;
    struct order_node node = {.product = groundwork->params->multiple.value.capped,
                              .least = UINT64_MAX};
    struct lineage lineage = {.root = UINT64_MAX, .allowed = groundwork->allowed};
    if (!multiples_within(groundwork->params, description, &groundwork->congruences, worker->low,
                          worker->high, &node.terms))
        return;
    pass_levels(&lineage, levels);
    bool by_sequence = description->sequence == FIXED_SEQUENCE && !description->base_count;
    for (int32_t symbol = by_sequence * description->least_symbol;
         symbol <= by_sequence * description->most_symbol; symbol += 2) {
        lineage.symbol = symbol;
        lineage.level = *description->levels;
        lineage.ruled |= (uint64_t)by_sequence << FIRST_LEVEL;
        lineage.minus = (uint64_t)(symbol < 0) << FIRST_LEVEL;
        step_through(worker, &lineage, &node, &node.terms, 0);
    }
    finish_steps(worker);
}
