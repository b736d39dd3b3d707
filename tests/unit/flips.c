/* The parts of the search by flips. plans.c compares its whole lists. */
#include "unit.h"

#include "search/flips/forest.h"
#include "search/units/choice.h"

#include <math.h>
#include <string.h>

/* The power of x to LOG_ONE has 1 + floor(LOG_ONE log2 x) bits. */
void test_logarithms(void)
{
    mpz_t power;
    mpz_init(power);
    for (uint32_t round = 0; round < 150; round++) {
        uint64_t x = (uint64_t)random_edgy(63) ?: 1;
        mpz_ui_pow_ui(power, x, LOG_ONE);
        int32_t exact = (int32_t)mpz_sizeinbase(power, 2) - 1;
        CHECK(log_floor(x) <= exact && log_floor(x) >= exact - 1);
        CHECK(antilog_ceiling(exact + 1) >= x);
    }
    mpz_clear(power);
}

#define MOST_ENTRIES 70

struct swept {
    uint64_t lists[2][MOST_ENTRIES + 1 + KERNEL_BLOCK], modulus;
    uint32_t counts[2];
    uint8_t hits[MOST_ENTRIES][MOST_ENTRIES];
};

static uint64_t mark_of(const struct swept *swept, uint32_t outer, uint32_t stock)
{
    return (uint64_t)((uint128_t)(swept->lists[0][outer] % MARK_LIMIT) *
                      (swept->lists[1][stock] % MARK_LIMIT) % swept->modulus);
}

static void count_hit(void *context, uint64_t mark, uint32_t outer, uint32_t stock)
{
    struct swept *swept = context;
    CHECK(outer < swept->counts[0] && stock < swept->counts[1]);
    CHECK(((int64_t)mark - (int64_t)mark_of(swept, outer, stock)) % (int64_t)swept->modulus == 0);
    swept->hits[outer][stock]++;
}

static void fill_list(struct swept *swept, uint32_t side)
{
    uint64_t weight = 0, count = swept->counts[side] = (uint32_t)random_below(MOST_ENTRIES + 1);
    for (uint32_t i = 0; i < LENGTH_OF(swept->lists[side]); i++) {
        weight += random_below(40);
        weight = i < count ? MIN_OF(weight, FULL_WEIGHT) : FULL_WEIGHT + 1;
        uint64_t mark = random_below(4) ? random_below(swept->modulus) : swept->modulus - 1;
        swept->lists[side][i] = (weight + 1) << WEIGHT_SHIFT | mark;
    }
}

/* What went into the filter comes out: each pair that fits once, and no other, whatever corner. */
void test_sweep(void)
{
    static const uint32_t starts[1][2] = {{0, 0}};
    uint64_t fitting = 0;
    for (uint32_t round = 0; round < 400; round++) {
        uint64_t words[1000] = {0};
        struct swept swept = {.modulus = (uint64_t)random_edgy(49) | 1};
        fill_list(&swept, 0);
        fill_list(&swept, 1);
        struct sweep sweep = {swept.lists[0], swept.lists[1], starts, 1, .context = &swept};
        sweep.bloom = (struct bloom){words, 64 + random_below(900), (double)swept.modulus};
        for (uint32_t turn = 0; turn < 2; turn++, sweep.hit = count_hit) {
            sweep.corner = (uint32_t)random_below(FULL_WEIGHT + 1);
            kernels->sweep(&sweep);
        }
        for (uint32_t outer = 0; outer < swept.counts[0]; outer++)
            for (uint32_t stock = 0; stock < swept.counts[1]; stock++) {
                bool fits = (swept.lists[0][outer] >> WEIGHT_SHIFT) +
                                (swept.lists[1][stock] >> WEIGHT_SHIFT) <=
                            FULL_WEIGHT + 2;
                CHECK(swept.hits[outer][stock] == fits);
                fitting += fits;
            }
    }
    CHECK(fitting > 10000);
}

/* A set of primes of a cohort, and how often a meeting has reported it. */
struct plant {
    uint64_t primes[MOST_PRIMES];
    uint32_t count, reports;
};

static void count_report(void *context, const uint64_t *primes, uint32_t count)
{
    struct plant *plant = context;
    uint32_t shared = 0;
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t j = 0; j < plant->count; j++)
            shared += primes[i] == plant->primes[j];
    plant->reports += count == plant->count && shared == count;
}

/* Flips are drawn until their charges add up. Returns false if they do not fit the slack. */
static bool draw_set(const struct layout *layout, bool *in)
{
    int64_t change = layout->slack, charge = 0;
    for (uint32_t i = 0; i < layout->base_count; i++)
        in[layout->base[i]] = true;
    for (uint64_t left = 1 + random_below(30); change >= 0 && (left || charge != layout->charge);) {
        const struct flip *flip =
            &layout->flips[random_below(1 + random_below(layout->count)) >> random_below(4)];
        if ((flip->enters != NO_INDEX && in[flip->enters]) ||
            (flip->leaves != NO_INDEX && !in[flip->leaves]))
            return false;
        if (flip->enters != NO_INDEX)
            in[flip->enters] = true;
        if (flip->leaves != NO_INDEX)
            in[flip->leaves] = false;
        change -= flip->price;
        charge += charge_of(layout, flip);
        left -= left > 0;
    }
    return change >= 0;
}

/* Plants a random set of the cohort. Returns the product of its primes, modulo the modulus. */
static uint64_t plant_set(const struct ground *ground, const struct cohort *cohort,
                          const struct layout *layout, struct plant *plant)
{
    static bool in[TABLE_PRIMES];
    uint128_t key = 1;
    do
        memset(in, 0, ground->count);
    while (!draw_set(layout, in));
    for (uint32_t i = 0; i < cohort->count; i++)
        in[cohort->members[i]] = true;
    for (size_t i = 0; i < ground->count; i++)
        if (in[i]) {
            plant->primes[plant->count++] = ground->primes[i].p;
            key = key * ground->primes[i].p % cohort->modulus;
        }
    return (uint64_t)key;
}

/* The cohorts of the Carmichael numbers with k primes below lead 10^zeros, with more passes than
 * usual. */
static struct forest *forest_below(uint32_t k, uint32_t lead, uint32_t zeros, struct plan **plan)
{
    struct search_params question = search_everything(CARMICHAEL_FAMILY, 0);
    struct choices choices[2];
    struct scope scope;
    mpz_t bound;
    mpz_init(bound);
    mpz_ui_pow_ui(bound, 10, zeros);
    mpz_mul_ui(bound, bound, lead);
    question.bound = natural_from_mpz(bound);
    mpz_clear(bound);
    question.least_factors = question.most_factors = k;
    tighten(&question, &scope);
    *plan = plan_new(&scope);
    list_flips(*plan, choices);
    choices[0].flips.pass_tails /= 50;
    return forest_new(&(*plan)->params, &(*plan)->primes, choices[0].flips, false, true);
}

/* Takes the cohort that meets with the most sets out of the forest. */
static struct cohort take_largest(struct forest *forest, double *sets)
{
    struct cohort_node *largest = NULL;
    for (struct cohort_node *node = forest->nodes; node < forest->nodes + forest->count; node++)
        if (node->leaf && node->verdict.way == COHORT_MEET &&
            (!largest || node->verdict.sets > largest->verdict.sets))
            largest = node;
    CHECK(largest);
    largest->leaf = false;
    *sets = largest->verdict.sets;
    return forest_cohort(forest, (size_t)(largest - forest->nodes));
}

/* The large cohorts of 64 primes have next to no answers. So the congruence is aimed at a random
 * set, which just one share of the passes must report. */
void test_planted_flips(void)
{
    static struct layout layout;
    struct plan *plan;
    struct forest *forest =
        forest_below(64, (uint32_t)strtoul(getenv("HEIGHT") ?: "4", NULL, 10), 146, &plan);
    struct sink sink = {0};
    struct meeting *meeting = meeting_new(&forest->ground, kernels_best(), &sink);
    for (uint32_t round = 0; round < 6; round++) {
        double sets;
        struct cohort cohort = take_largest(forest, &sets);
        struct plant plant = {0};
        CHECK(sets > 1e9 && lay_out(&layout, &forest->ground, &cohort, sets));
        uint64_t target = plant_set(&forest->ground, &cohort, &layout, &plant);
        CHECK(plant.count == 64 && layout.divisor > 2);
        /* Every other round lists its outer sets in chunks. */
        size_t most_outer = round % 2 ? 12000000 : (size_t)cbrt(sets) * 2;
        meeting_rig(meeting, (struct rigging){target, most_outer, count_report, &plant});
        for (uint32_t part = 0; part < 3; part++)
            meet_cohort(meeting, &cohort, sets, (struct share){part, 3});
        CHECK(plant.reports == 1 && !sink.out_of_memory);
    }
    meeting_free(meeting);
    forest_free(forest);
    plan_free(plan);
}

/* How many sets of primes there were, and a sum that does not depend on any order. */
struct digest {
    uint64_t count, sum;
};

static void add_to_digest(void *context, const uint64_t *primes, uint32_t count)
{
    struct digest *digest = context;
    uint64_t product = 1;
    for (uint32_t i = 0; i < count; i++)
        product *= primes[i];
    digest->count++;
    digest->sum += product;
}

/* With a smaller modulus, many sets meet the congruence. Which they are must not depend on the
 * stocks, the reaches, the passes, the shares or the chunks. */
void test_splits(void)
{
    struct plan *plan;
    struct forest *forest = forest_below(30, 1, 59, &plan);
    struct sink sink = {0};
    struct meeting *meeting = meeting_new(&forest->ground, kernels_best(), &sink);
    for (uint32_t round = 0; round < 4; round++) {
        double sets;
        struct cohort cohort = take_largest(forest, &sets);
        for (uint64_t p = 200; (double)cohort.modulus > sets / 1000; p -= cohort.modulus % p != 0)
            cohort.modulus /= cohort.modulus % p ? 1 : p;
        struct digest digests[4] = {0};
        for (uint32_t split = 0; split < LENGTH_OF(digests); split++) {
            size_t most_outer = split == 2 ? (size_t)cbrt(sets) : 12000000;
            forest->ground.tuning.pass_tails = 1000000 >> 4 * split;
            meeting_rig(meeting, (struct rigging){1, most_outer, add_to_digest, &digests[split]});
            for (uint32_t part = 0; part <= split; part++)
                meet_cohort(meeting, &cohort, sets * 30 / (1 << 3 * split),
                            (struct share){part, split + 1});
            CHECK(digests[split].count > 100 && digests[split].count == digests[0].count);
            CHECK(digests[split].sum == digests[0].sum && !sink.out_of_memory);
        }
    }
    meeting_free(meeting);
    forest_free(forest);
    plan_free(plan);
}
