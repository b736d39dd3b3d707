#include "search/orders/element.h"

#include "arith/ring.h"
#include "arith/rough.h"
#include "base/guard.h"

#include <math.h>

/* Most steps of a ladder are shorter than the modulus, and need no division. */
static void shorten(mpz_t x, mpz_srcptr modulus)
{
    if (modulus && mpz_size(x) > mpz_size(modulus))
        mpz_tdiv_r(x, x, modulus);
}

/* With w = U_k+1: U_2k = U_k (2 w - A U_k), U_2k+1 = w^2 - B U_k^2, and V_k = 2 w - A U_k. */
static void lucas_term(mpz_t u, struct lucas_pair pair, uint64_t index, bool plus,
                       mpz_srcptr modulus)
{
    mpz_t w, v;
    mpz_init_set_si(w, pair.a);
    mpz_init(v);
    mpz_set_ui(u, 1);
    for (uint32_t bit = 63 - (uint32_t)__builtin_clzll(index);; bit--) {
        mpz_mul_si(v, u, -pair.a);
        mpz_addmul_ui(v, w, 2);
        if (!bit)
            break;
        mpz_mul(v, v, u);
        mpz_mul(u, u, u);
        mpz_mul_si(u, u, -pair.b);
        mpz_addmul(u, w, w);
        if (index >> (bit - 1) & 1) {
            mpz_mul_si(w, u, pair.a);
            mpz_mul_si(v, v, pair.b);
            mpz_sub(w, w, v);
        } else {
            mpz_swap(w, u);
            mpz_swap(u, v);
        }
        shorten(u, modulus);
        shorten(w, modulus);
    }
    if (plus)
        mpz_swap(u, v);
    mpz_clears(w, v, NULL);
}

void term_of(mpz_t term, const struct element *element, uint64_t index, bool plus,
             mpz_srcptr modulus)
{
    REQUIRE(index > 0);
    if (!element->base) {
        lucas_term(term, element->pair, index, plus, modulus);
        mpz_abs(term, term);
        return;
    }
    if (!modulus) {
        mpz_ui_pow_ui(term, element->base, index);
    } else {
        mpz_set_ui(term, element->base);
        for (uint32_t bit = 63 - (uint32_t)__builtin_clzll(index); bit--; shorten(term, modulus)) {
            mpz_mul(term, term, term);
            if (index >> bit & 1)
                mpz_mul_ui(term, term, element->base);
        }
    }
    (plus ? mpz_add_ui : mpz_sub_ui)(term, term, 1);
    mpz_abs(term, term);
}

double element_growth(const struct element *element)
{
    double d = (double)discriminant_of(element->pair);
    return rough_log2(element->base ? (double)element->base
                      : d > 0       ? ((double)abs_64(element->pair.a) + sqrt(d)) / 2
                                    : sqrt((double)element->pair.b));
}

RING_INLINE uint128_t climb_traces(struct ring ring, uint128_t t, uint128_t index)
{
    uint128_t two = twice(ring, ring.one), v = two, next = t;
    for (uint32_t place = bit_length_128(index); place--;) {
        uint64_t bit = index >> place & 1;
        uint128_t chosen = choose(ring, bit, next, v), cross = times_less(ring, v, next, t),
                  square = times_less(ring, chosen, chosen, two);
        v = choose(ring, bit, cross, square);
        next = choose(ring, bit, square, cross);
    }
    return v;
}

/* The base, or the trace of the sequence's quotient; m if that has none. */
RING_INLINE uint128_t start_in(struct ring ring, const struct element *element)
{
    struct lucas_pair pair = element->pair;
    if (!element->base)
        return over(ring, small_multiple(ring, pair.a * pair.a - 2 * pair.b), pair.b);
    uint128_t even = twice(ring, small_multiple(ring, (int64_t)(element->base / 2)));
    return element->base % 2 ? minus(ring, even, ring.m - ring.one) : even;
}

RING_INLINE bool is_one_in(struct ring ring, const struct element *element, uint128_t exponent)
{
    uint128_t start = start_in(ring, element), power = ring.one;
    if (!element->base)
        return start != ring.m && climb_traces(ring, start, exponent) == twice(ring, ring.one);
    for (uint32_t place = bit_length_128(exponent); place--;) {
        power = times(ring, power, power);
        power = choose(ring, exponent >> place & 1,
                       element->base == 2 ? twice(ring, power) : times(ring, power, start), power);
    }
    return power == ring.one;
}

/* A ladder modulo m < LOOSE_MODULUS_LIMIT. Its residues have signs and are below 2m in size, so no
 * step needs a correction. */
struct loose {
    int64_t m, start, target, value, next;
    uint64_t inverse, bits;
};

/* Montgomery's product. For factors below 2m in size, it is below m. */
static inline int64_t loose_times(const struct loose *ladder, int64_t a, int64_t b)
{
    int128_t product = (int128_t)a * b;
    return (int64_t)(product >> 64) -
           (int64_t)((int128_t)(int64_t)((uint64_t)product * ladder->inverse) * ladder->m >> 64);
}

static inline int64_t loose_choose(int64_t mask, int64_t yes, int64_t no)
{
    return no ^ ((no ^ yes) & mask);
}

/* Takes each ladder through the top so many of its `bits`. */
RING_INLINE void climb_loose(struct loose ladders[WIDE_POWERS], uint64_t base, uint32_t count)
{
    while (count--) {
#pragma GCC unroll 4
        for (struct loose *l = ladders; l < ladders + WIDE_POWERS; l++) {
            int64_t set = (int64_t)l->bits >> 63,
                    a = base ? l->value : loose_choose(set, l->next, l->value);
            int64_t square = loose_times(l, a, a);
            l->bits <<= 1;
            if (base) {
                l->value = base == 2
                               ? square + (square & set)
                               : loose_times(l, square, loose_choose(set, l->start, l->target));
                continue;
            }
            int64_t cross = loose_times(l, l->value, l->next) - l->start;
            l->value = loose_choose(set, cross, square - l->target);
            l->next = loose_choose(set, square - l->target, cross);
        }
    }
}

static uint32_t loose_ones(const struct element *element, const struct wide_power *powers)
{
    struct loose ladders[WIDE_POWERS];
    uint128_t all = 0;
    uint32_t ones = 0;
    for (uint32_t i = 0; i < WIDE_POWERS; i++) {
        struct ring ring = ring_of(false, powers[i].modulus);
        int64_t start = (int64_t)start_in(ring, element),
                target = (int64_t)(element->base ? ring.one : twice(ring, ring.one));
        ladders[i] = (struct loose){(int64_t)ring.m, start, target, target, start, ring.inverse, 0};
        all |= powers[i].exponent;
    }
    for (uint32_t left = bit_length_128(all), taken; left; left -= taken) {
        taken = MIN_OF(left, 64);
        for (uint32_t i = 0; i < WIDE_POWERS; i++)
            ladders[i].bits = (uint64_t)(powers[i].exponent << (128 - left) >> 64);
        if (element->base > 2)
            climb_loose(ladders, 3, taken);
        else if (element->base)
            climb_loose(ladders, 2, taken);
        else
            climb_loose(ladders, 0, taken);
    }
    for (const struct loose *l = ladders; l < ladders + WIDE_POWERS; l++)
        ones |= (uint32_t)(l->m == 1 || (l->start != l->m && (l->value - l->target) % l->m == 0))
                << (l - ladders);
    return ones;
}

uint32_t powers_are_one(const struct element *element, const struct wide_power *powers,
                        uint32_t count)
{
    uint128_t all = 0;
    uint32_t ones = 0;
    for (uint32_t i = 0; i < count; i++)
        all |= powers[i].modulus;
    if (count == WIDE_POWERS && all < LOOSE_MODULUS_LIMIT)
        return loose_ones(element, powers);
    for (uint32_t i = 0; i < count; i++) {
        uint128_t m = powers[i].modulus, exponent = powers[i].exponent;
        ones |= (uint32_t)(m == 1 || (m >> 64 ? is_one_in(ring_of(true, m), element, exponent)
                                              : is_one_in(ring_of(false, m), element, exponent)))
                << i;
    }
    return ones;
}

uint64_t trace_power(uint64_t t, uint64_t index, uint64_t m)
{
    struct ring ring = ring_of(false, m);
    return (uint64_t)times(ring, climb_traces(ring, remainder_128(ring.one * t, m), index), 1);
}
