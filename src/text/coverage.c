/* The model: the count below x grows as a power of x, and the numbers otherwise fall at random. A
 * gap in which t numbers are expected is then empty with the chance e^-t. */
#include "text/coverage.h"

#include <math.h>

/* A whole table is taken for a window with about this chance. */
#define LATE_CHANCE 1e-4

/* From this many numbers on, a list shows its own power, and a gap inside it is a hole if it is as
 * wide as the 64 before it. A shorter list is given the usual power of a table. */
#define STEADY_COUNT 256
#define USUAL_GROWTH 0.3

/* A gap at the end is suspect if more than so many numbers are expected in it. A long list should
 * have no such gap anywhere; a short one ends on one with a chance of 1%. */
#define SUSPECT_GAP(count) ((count) < STEADY_COUNT ? 4.6 : 1.25 * log(count))

/* In a whole table, so many numbers with four primes or more lie on both sides of the crossover. */
#define TELLING_COUNT 16

static void add_preproduct(struct coverage *coverage, const struct record *record)
{
    double preproduct = 1;
    for (uint32_t i = 0; i + 2 < record->count; i++)
        preproduct *= (double)record->primes[i];
    coverage->most_preproduct = MAX_OF(coverage->most_preproduct, preproduct);
    if (!coverage->long_count++ || preproduct < coverage->least_preproduct)
        coverage->least_preproduct = preproduct;
}

void coverage_add(struct coverage *coverage, const struct record *record)
{
    uint128_t n = record->n, last = coverage_last(coverage);
    uint32_t primes = record->count;
    if (primes > 3)
        add_preproduct(coverage, record);
    uint128_t *oldest = &coverage->recent[coverage->count % COVERAGE_NUMBERS];
    if (coverage->count < COVERAGE_NUMBERS) {
        coverage->first[coverage->count] = n;
        coverage->fewest_primes =
            coverage->count ? MIN_OF(coverage->fewest_primes, primes) : primes;
    } else if (coverage->count >= STEADY_COUNT && n - last > last - *oldest && !*coverage->hole) {
        coverage->hole[0] = last;
        coverage->hole[1] = n;
    }
    *oldest = n;
    coverage->count++;
}

/* Under the model, the expected counts at the first m - 1 numbers are spread evenly below that at
 * the next. In a window they all lie near its top. Tables of many primes start more steeply. */
bool coverage_starts_late(const struct coverage *coverage)
{
    uint64_t m = MIN_OF(coverage->count, COVERAGE_NUMBERS);
    if (m < 2)
        return false;
    double growth = MAX_OF(0.5, 0.14 * coverage->fewest_primes);
    double share = pow((double)coverage->first[0] / (double)coverage->first[m - 1], growth);
    return pow(1 - share, (double)(m - 1)) < LATE_CHANCE;
}

bool coverage_ends_early(const struct coverage *coverage, double end)
{
    if (!coverage->count)
        return false;
    uint64_t gaps = COVERAGE_NUMBERS - 1;
    double count = (double)coverage->count, last = (double)coverage_last(coverage);
    double growth = USUAL_GROWTH;
    if (coverage->count >= STEADY_COUNT) {
        uint128_t before = coverage->recent[(coverage->count - 1 - gaps) % COVERAGE_NUMBERS];
        growth = -log1p(-(double)gaps / count) /
                 log1p((double)(coverage_last(coverage) - before) / (double)before);
    }
    return count * expm1(growth * log(end / last)) > SUSPECT_GAP(count);
}

bool coverage_lacks_large(const struct coverage *coverage, double end)
{
    return coverage->long_count >= TELLING_COUNT && coverage->most_preproduct < cbrt(end);
}

/* Filters such as a large least prime leave only large preproducts too, but those seldom start just
 * at the crossover. */
bool coverage_lacks_small(const struct coverage *coverage, double end)
{
    return coverage->long_count >= TELLING_COUNT &&
           coverage->least_preproduct >= cbrt((double)coverage_last(coverage)) &&
           coverage->least_preproduct < 1.25 * cbrt(end);
}
