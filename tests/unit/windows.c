/* The kernels of windows against plain twins: windowed and positive groups, and wide cofactors. */
#include "unit.h"

#include "arith/modular.h"
#include "search/group.h"
#include "search/prime_table.h"

#include <math.h>
#include <string.h>

#define SPAN 101 /* primes a trial; an odd number, and more than a slice */

/* Each lane has one child planted, with the cofactor x, at the edge of its window. */
struct planted {
    int128_t preproduct, centre, x, lambda;
    int64_t factor;
    uint32_t index;
    bool found;
};

static struct planted lanes[GROUP_NODES];

static int128_t modulo(int128_t a, int128_t m)
{
    return (a % m + m) % m;
}

static void find_planted(void *context, struct pair_queue *children)
{
    (void)context;
    for (size_t i = 0; i < children->count; i++) {
        uint64_t tag = (uint64_t)children->tag[i];
        struct planted *lane = &lanes[tag % GROUP_NODES];
        int128_t size = abs_64(lane->factor),
                 twice = 2 * lane->centre * (lane->factor < 0 ? -1 : 1) + size;
        int128_t offset = lane->x - (twice - modulo(twice, 2 * size)) / (2 * size);
        CHECK(!children->positive || children->first[i] > 0);
        if (tag / GROUP_NODES != lane->index)
            continue;
        CHECK(children->lambda[i] == (double)lane->lambda &&
              (double)abs_128(offset) <= children->limit[i]);
        CHECK(modulo(offset - (int128_t)children->residue[i], lane->lambda) == 0);
        lane->found = true;
    }
}

static void plant(struct node_group *group, uint32_t lane, const struct prime_table *table,
                  uint32_t first, int32_t only_sign)
{
    struct planted *planted = &lanes[lane];
    for (;;) {
        uint32_t index = first + (uint32_t)random_below(SPAN);
        int64_t s = prime_table_signed(table, index), factor = only_sign ? (int64_t)abs_64(s) : s;
        uint64_t lambda = 2 + 2 * (uint64_t)random_edgy(18), order = abs_64(s - 1);
        int128_t both = (int128_t)(lambda / gcd_64(lambda, order)) * order;
        int128_t x =
            (int128_t)(random_edgy(group->windowed ? 88 - bit_length_128((uint128_t)both * order)
                                                   : 28) |
                       1);
        x *= !only_sign && random_below(2) ? -1 : 1;
        int128_t preproduct =
            (int128_t)inverse_128((uint128_t)modulo(x * factor, both), (uint128_t)both);
        if (!preproduct)
            continue;
        int128_t reach = group->windowed ? (int128_t)random_edgy(40) % (int128_t)abs_128(x * factor)
                                         : x * factor;
        int128_t centre = x * factor - (group->windowed && random_below(2) ? -reach : reach);
        *planted = (struct planted){preproduct, centre, x, both, factor, index, false};
        group_set(group, lane, only_sign < 0 ? -preproduct : preproduct, (double)lambda,
                  (double)(modulo(reach == x * factor - centre ? reach : -reach, lambda)),
                  (double)abs_128(reach) * LIMIT_SLACK, first, first + SPAN, INFINITY);
        group_centre(group, lane, preproduct, centre);
        return;
    }
}

void test_windowed(void)
{
    static struct prime_set signs;
    static struct pair_queue pairs;
    const struct family families[] = {LUCAS_FAMILY(5), LUCAS_FAMILY(1), LUCAS_CARMICHAEL_FAMILY};
    for (size_t i = 0; i < LENGTH_OF(families); i++) {
        struct prime_table table = {0};
        prime_set_init(&signs, families[i]);
        CHECK(prime_table_extend(&table, &signs, 20000000));
        for (uint32_t trial = 0; trial < 200; trial++) {
            struct node_group group = {.positive = signs.signs.only_sign, .windowed = trial % 2};
            uint32_t first = (uint32_t)random_edgy(20);
            for (uint32_t lane = 0; lane < GROUP_NODES; lane++)
                plant(&group, lane, &table, first, signs.signs.only_sign);
            group_branch(kernels, &group, GROUP_NODES, table.halves, &pairs, find_planted, NULL,
                         &(struct search_stats){0});
            for (uint32_t lane = 0; lane < GROUP_NODES; lane++)
                CHECK(lanes[lane].found);
        }
        prime_table_free(&table);
    }
}

static void set_limbs(struct wide_numbers *numbers, size_t at, int128_t x)
{
    int128_t low = modulo(x + (INT64_C(1) << 48), INT64_C(1) << LIMB_BITS) - (INT64_C(1) << 48);
    numbers->low[at] = (double)low;
    numbers->high[at] = (double)((x - low) >> LIMB_BITS);
}

/* The miss is the value times 2^-shift, and is below m in size. */
static void check_miss(const struct wide_queue *queue, size_t at, const mpz_t value, uint64_t shift,
                       const mpz_t m)
{
    mpz_t miss, low;
    mpz_init_set_d(miss, queue->miss.high[at]);
    mpz_init_set_d(low, queue->miss.low[at]);
    mpz_mul_2exp(miss, miss, LIMB_BITS);
    mpz_add(miss, miss, low);
    CHECK(mpz_cmpabs(miss, m) < 0 && fabs(queue->miss.low[at]) <= 0x1p48);
    mpz_mul_2exp(miss, miss, shift);
    CHECK(mpz_congruent_p(miss, value, m));
    mpz_clears(miss, low, NULL);
}

/* Moduli of every size up to 2^90, and indices on both sides of 2^64. */
void test_wide(void)
{
    static struct wide_queue queue;
    double words[128];
    mpz_t m, value, t, index;
    mpz_inits(m, value, t, index, NULL);
    for (uint32_t trial = 0; trial < 90; trial++) {
        uint128_t moduli[WIDE_CAPACITY], traces[WIDE_CAPACITY];
        for (size_t i = 0; i < WIDE_CAPACITY; i++) {
            uint128_t modulus = moduli[i] = random_edgy(90) | 1,
                      one = ((uint128_t)1 << 98) % modulus;
            uint128_t exponent = random_edgy(trial % 2 ? 64 : 92) & ~(uint128_t)1;
            traces[i] = random_below(1 << 30);
            set_limbs(&queue.modulus, i, (int128_t)modulus);
            set_limbs(&queue.one, i, (int128_t)one);
            set_limbs(&queue.trace, i, (int128_t)(one * traces[i] % modulus));
            set_limbs(&queue.miss, i, -(int128_t)word_inverse((uint64_t)modulus));
            queue.inverse[i] = queue.miss.low[i];
            queue.low[i] = (uint64_t)exponent;
            queue.high[i] = (uint64_t)(exponent >> 64);
        }
        uint32_t count = trial % 2 ? 128 : 1 + trial / 3;
        for (size_t i = 0; i < count; i++)
            words[i] = (double)random_edgy(49);
        if (trial % 3)
            kernels->wide_ladder(trial % 3 == 1, &queue, WIDE_CAPACITY);
        else
            kernels->wide_product(words, count, &queue, WIDE_CAPACITY);
        for (size_t i = 0; i < WIDE_CAPACITY; i++) {
            to_mpz_128(m, moduli[i]);
            to_mpz_128(index, (uint128_t)queue.high[i] << 64 | queue.low[i]);
            to_mpz_128(t, trial % 3 == 1 ? 2 : traces[i]);
            mpz_set_ui(value, 1);
            for (size_t j = 0; trial % 3 == 0 && j < count; j++)
                mpz_mul_ui(value, value, (uint64_t)words[j]);
            if (trial % 3)
                (trial % 3 == 1 ? mpz_powm : lucas_v_mpz)(value, t, index, m);
            mpz_sub_ui(value, value, trial % 3);
            check_miss(&queue, i, value, trial % 3 ? 0 : (count + UINT64_C(2)) * LIMB_BITS, m);
        }
    }
    mpz_clears(m, value, t, index, NULL);
}
