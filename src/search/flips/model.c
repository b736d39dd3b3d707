/* The sets of flips that fit the slack are counted as in statistical mechanics. Give each flip the
 * odds 2^(-steepness price), independently. Choose the steepness and the level so that the mean
 * price is the slack, and the mean charge the one that is needed; this saddle point gives the
 * number of sets, and the chance of each prime. That level also makes the sets fewest.
 *
 * FROZEN: see model.h. Everything here is in bits, and uses only + - * / and sqrt, which IEEE 754
 * rounds exactly. */
#include "search/flips/model.h"

#include "arith/rough.h"

#include <math.h>

#define LN_2 0.693

/* The free primes count one by one up to so far above the level, but not past so many. Those after
 * them count in lumps of this width. */
#define SEEN_BITS 1.25
#define MOST_SEEN 384
#define LUMP_BITS 0.5
#define MOST_LUMPS 126

/* The search for the saddle point takes at most so many steps, and keeps the steepness between the
 * next two. */
#define MOST_ROUNDS 16
#define LEAST_STEEPNESS 0.03
#define MOST_STEEPNESS 40.0

/* A prime is decided if that leaves at most this share of the cost. */
#define DECIDING_GAIN 0.97

/* A cohort with a small modulus is seldom met for less than so many times what it would cost with
 * no false matches. So it steps if that is cheaper, and else goes on to decide. */
#define STEPPING_MARGIN 2.5

#define CHUNKED_SETS 0x1p61 /* a meeting of more sets makes its lists in chunks */
#define MOST_SETS 0x1p66    /* one of more would spend a whole unit on its lists */

/* A free prime, or a lump of them. */
struct item {
    float log, many;
    float tied;                /* the logarithm of the prime that is tied to it, or 0 */
    float chance, tied_chance; /* that n has it, and that n has that one */
    uint16_t index, tied_index;
};

/* The free primes of a cohort as the model sees them, and what it makes of their flips. */
struct census {
    struct item items[MOST_SEEN + MOST_LUMPS];
    uint32_t seen, count;      /* the lumps come after those that are seen */
    double top;                /* the level may not pass this */
    double slack, flips, bits; /* 2^bits sets */
};

static double bits_of(int32_t log)
{
    return (double)log / LOG_ONE;
}

/* 2^x, for |x| < 1000. */
static double two_to(double x)
{
    int64_t whole = (int64_t)(x + 1024) - 1024;
    double part = x - (double)whole;
    return double_of_bits(double_bits(1 + part * (0.66 + 0.34 * part)) + ((uint64_t)whole << 52));
}

/* Counts the primes above those that are seen by the prime number theorem; `share` of them are
 * free. */
static void add_lumps(const struct ground *ground, const struct cohort *cohort, double share,
                      struct census *census)
{
    double last =
        MIN_OF(bits_of(log_floor(ground->tuning.largest_prime)), bits_of(cohort->allowance));
    for (double low = census->top; low < last && census->count < census->seen + MOST_LUMPS;
         low += LUMP_BITS) {
        double width = MIN_OF(last - low, LUMP_BITS), middle = low + width / 2;
        census->items[census->count++] = (struct item){
            .log = (float)middle, .many = (float)(share * width * two_to(middle) / middle)};
    }
}

/* Returns false if too few free primes are in sight. */
static bool take_census(const struct ground *ground, struct cohort *cohort, struct census *census)
{
    struct free_walk walk = walk_free(ground, cohort, MODEL_PRIMES);
    uint16_t places[MASKED_PRIMES];
    uint32_t found = 0, need = (uint32_t)MAX_OF(cohort->need, 0);
    double last = cohort->need == ANY_NUMBER ? INFINITY : cohort->level + SEEN_BITS;
    bool more = false;
    census->seen = 0;
    census->top = 0;
    for (struct free_prime prime;
         census->seen < MOST_SEEN && (census->seen < need || census->top < last) &&
         (more = next_free(&walk, &prime));
         found++) {
        census->top = bits_of(ground->primes[prime.index].log);
        if (prime.tie >= 0) {
            census->items[places[prime.tie]].tied = (float)census->top;
            census->items[places[prime.tie]].tied_index = (uint16_t)prime.index;
            continue;
        }
        if (census->seen < need && prime.index < MASKED_PRIMES) {
            offer_tie(&walk, prime.index);
            places[prime.index] = (uint16_t)census->seen;
        }
        census->items[census->seen++] =
            (struct item){(float)census->top, 1, .index = (uint16_t)prime.index};
        if (census->seen == need) {
            cohort->level = cohort->steepness > 0 ? cohort->level : (float)census->top;
            last = MAX_OF(cohort->level, census->top) + SEEN_BITS;
        }
    }
    census->count = census->seen;
    if (!more && model_sees_all(ground))
        census->top += 4;
    else if (found)
        add_lumps(ground, cohort, ground->set->share * found / (double)(walk.next - cohort->first),
                  census);
    return census->seen >= MAX_OF(need, 1);
}

/* Sums over the flips, each by its chance or its variance. */
struct moments {
    double steepness, slack;
    double flips, total_price;
    double price, charge, price_spread, charge_spread, both_spread;
    double product, bits; /* the partition function is product 2^bits */
};

/* Returns the chance of the flip. */
static inline float add_flip(struct moments *sums, double price, double charge, double many)
{
    if (price > sums->slack)
        return 0;
    double odds = two_to(-MIN_OF(sums->steepness * price, 900)), chance = odds / (1 + odds);
    double mean = many * chance, spread = mean * (1 - chance);
    sums->flips += many;
    sums->total_price += many * price;
    sums->price += mean * price;
    sums->charge += mean * charge;
    sums->price_spread += spread * price * price;
    sums->charge_spread += spread * charge * charge;
    sums->both_spread += spread * price * charge;
    if (many == 1)
        sums->product *= 1 + odds;
    else
        sums->bits += many * odds / (1 + 0.44 * odds) / LN_2;
    return (float)chance;
}

/* The charge in the result is counted from the one that is needed. */
static struct moments weigh_flips(const struct cohort *cohort, struct census *census, double level,
                                  double steepness)
{
    double charge = MAX_OF(cohort->need, 0), slack = bits_of(cohort->allowance);
    for (uint32_t i = 0; i < census->seen && census->items[i].log < level; i++)
        charge--, slack -= census->items[i].log;
    slack = MAX_OF(slack - charge * level, 0x1p-10);
    struct moments sums = {steepness, slack, .charge = -charge, .product = 1};
    for (struct item *item = census->items; item < census->items + census->count; item++) {
        if (item->log >= level) {
            item->chance = add_flip(&sums, item->log - level, 1, item->many);
            item->tied_chance = item->tied > 0 ? add_flip(&sums, item->tied - level, 1, 1) : 0;
        } else {
            item->tied_chance = item->tied > 0 ? add_flip(&sums, item->tied - item->log, 0, 1) : 0;
            item->chance =
                (1 - add_flip(&sums, level - item->log, -1, 1)) * (1 - item->tied_chance);
        }
    }
    return sums;
}

static double clamp(double x, double low, double high)
{
    return MIN_OF(MAX_OF(x, low), high);
}

/* Newton's method, with short steps. Any steepness and level give an upper bound on the sets. */
static void find_saddle(struct cohort *cohort, struct census *census)
{
    bool any = cohort->need == ANY_NUMBER;
    double level = any ? 0 : MIN_OF(cohort->level, census->top),
           steepness = cohort->steepness > 0 ? cohort->steepness : 2;
    struct moments sums;
    for (uint32_t round = 1;; round++) {
        sums = weigh_flips(cohort, census, level, steepness);
        double ratio = (sums.price + 0x1p-20) / sums.slack;
        double excess =
            sums.price * LN_2 * (ratio > 1 ? rough_log2(ratio) : -rough_log2(1 / ratio));
        double by_price = sums.price_spread + 1e-9, by_charge = sums.charge_spread + 0.05;
        double both = any ? 0 : sums.both_spread;
        double steeper =
            (excess * by_charge - both * sums.charge) / (by_price * by_charge - both * both) / LN_2;
        steeper = clamp(steepness + steeper, MAX_OF(0.6 * steepness, LEAST_STEEPNESS),
                        MIN_OF(1.6 * steepness, MOST_STEEPNESS)) -
                  steepness;
        double shift =
            any ? 0 : clamp((both * steeper - sums.charge / LN_2) / by_charge, -1.5, 1.5);
        double higher = clamp(level + shift / (steepness + steeper), 0, census->top) - level;
        higher = any ? 0 : higher;
        double gain =
            steeper * steeper * by_price + higher * higher * steepness * steepness * by_charge;
        if (round == MOST_ROUNDS || gain < 0.1)
            break;
        steepness += steeper;
        level += higher;
    }
    cohort->level = (float)level;
    cohort->steepness = (float)steepness;
    double width = 1 + steepness * LN_2 * sqrt(6.28 * sums.price_spread);
    census->slack = MIN_OF(sums.slack, sums.total_price);
    census->flips = sums.flips;
    census->bits =
        clamp(steepness * census->slack + rough_log2(sums.product) + sums.bits - rough_log2(width),
              0, MIN_OF(sums.flips, 900));
}

/* How many times dearer a meeting is for making its lists in chunks. */
static double chunking(double sets)
{
    return sets > CHUNKED_SETS ? rough_power(sets / CHUNKED_SETS, 0.2) : 1;
}

static double list_cost(const struct flips_tuning *tuning, double sets)
{
    return tuning->list_cycles * rough_power(MAX_OF(sets, 1), 1.0 / 3) * chunking(sets);
}

/* Where the flips are many beside the sets, most are too dear to be split evenly. The heads times
 * the tails then exceed the sets by so much more than usual. */
static double waste_of(const struct census *census)
{
    return 1 + 0.7 * census->flips / two_to(0.3 * census->bits);
}

/* The layout, the lists, the pairs that go through the filters, and the matches to refute: of the
 * sets, one in `totient` meets the congruence by chance. */
static double meeting_cost(const struct flips_tuning *tuning, double sets, double waste,
                           double totient)
{
    double pairs = sqrt(sets * waste) *
                   (1 + rough_power(MAX_OF(sets, 1), 0.1) / tuning->doubling_root) * chunking(sets);
    return tuning->cohort_cycles + list_cost(tuning, sets) * sqrt(waste) +
           tuning->root_cycles * pairs + tuning->match_cycles * sets * waste / totient;
}

/* A fit to the timings of 440 cohorts that need up to 23 primes, which errs by 0.6 bits on average.
 * One that needs hardly any must try nearly all its terms. */
static double stepping_cost(const struct ground *ground, const struct cohort *cohort,
                            const struct census *census)
{
    double modulus = rough_log2((double)cohort->modulus);
    double fitted =
        0.63 * census->bits + 0.144 * cohort->need + 0.03 * census->slack - 0.19 * modulus + 6.9;
    double bits = MAX_OF(fitted, census->bits - modulus + 14 - 6 * cohort->need);
    double sides = ground->set->signs.only_sign ? 1 : 2;
    return sides * two_to(clamp(bits, 8, 900)) * ground->tuning.step_percent / 100;
}

/* Notes that n has the prime of that index with that chance. */
static void add_clashes(const struct ground *ground, const struct cohort *cohort, uint32_t index,
                        double chance, uint128_t spared, const double *chances, double *unclashed)
{
    for (uint128_t mask = ground->primes[index].clashes & ~cohort->closed & ~spared; mask;
         mask &= mask - 1) {
        uint32_t divisor = first_bit(mask);
        unclashed[divisor] *= 1 - chance;
        if (index < MASKED_PRIMES)
            unclashed[index] *= 1 - chances[divisor];
    }
}

/* The masked prime whose two sides are the cheapest to meet; or NO_PRIME. A prime that is in saves
 * by the sets that clash with it, and by a larger modulus. */
static uint32_t best_prime(const struct ground *ground, const struct cohort *cohort,
                           const struct census *census, double *cost)
{
    double chances[MASKED_PRIMES] = {0}, unclashed[MASKED_PRIMES], sets = two_to(census->bits),
           lumped = 0;
    for (uint32_t i = 0; i < MASKED_PRIMES; i++)
        unclashed[i] = 1;
    for (const struct item *item = census->items; item < census->items + census->seen; item++) {
        if (item->index < MASKED_PRIMES)
            chances[item->index] = item->chance;
        add_clashes(ground, cohort, item->index, item->chance, 0, chances, unclashed);
        if (item->tied > 0)
            add_clashes(ground, cohort, item->tied_index, item->tied_chance,
                        item->log < cohort->level ? bit_of(item->index) : 0, chances, unclashed);
    }
    for (uint32_t i = census->seen; i < census->count; i++)
        lumped += census->items[i].many * census->items[i].chance;
    uint32_t best = NO_PRIME,
             candidates = cohort->need == ANY_NUMBER ? census->seen : (uint32_t)cohort->need;
    double waste = waste_of(census);
    *cost = INFINITY;
    for (const struct item *item = census->items;
         item < census->items + candidates && item->index < MASKED_PRIMES; item++) {
        const struct listed_prime *prime = &ground->primes[item->index];
        double kept =
            unclashed[item->index] * two_to(-MIN_OF(lumped / (double)prime->p / LN_2, 900));
        double with = sets * item->chance * kept, without = sets * (1 - item->chance);
        double both = meeting_cost(&ground->tuning, without, waste, cohort->totient);
        if (both + meeting_cost(&ground->tuning, with, waste, INFINITY) >= *cost)
            continue;
        double growth = 0.15 + 0.85 * (double)modulus_growth(cohort->modulus, order_of(prime));
        both += meeting_cost(&ground->tuning, with, waste, cohort->totient * growth);
        if (both < *cost)
            *cost = both, best = item->index;
        if (kept < 0.1)
            break;
    }
    return best;
}

/* Whether no prime that is in, or still free, is small enough to be the least that is asked for. */
static bool lacks_least_prime(const struct ground *ground, const struct cohort *cohort,
                              uint32_t first_free)
{
    const struct search_params *params = ground->params;
    bool lacks = ground->primes[first_free].p > params->least_high &&
                 !(params->multiple.count && *params->multiple.primes <= params->least_high);
    for (uint32_t i = 0; lacks && i < cohort->count; i++)
        lacks = ground->primes[cohort->members[i]].p > params->least_high;
    return lacks;
}

struct cohort_verdict judge_cohort(const struct ground *ground, struct cohort *cohort)
{
    const struct flips_tuning *tuning = &ground->tuning;
    struct census census;
    uint128_t contested;
    if (cohort_least(ground, cohort, &contested) > cohort->allowance)
        return (struct cohort_verdict){.way = COHORT_EMPTY};
    if (!cohort->need || !take_census(ground, cohort, &census))
        return (struct cohort_verdict){COHORT_STEP, NO_PRIME, .cycles = tuning->cohort_cycles};
    uint32_t first = census.items[0].index;
    if (lacks_least_prime(ground, cohort, first))
        return (struct cohort_verdict){.way = COHORT_EMPTY};
    find_saddle(cohort, &census);
    double sets = two_to(census.bits), listing = tuning->flip_cycles * census.flips, deciding;
    double waste = waste_of(&census);
    double ideal = meeting_cost(tuning, sets, waste, INFINITY) + listing;
    double stepping =
        cohort->need == ANY_NUMBER ? INFINITY : stepping_cost(ground, cohort, &census);
    /* The slack of the layout may differ by its rounding. */
    bool meets = sets < MOST_SETS &&
                 (tuning->table_limit >= tuning->largest_prime ||
                  cohort->level + census.slack + 0.01 < bits_of(log_floor(tuning->table_limit)));
    double meeting = meeting_cost(tuning, sets, waste, cohort->totient);
    if (stepping < MIN_OF(meets ? meeting + listing : INFINITY, STEPPING_MARGIN * ideal))
        return (struct cohort_verdict){COHORT_STEP, first, stepping, sets, 0};
    uint32_t best = best_prime(ground, cohort, &census, &deciding);
    if (best != NO_PRIME && (deciding + listing < DECIDING_GAIN * meeting || sets >= MOST_SETS))
        return (struct cohort_verdict){COHORT_DECIDE, best, ideal, sets, 0};
    if (!meets || meeting > STEPPING_MARGIN * ideal)
        return (struct cohort_verdict){stepping < meeting ? COHORT_STEP : COHORT_DECIDE, first,
                                       MIN_OF(stepping, STEPPING_MARGIN * ideal), sets, 0};
    return (struct cohort_verdict){COHORT_MEET, NO_PRIME, meeting + listing, sets,
                                   tuning->cohort_cycles + listing + list_cost(tuning, sets)};
}
