/* Stepping: sieve the terms x of a node, and run one ladder modulo each that is left. The power of
 * an element at n - 1, or at n - (D|n), must be 1 modulo x as it is modulo n.
 *
 * 1. The multiples of each of the least primes go apart, as the class of that prime leaves few of
 * them.
 * 2. A wheel parts a long progression into the classes that its symbols allow.
 * 3. The kernel `strike` sieves each by the other symbols, and by the small primes.
 * 4. Many terms with one exponent go through the kernel `prime_powers`. Others wait in a queue,
 * with those of other nodes. One that outgrows a lane gets a ladder in words. */
#include "search/orders/costs.h"
#include "search/orders/sifting.h"

/* Fewer survivors do not get ladders of their own. */
#define LEAST_OWN_LADDERS 48

/* A sample takes runs of at least so many terms. */
#define SAMPLED_RUN 65536

/* One call of step_through. */
struct run {
    struct worker *worker;
    const struct lineage *lineage;
    uint128_t product;
    uint64_t exponent;
    struct element element;
    int32_t symbol; /* the general exponent is n less this; 0 if there is no element to raise */
    struct sifting sifting;
    bool in_lanes;
    double largest;
    size_t sifted; /* survivors that wait for their own ladders */
};

static void empty_queue(struct worker *worker)
{
    size_t passed =
        worker->groundwork->kernels->powers(&worker->queued_element, &worker->queue, worker->queued,
                                            worker->largest_queued, worker->passed);
    const struct queued_run *run = worker->runs;
    for (const uint32_t *at = worker->passed; at < worker->passed + passed; at++) {
        while (run->end <= *at)
            run++;
        consider(worker, run->product, (uint64_t)(int64_t)worker->queue.modulus[*at]);
    }
    worker->sink->stats.ladders += worker->queued;
    worker->queued = worker->run_count = 0;
    worker->largest_queued = 0;
}

static void empty_wide_queue(struct worker *worker)
{
    for (uint32_t ones =
             powers_are_one(&worker->queued_element, worker->wide_powers, worker->wide_count);
         ones; ones &= ones - 1) {
        const struct suspect *suspect = &worker->wide_suspects[__builtin_ctz(ones)];
        consider(worker, suspect->product, suspect->cofactor);
    }
    worker->sink->stats.ladders += worker->wide_count;
    worker->wide_count = 0;
}

/* The queues hold the terms of one element. */
static void use_element(struct worker *worker, const struct element *element)
{
    if (worker->queued_element.pair.a != element->pair.a ||
        worker->queued_element.pair.b != element->pair.b) {
        empty_queue(worker);
        empty_wide_queue(worker);
    }
    worker->queued_element = *element;
}

void consider_if_one(struct worker *worker, struct suspect suspect, const struct element *element,
                     struct wide_power power)
{
    use_element(worker, element);
    worker->wide_suspects[worker->wide_count] = suspect;
    worker->wide_powers[worker->wide_count++] = power;
    if (worker->wide_count == WIDE_POWERS)
        empty_wide_queue(worker);
}

void finish_steps(struct worker *worker)
{
    empty_queue(worker);
    empty_wide_queue(worker);
    judge_suspects(worker);
}

/* Gives so many terms their exponents, and a place in the queue. */
static void queue_terms(const struct run *run, const double *terms, size_t count)
{
    struct worker *worker = run->worker;
    struct power_queue *queue = &worker->queue;
    /* Each exponent is factor x + offset. */
    uint128_t factor = run->exponent ? 0 : run->product,
              offset = run->exponent ?: minus_sign(0, run->symbol);
    for (size_t taken; count; terms += taken, count -= taken) {
        size_t at = worker->queued;
        taken = MIN_OF(count, POWER_CAPACITY - at);
        for (size_t i = 0; i < taken; i++) {
            uint128_t exponent = factor * (uint64_t)(int64_t)terms[i] + offset;
            queue->modulus[at + i] = terms[i];
            queue->low[at + i] = (uint64_t)exponent;
            queue->high[at + i] = (uint64_t)(exponent >> 64);
        }
        worker->queued += taken;
        worker->runs[worker->run_count++] = (struct queued_run){run->product, worker->queued};
        worker->largest_queued = MAX_OF(worker->largest_queued, run->largest);
        if (worker->queued == POWER_CAPACITY)
            empty_queue(worker);
    }
}

/* For a term of a run that is not in lanes. */
static void take_term(const struct run *run, uint128_t x)
{
    if (!run->symbol)
        consider(run->worker, run->product, x);
    else if (x < (uint128_t)POWER_MODULUS_LIMIT)
        queue_terms(run, &(double){(double)(int64_t)x}, 1);
    else
        consider_if_one(
            run->worker, (struct suspect){run->product, x, 0}, &run->element,
            wide_power_of(run->exponent ?: minus_sign(run->product * x, run->symbol), x));
}

static void run_own_ladders(struct run *run)
{
    struct worker *worker = run->worker;
    size_t passed = worker->groundwork->kernels->prime_powers(
        &run->element, run->exponent, worker->sifted, run->sifted, run->largest, worker->passed);
    worker->sink->stats.ladders += run->sifted;
    run->sifted = 0;
    for (const uint32_t *at = worker->passed; at < worker->passed + passed; at++)
        consider(worker, run->product, (uint64_t)(int64_t)worker->sifted[*at]);
}

/* Steps 3 and 4, for `count` terms. The kernel lists them as x if they fit a lane, and else as
 * places. */
static void sieve(struct run *run, uint128_t first, uint128_t step, uint128_t count)
{
    struct worker *worker = run->worker;
    run->sifting.first = run->product * first;
    run->sifting.step = run->product * step;
    run->sifting.count = rough_128(count);
    double share = set_up_strike(&worker->strike, &run->sifting);
    bool own = run->exponent && run->in_lanes &&
               (run->sifted || share * run->sifting.count >= LEAST_OWN_LADDERS);
    for (uint32_t calls = 1; count && share > 0 && (calls % 64 || !must_stop()); calls++) {
        size_t taken = (size_t)MIN_OF(count, STRIKE_TERMS);
        double *kept = worker->sifted + run->sifted;
        size_t left = worker->groundwork->kernels->strike(
            &worker->strike, taken, run->in_lanes ? (double)(int64_t)first : 0,
            run->in_lanes ? (double)(int64_t)step : 1, kept);
        if (own && (run->sifted += left) >= SIFTED_AT_ONCE)
            run_own_ladders(run);
        if (run->in_lanes && !own)
            queue_terms(run, kept, left);
        for (size_t i = 0; !run->in_lanes && i < left; i++)
            take_term(run, first + step * (uint64_t)(int64_t)kept[i]);
        worker->sink->stats.terms += taken;
        first += step * taken;
        count -= taken;
    }
}

/* The least prime l by which a wheel may part these n, or NULL; `minus` gets whether their (n|l)
 * must be -1. But while the signs of the symbols vary along them, they are to be parted in `halves`
 * first. */
static const struct pattern *next_spoke(const struct run *run, uint128_t first, uint128_t step,
                                        bool *halves, bool *minus)
{
    const struct patterns *patterns = run->sifting.patterns;
    uint64_t ruled = run->lineage->ruled & patterns->usable,
             signs = minus_symbols(patterns, run->lineage, (uint64_t)first);
    const struct pattern *least = NULL;
    *halves = false;
    for (uint64_t t = 1; t < 4; t++)
        *halves |=
            ((minus_symbols(patterns, run->lineage, (uint64_t)first + t * (uint64_t)step) ^ signs) &
             ruled) != 0;
    for (ruled &= patterns->single & ~patterns->bare; ruled; ruled &= ruled - 1) {
        int32_t symbol = __builtin_ctzll(ruled);
        const struct pattern *pattern =
            &patterns->patterns[__builtin_ctzll((uint64_t)patterns->primes[symbol])];
        if ((!least || pattern < least) && pattern_residue(pattern, step))
            least = pattern, *minus = signs >> symbol & 1;
    }
    return least;
}

/* Step 2. In a sample, each term is taken with that chance. */
static void turn_wheel(struct run *run, uint128_t first, uint128_t step, uint128_t count,
                       double chance)
{
    struct worker *worker = run->worker;
    uint128_t n = run->product * first, stride = run->product * step;
    bool halves = false, minus = false;
    const struct pattern *spoke =
        rough_128(count) > 2 * WHEEL_TERMS ? next_spoke(run, n, stride, &halves, &minus) : NULL;
    uint32_t parts = halves                                                   ? 2
                     : spoke && rough_128(count) > WHEEL_TERMS * spoke->prime ? spoke->prime
                                                                              : 1;
    if (parts == 1 && chance < 1) {
        uint128_t length = MIN_OF(count, (uint128_t)MAX_OF(chance * rough_128(count), SAMPLED_RUN));
        if (is_sampled(worker, chance * rough_128(count) / rough_128(length)))
            sieve(run,
                  first + step * (uint128_t)(next_fraction(&worker->random) *
                                             rough_128(count - length) * (1 - 0x1p-50)),
                  step, length);
    } else if (parts == 1) {
        sieve(run, first, step, count);
    } else if (halves || has_bare_symbols(run->sifting.patterns, run->lineage, (uint64_t)n)) {
        double kept = MAX_OF(chance, 2.0 / parts);
        for (uint32_t t = 0; t < parts && !stop_reason(); t++, n += stride) {
            uint32_t residue = halves ? 0 : pattern_residue(spoke, n);
            if ((halves || (residue && is_nonresidue(spoke, residue) == minus)) &&
                is_sampled(worker, kept))
                turn_wheel(run, first + t * step, step * parts,
                           quotient_128(count - t - 1, parts) + 1, chance / kept);
        }
        must_stop();
    }
}

static void step_few(const struct run *run, const struct terms *terms)
{
    struct worker *worker = run->worker;
    double kept[LEAST_SIEVED];
    size_t count = 0;
    for (uint128_t x = terms->first; x <= terms->last;
         x += terms->step ?: terms->last, worker->sink->stats.terms++) {
        bool wanted = has_bare_symbols(&worker->groundwork->patterns, run->lineage,
                                       (uint64_t)run->product * (uint64_t)x) &&
                      is_sampled(worker, worker->rate);
        if (wanted && !run->in_lanes)
            take_term(run, x);
        kept[count] = (double)(int64_t)x;
        count += wanted && run->in_lanes;
    }
    queue_terms(run, kept, count);
}

static bool are_few(const struct terms *terms)
{
    return !terms->step || terms->last - terms->first < LEAST_SIEVED * terms->step;
}

/* Step 1. Each prime that it takes is then banned from the other terms. */
static void peel(struct run *run, const struct terms *terms)
{
    const struct groundwork *groundwork = run->worker->groundwork;
    const struct lineage *lineage = run->lineage;
    double cost = halved(terms_size(terms) * run->sifting.ladder, count_bits(lineage->ruled));
    for (uint64_t open = ~run->sifting.banned; open; open &= open - 1) {
        int32_t at = __builtin_ctzll(open);
        const struct pattern *pattern = &groundwork->patterns.patterns[at];
        if (cost * pattern->share < PEEL_COST)
            return;
        if (!pattern_residue(pattern, run->product * terms->step))
            continue;
        uint64_t order = groundwork->orders[at + 1],
                 rank = lineage->symbol && lineage->level_number < LEVELS
                            ? groundwork->ranks[lineage->level_number][at]
                            : 1;
        struct terms multiples = *terms;
        if (order && rank && terms_thin(&multiples, run->product, order > 1, order) &&
            terms_thin(&multiples, run->product, sign_modulo(lineage->symbol, rank), rank) &&
            terms_thin(&multiples, 1, 0, pattern->prime)) {
            if (are_few(&multiples))
                step_few(run, &multiples);
            else
                turn_wheel(run, multiples.first, multiples.step, terms_count(&multiples),
                           run->worker->rate);
        }
        run->sifting.banned |= open & -open;
        cost *= 1 - pattern->share;
    }
}

void step_through(struct worker *worker, const struct lineage *lineage,
                  const struct order_node *node, const struct terms *terms, uint64_t exponent)
{
    const struct patterns *patterns = &worker->groundwork->patterns;
    struct run run;
    run.worker = worker;
    run.lineage = lineage;
    run.product = node->product;
    run.exponent = exponent;
    run.element = first_element(worker, lineage);
    run.symbol = run.element.base ? 1 : lineage->symbol;
    run.in_lanes = run.symbol && terms->last < (uint128_t)POWER_MODULUS_LIMIT;
    run.largest = run.in_lanes ? (double)(int64_t)terms->last : POWER_MODULUS_LIMIT;
    use_element(worker, &run.element);
    if (are_few(terms)) {
        step_few(&run, terms);
        return;
    }
    /* A cofactor is one prime from the root up, times primes up to the least of the node. */
    uint64_t banned = exponent ? UINT64_MAX
                               : small_primes_to(patterns, lineage->root - 1) &
                                     ~(lineage->allowed & small_primes_to(patterns, node->least));
    run.sifting =
        (struct sifting){patterns, lineage, .banned = banned,
                         .ladder = run.symbol ? ladder_cost(worker, terms, exponent) : TEST_COST};
    run.sifted = 0;
    if (run.symbol)
        peel(&run, terms);
    turn_wheel(&run, terms->first, terms->step, terms_count(terms), worker->rate);
    if (run.sifted)
        run_own_ladders(&run);
}
