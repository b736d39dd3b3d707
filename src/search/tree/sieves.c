#include "search/tree/sieves.h"

#include "arith/prime.h"
#include "search/tree/tuning.h"

static const uint32_t smooth_lengths[SMOOTH_SIEVES] = {1,  2,  3,  4,  6,  8,  11, 15,
                                                       20, 26, 34, 44, 57, 74, 96};

static void init_rough(struct sieve_set *set, const struct prime_set *allowed,
                       const struct prime_table *table, double ladder_cost)
{
    static const uint32_t lengths[ROUGH_SIEVES] = {0, 1, 2, 4, 7, 12, 24, 48};
    double survivors = 0.5;
    uint32_t sieve = 0, forbidden = 0;
    for (uint64_t p = 3; allowed->restricted && p < FORBIDDEN_LIMIT; p += 2)
        if (is_prime_64(p) && sign_lookup(&allowed->signs, p) && !prime_set_sign(allowed, p)) {
            set->primes[forbidden++] = divisor_of(p);
            survivors *= 1 - 1 / (double)p;
        }
    for (uint32_t i = 0; i < SIEVES; i++)
        set->sieves[i].primes = set->primes + (i < ROUGH_SIEVES ? 0 : forbidden);
    for (uint32_t low = 0; low <= MOST_ROUGH_PRIMES; low++) {
        if (sieve < ROUGH_SIEVES && low == lengths[sieve] && low <= table->count) {
            set->sieves[sieve].prime_count = forbidden + low;
            set->cost[sieve++] =
                TERM_COST + STRIKE_COST * (forbidden + low) + survivors * ladder_cost;
        }
        set->by_low[low] = (uint8_t)(sieve - 1);
        if (low < MIN_OF(table->count, MOST_ROUGH_PRIMES)) {
            set->primes[forbidden + low] = divisor_of((uint64_t)prime_table_size(table, low));
            survivors *= 1 - 1.0 / prime_table_size(table, low);
        }
    }
}

static void init_smooth(struct sieve_set *set, const struct prime_table *table, double ladder_cost)
{
    /* A root past the table has high = count, and must get no smoothness sieve. */
    uint32_t end = MIN_OF(table->count, MOST_SMOOTH_PRIMES), bundle = 0, sieve = 0;
    for (uint32_t i = 0; i < MOST_BUNDLES; i++)
        set->bundles[i] = 1;
    for (uint32_t high = 0; high < end; high++) {
        double prime = high ? prime_table_size(table, high - 1) : 1;
        bundle += set->bundles[bundle] * prime >= COFACTOR_LIMIT;
        if (bundle == MOST_BUNDLES)
            break;
        set->bundles[bundle] *= prime;
        sieve += bundle == smooth_lengths[sieve];
        set->by_high[high] = (uint8_t)(ROUGH_SIEVES + sieve);
        set->sieves[LOOSE_SIEVE + sieve].prime_count = high;
        set->bundle_counts[high] = (uint8_t)(bundle + 1);
        set->pruning.last_index = high;
    }
    set->pruning.bare = &set->sieves[0];
    set->pruning.counts = set->bundle_counts;
    set->pruning.products = set->products;
    for (uint32_t i = 0; i < SMOOTH_SIEVES; i++) {
        set->cost[ROUGH_SIEVES + i] =
            TERM_COST + BUNDLE_COST * smooth_lengths[i] + SMOOTH_SHARE * ladder_cost;
        uint32_t primes = set->sieves[LOOSE_SIEVE + i].prime_count;
        set->cost[LOOSE_SIEVE + i] =
            set->cost[ROUGH_SIEVES + i] +
            GCD_COST * MIN_OF(primes, MOST_TRIED_PRIMES) / MOST_TRIED_PRIMES;
    }
}

void sieves_init(struct sieve_set *set, const struct prime_set *allowed,
                 const struct prime_table *table, const struct sign_table *cofactor_signs,
                 uint128_t bound)
{
    double ladder_cost = LADDER_BIT_COST * bit_length_128(bound);
    for (uint32_t i = 0; i < SIEVES; i++)
        set->sieves[i] = (struct sieve){.signs = cofactor_signs};
    set->cost[LONE_SIEVE] = 2 * TERM_COST;
    init_rough(set, allowed, table, ladder_cost);
    init_smooth(set, table, ladder_cost);
    for (uint32_t i = 0; i < SIEVES; i++)
        set->wide_cost[i] =
            WIDE_TERM_COST +
            WIDE_FACTOR * (i >= ROUGH_SIEVES && i < LOOSE_SIEVE ? set->cost[i] : set->cost[0]);
}

void sieves_multiply(struct sieve_set *set)
{
    uint64_t lowest_first[MOST_BUNDLES] = {1};
    double *digits = set->digits;
    for (uint32_t bundle = 0, count = 1; bundle < MOST_BUNDLES; bundle++, digits += count) {
        uint128_t carry = 0;
        for (uint32_t i = 0; i < count; i++, carry >>= DIGIT_BITS) {
            carry += (uint128_t)lowest_first[i] * (uint64_t)set->bundles[bundle];
            lowest_first[i] = (uint64_t)carry % (UINT64_C(1) << DIGIT_BITS);
        }
        if (carry)
            lowest_first[count++] = (uint64_t)carry;
        for (uint32_t i = 0; i < count; i++)
            digits[i] = (double)lowest_first[count - 1 - i];
        set->products[bundle + 1] = (struct product){digits, count};
    }
    for (uint32_t i = 0; i < SMOOTH_SIEVES; i++) {
        set->sieves[ROUGH_SIEVES + i].product = set->products[smooth_lengths[i]];
        if (set->sieves[LOOSE_SIEVE + i].prime_count > MOST_TRIED_PRIMES)
            set->sieves[LOOSE_SIEVE + i].product = set->products[smooth_lengths[i]];
    }
}
