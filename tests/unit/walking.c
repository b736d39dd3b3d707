/* The walk kernel against its plain twin, which lists divisors. */
#include "unit.h"

#include "arith/factor.h"
#include "arith/modular.h"

#include <math.h>
#include <stdlib.h>

#define MOST_HITS 100000

static struct hit {
    int64_t multiplier, order;
} hits[MOST_HITS];
static size_t hit_count;

static void note_hit(void *context, int64_t multiplier, int64_t order)
{
    int64_t s = *(const int64_t *)context;
    CHECK(hit_count < MOST_HITS && (s - 1) * (s + multiplier) % order == 0);
    hits[hit_count++] = (struct hit){multiplier, order};
}

static bool was_hit(int64_t multiplier, int64_t order)
{
    for (size_t i = 0; i < hit_count; i++)
        if (hits[i].multiplier == multiplier && hits[i].order == order)
            return true;
    return false;
}

/* Returns the number of solutions for one D, having checked that each was hit. */
static size_t plain_walk(const struct walk *walk, int64_t multiplier)
{
    static uint64_t divisors[50000];
    int64_t s = walk->preproduct;
    struct factors factors = {0};
    factor_64(&factors, abs_64(s - 1) / 2);
    factor_64(&factors, abs_64(s + multiplier));
    list_divisors(&factors, divisors);
    size_t solutions = 0, count = divisor_count(&factors);
    for (size_t i = 0; i < 2 * count; i++) {
        int64_t order = (i % 2 ? 2 : -2) * (int64_t)divisors[i / 2];
        int128_t t = (int128_t)s * (order + 1) - 1, rest = t % (int128_t)walk->lambda;
        if (abs_64(order) < walk->least_order || t % multiplier ||
            ((s - 1) * (s + multiplier) / order + s * s) % multiplier ||
            t / multiplier * (rest + 1 + multiplier) % (int128_t)walk->lambda ||
            fabs((double)order) > walk->order_scale * sqrt(fabs((double)multiplier)))
            continue;
        CHECK(was_hit(multiplier, order));
        solutions++;
    }
    return solutions;
}

/* On both sides of WALK_NARROW_LIMIT, and at WALK_PREPRODUCT_LIMIT. */
void test_walk(void)
{
    static const int64_t sizes[] = {3,
                                    15,
                                    455,
                                    4991,
                                    46189,
                                    6000893,
                                    WALK_NARROW_LIMIT - 1,
                                    WALK_NARROW_LIMIT + 1,
                                    WALK_PREPRODUCT_LIMIT - 1};
    for (size_t i = 0; i < LENGTH_OF(sizes); i++) {
        size_t solutions = 0;
        struct factors factors = {0};
        factor_64(&factors, (uint64_t)sizes[i]);
        for (uint32_t trial = 0; trial < 12; trial++) {
            int64_t size = sizes[i], s = trial % 2 ? size : -size;
            struct walk walk = {
                .preproduct = s,
                .lambda = trial % 3 ? 2 : 12,
                .least_order = trial < 8 && size > 3 ? 4 : (uint64_t)size / 3 + 1,
                .order_scale = trial % 4 == 3 ? (double)size / 7 : 1e30,
                .both_ends = trial < 10,
                .skipped = factors.primes,
                .skipped_count = trial % 3 ? factors.count : 0,
                .hit = note_hit,
                .context = &s,
            };
            uint32_t begin =
                1 + (uint32_t)(trial % 5 ? size / (size > 50000 ? 300 : 3000) : size * 9 / 10);
            uint32_t end = (uint32_t)MIN_OF(size, begin + 500 + trial);
            hit_count = 0;
            kernels->walk(&walk, begin, end);
            for (int64_t multiplier = begin; multiplier < end; multiplier++)
                solutions += plain_walk(&walk, multiplier) + plain_walk(&walk, -multiplier);
        }
        CHECK(solutions > 0);
    }
}
