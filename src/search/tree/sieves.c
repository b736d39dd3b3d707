#include "search/tree/sieves.h"

#include "search/tree/tuning.h"

static void init_rough(struct sieve_set *set, const struct prime_table *table,
                       const struct sign_table *signs, double ladder_cost)
{
    static const uint32_t lengths[ROUGH_SIEVES] = {0, 1, 2, 4, 7, 12, 24, 48};
    double survivors = 0.5;
    uint32_t sieve = 0;
    for (uint32_t low = 0; low <= MOST_ROUGH_PRIMES; low++) {
        if (sieve < ROUGH_SIEVES && low == lengths[sieve] && low <= table->count) {
            set->sieves[sieve] =
                (struct sieve){.signs = signs, .reciprocals = set->reciprocals, .prime_count = low};
            set->cost[sieve++] = TERM_COST + STRIKE_COST * low + survivors * ladder_cost;
        }
        set->by_low[low] = (uint8_t)(sieve - 1);
        if (low < MIN_OF(table->count, MOST_ROUGH_PRIMES)) {
            set->reciprocals[low] = 1.0 / prime_table_size(table, low);
            survivors *= 1 - set->reciprocals[low];
        }
    }
}

static void init_smooth(struct sieve_set *set, const struct prime_table *table,
                        const struct sign_table *signs, double ladder_cost)
{
    static const uint32_t lengths[SMOOTH_SIEVES] = {1,  2,  3,  4,  6,  8,  11, 15,
                                                    20, 26, 34, 44, 57, 74, 96};
    /* A root past the table has high = count, and must get no smoothness sieve. */
    uint32_t end = MIN_OF(table->count, MOST_SMOOTH_PRIMES), word = 0, sieve = 0;
    for (uint32_t i = 0; i < MOST_SMOOTH_WORDS; i++)
        set->words[i] = 1;
    for (uint32_t high = 0; high < end; high++) {
        double prime = high ? prime_table_size(table, high - 1) : 1;
        word += set->words[word] * prime >= COFACTOR_LIMIT;
        if (word == MOST_SMOOTH_WORDS)
            break;
        set->words[word] *= prime;
        sieve += word == lengths[sieve];
        set->by_high[high] = (uint8_t)(ROUGH_SIEVES + sieve);
        set->word_counts[high] = (uint8_t)(word + 1);
        set->pruning.last_index = high;
    }
    set->pruning.signs = signs;
    set->pruning.counts = set->word_counts;
    set->pruning.words = set->words;
    for (uint32_t i = 0; i < SMOOTH_SIEVES; i++) {
        set->sieves[ROUGH_SIEVES + i] = (struct sieve){
            .signs = signs, .words = set->words, .word_count = lengths[i], .rest_limit = 1};
        set->sieves[LOOSE_SIEVE + i] = set->sieves[ROUGH_SIEVES + i];
        set->cost[ROUGH_SIEVES + i] =
            TERM_COST + WORD_COST * lengths[i] + SMOOTH_SHARE * ladder_cost;
        set->cost[LOOSE_SIEVE + i] = set->cost[ROUGH_SIEVES + i] + GCD_COST;
    }
}

void sieves_init(struct sieve_set *set, const struct prime_table *table,
                 const struct sign_table *cofactor_signs, uint128_t bound)
{
    double ladder_cost = LADDER_BIT_COST * bit_length_128(bound);
    init_rough(set, table, cofactor_signs, ladder_cost);
    init_smooth(set, table, cofactor_signs, ladder_cost);
    for (uint32_t i = 0; i < SIEVES; i++)
        set->wide_cost[i] =
            WIDE_TERM_COST +
            WIDE_FACTOR * (i >= ROUGH_SIEVES && i < LOOSE_SIEVE ? set->cost[i] : set->cost[0]);
}
