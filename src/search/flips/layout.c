#include "search/flips/layout.h"

#include "arith/modular.h"
#include "arith/rough.h"
#include "base/array.h"

#include <math.h>

/* At each flip, the tails that start with it are to be so many times the heads that take it. */
#define TAILS_PER_HEAD 0.45

/* A stock has STOCKED_PER_BIT flips for each bit of the number of sets, plus STOCKED_BESIDES. */
#define STOCKED_PER_BIT 0.31
#define STOCKED_BESIDES (-1.3)

/* Heads may take CUTS_FACTOR flips, times the number of sets to the power CUTS_EXPONENT; or
 * CUTS_SHARE of all the flips, if that is more. */
#define CUTS_SHARE 0.15
#define CUTS_FACTOR 24
#define CUTS_EXPONENT 0.085

static bool add_flip(struct layout *layout, int32_t price, int32_t enters, int32_t leaves)
{
    if (!ARRAY_RESERVE(layout->flips, layout->capacity, layout->count + 1))
        return false;
    struct flip *at = layout->flips + layout->count++;
    for (; at > layout->flips && at[-1].price > price; at--)
        *at = at[-1];
    *at = (struct flip){price, enters, leaves};
    return true;
}

/* The base is the free primes below the level that are tied to none. A set that has the wrong
 * number of primes is priced as if it had one more at the level for each that it lacks. */
static bool list_flips(struct layout *layout, const struct ground *ground,
                       const struct cohort *cohort)
{
    struct free_walk walk = walk_free(ground, cohort, SIZE_MAX);
    const struct listed_prime *primes = ground->primes;
    int32_t level = (int32_t)((double)cohort->level * LOG_ONE);
    int64_t slack = cohort->allowance, total = 0;
    bool good = true;
    layout->charged = cohort->need != ANY_NUMBER;
    layout->charge = MAX_OF(cohort->need, 0);
    slack -= (int64_t)layout->charge * level;
    layout->base_count = 0;
    layout->count = 0;
    struct free_prime prime;
    bool more;
    while (good && (more = next_free(&walk, &prime)) &&
           primes[prime.index].log - level <= MAX_OF(slack, 0)) {
        int32_t log = primes[prime.index].log, index = (int32_t)prime.index;
        if (prime.tie >= 0) {
            good = add_flip(layout, log - primes[prime.tie].log, index, prime.tie);
        } else if (log >= level) {
            good = add_flip(layout, log - level, index, NO_INDEX);
        } else {
            REQUIRE(index < MODEL_PRIMES);
            offer_tie(&walk, prime.index);
            layout->base[layout->base_count++] = (uint16_t)index;
            layout->charge--;
            slack += level - log;
            good = add_flip(layout, level - log, NO_INDEX, index);
        }
    }
    REQUIRE(!good || more || ground->complete ||
            level + slack < log_floor(ground->tuning.table_limit));
    while (layout->count && layout->flips[layout->count - 1].price > slack)
        layout->count--;
    for (size_t i = 0; i < layout->count; i++)
        total += layout->flips[i].price;
    REQUIRE(MIN_OF(slack, total) < INT32_MAX / 2);
    layout->slack = (int32_t)MIN_OF(slack, total);
    return good;
}

/* The price of a flip, rounded to PRICE_BINS parts of the slack. */
static uint32_t bin_of(const struct layout *layout, size_t place)
{
    return (uint32_t)(((int64_t)layout->flips[place].price * PRICE_BINS + layout->slack / 2) /
                      (layout->slack + 1));
}

/* Adds so many flips of one bin to the counts of sets, up to the bin `top`; several only if no two
 * of them fit. Returns how many sets that adds. */
static double count_flips(double *counts, uint32_t bin, double many, uint32_t top)
{
    double added = 0;
    for (uint32_t b = top + 1; b-- > bin;) {
        added += many * counts[b - bin];
        counts[b] += many * counts[b - bin];
    }
    return added;
}

static double count_stock(const struct layout *layout, enum side side, double *counts)
{
    double total = counts[0] = 1;
    for (size_t i = 0; i < layout->stocked; i++)
        total += count_flips(counts, bin_of(layout, 2 * i + side), 1, PRICE_BINS);
    return total;
}

/* Counts the tails whose flips all come after the cuts. */
static double count_dear_tails(const struct layout *layout, size_t first, double *counts)
{
    double total = count_stock(layout, TAILS, counts);
    for (size_t end = layout->count, start; end > first; end = start) {
        uint32_t bin = bin_of(layout, start = end - 1);
        while (2 * bin > PRICE_BINS && start > first && bin_of(layout, start - 1) == bin)
            start--;
        total += count_flips(counts, bin, (double)(end - start), PRICE_BINS);
    }
    return total;
}

/* From the dearest flip back, the reach comes down whenever the tails that start there outweigh the
 * heads that have more change. Returns about how many tails there are. */
static double choose_reaches(struct layout *layout, double most_cuts)
{
    size_t first = 2 * (size_t)layout->stocked;
    uint32_t cuts = (uint32_t)MIN_OF((double)(layout->count - first), MIN_OF(most_cuts, MOST_CUTS)),
             top = PRICE_BINS;
    double counts[PRICE_BINS + 1] = {0};
    count_stock(layout, HEADS, counts);
    for (uint32_t i = 0; i < cuts; i++) {
        double sum = 0;
        for (uint32_t b = 0; b <= PRICE_BINS; b++)
            layout->heads[i][b] = (float)MIN_OF(sum += counts[b], 1e30);
        count_flips(counts, bin_of(layout, first + i), 1, PRICE_BINS);
    }
    memset(counts, 0, sizeof counts);
    double total = count_dear_tails(layout, first + cuts, counts);
    int64_t least_change = layout->slack; /* of any head at the present flip */
    for (size_t i = 0; i < first + cuts; i += i < first ? 2 : 1)
        least_change -= layout->flips[i].price;
    layout->cuts = cuts;
    for (uint32_t i = cuts; i--;) {
        uint32_t bin = bin_of(layout, first + i);
        double fitting = 0;
        for (uint32_t b = bin; b <= top; b++)
            fitting += counts[b - bin];
        for (; top && fitting > TAILS_PER_HEAD * layout->heads[i][PRICE_BINS - top]; top--)
            fitting -= top >= bin ? counts[top - bin] : 0;
        least_change += layout->flips[first + i].price;
        if (least_change > (int64_t)layout->slack * top / PRICE_BINS)
            top = 0;
        total += count_flips(counts, bin, 1, top);
        layout->reaches[i] = (int32_t)((int64_t)layout->slack * top / PRICE_BINS);
        layout->cuts = top == PRICE_BINS ? i : layout->cuts;
    }
    return total;
}

/* The divisor of the modulus whose classes are nearest in number to the passes that are wanted. */
static uint32_t choose_divisor(uint64_t modulus, double passes)
{
    uint32_t best = 1;
    double miss = passes;
    for (uint32_t divisor = 3; divisor < MIN_OF(8 * passes, MOST_DIVISOR) && miss > 1.2;
         divisor++) {
        if (modulus % divisor || divisor % 4 == 2)
            continue;
        struct factors factors = {0};
        factor_64(&factors, divisor);
        double totient = divisor;
        for (uint32_t i = 0; i < factors.count; i++)
            totient -= totient / (double)factors.primes[i];
        if (MAX_OF(totient / passes, passes / totient) < miss)
            best = divisor, miss = MAX_OF(totient / passes, passes / totient);
    }
    return best;
}

bool lay_out(struct layout *layout, const struct ground *ground, const struct cohort *cohort,
             double sets)
{
    if (!list_flips(layout, ground, cohort))
        return false;
    layout->divisor = 1;
    if (layout->slack < 0)
        return true;
    double stocked = MAX_OF(STOCKED_PER_BIT * rough_log2(MAX_OF(sets, 1)) + STOCKED_BESIDES, 0);
    layout->stocked = (uint32_t)MIN_OF(MIN_OF((size_t)stocked, MOST_STOCKED), layout->count / 2);
    double tails =
        choose_reaches(layout, MAX_OF(CUTS_FACTOR * rough_power(MAX_OF(sets, 1), CUTS_EXPONENT),
                                      CUTS_SHARE * (double)layout->count));
    layout->divisor =
        choose_divisor(cohort->modulus, MIN_OF(tails / ground->tuning.pass_tails,
                                               sqrt(tails / ground->tuning.pair_sets)));
    return true;
}
