/* The sieves that stand between a progression and the ladder, and what each costs.
 *
 * Where the primes of a cofactor must be small, it must divide their product, and testing that is
 * cheaper than the ladder up to MOST_SMOOTH_WORDS words. Where they must be large, the small ones
 * strike it. */
#include "search/descending/tree.h"
#include "search/descending/tuning.h"

static void init_rough(struct descent *descent, double ladder_cost)
{
    static const uint32_t lengths[ROUGH_SIEVES] = {0, 1, 2, 4, 7, 12, 24, 48};
    struct sieve_set *set = &descent->sieves;
    double survivors = 0.5;
    uint32_t sieve = 0;
    for (uint32_t low = 0; low <= MOST_ROUGH_PRIMES; low++) {
        if (sieve < ROUGH_SIEVES && low == lengths[sieve] && low <= descent->table.count) {
            set->sieves[sieve] = (struct sieve){
                .signs = &descent->signs, .reciprocals = set->reciprocals, .prime_count = low};
            set->cost[sieve++] = TERM_COST + STRIKE_COST * low + survivors * ladder_cost;
        }
        set->by_low[low] = (uint8_t)(sieve - 1);
        if (low < MIN_OF(descent->table.count, MOST_ROUGH_PRIMES)) {
            set->reciprocals[low] = 1.0 / prime_table_at(&descent->table, low);
            survivors *= 1 - set->reciprocals[low];
        }
    }
}

static void init_smooth(struct descent *descent, double ladder_cost)
{
    static const uint32_t lengths[SMOOTH_SIEVES] = {1,  2,  3,  4,  6,  8,  11, 15,
                                                    20, 26, 34, 44, 57, 74, 96};
    struct sieve_set *set = &descent->sieves;
    /* A root past the table has high = count, and must get no smoothness sieve. */
    uint32_t end = MIN_OF(descent->table.count, MOST_SMOOTH_PRIMES), word = 0, sieve = 0;
    for (uint32_t i = 0; i < MOST_SMOOTH_WORDS; i++)
        set->words[i] = 1;
    for (uint32_t high = 0; high < end; high++) {
        double prime = high ? prime_table_at(&descent->table, high - 1) : 1;
        word += set->words[word] * prime >= COFACTOR_LIMIT;
        if (word == MOST_SMOOTH_WORDS)
            break;
        set->words[word] *= prime;
        sieve += word == lengths[sieve];
        set->by_high[high] = (uint8_t)(ROUGH_SIEVES + sieve);
        set->word_counts[high] = (uint8_t)(word + 1);
        if (word < PRUNE_WORDS)
            set->pruning.last_index = high;
    }
    set->pruning.counts = set->word_counts;
    set->pruning.words = set->words;
    for (uint32_t i = 0; i < SMOOTH_SIEVES; i++) {
        set->sieves[ROUGH_SIEVES + i] = (struct sieve){.signs = &descent->signs,
                                                       .words = set->words,
                                                       .word_count = lengths[i],
                                                       .rest_limit = 1};
        set->sieves[LOOSE_SIEVE + i] = set->sieves[ROUGH_SIEVES + i];
        set->cost[ROUGH_SIEVES + i] =
            TERM_COST + WORD_COST * lengths[i] + SMOOTH_SHARE * ladder_cost;
        set->cost[LOOSE_SIEVE + i] = set->cost[ROUGH_SIEVES + i] + GCD_COST;
    }
}

void sieves_init(struct descent *descent)
{
    double ladder_cost = LADDER_BIT_COST * bit_length_128(descent->params.bound);
    init_rough(descent, ladder_cost);
    init_smooth(descent, ladder_cost);
}
