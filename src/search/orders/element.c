#include "search/orders/element.h"

#include "arith/ring.h"
#include "arith/rough.h"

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
    for (uint32_t bit = bit_length_128(index) - 1;; bit--) {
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
    if (!element->base) {
        lucas_term(term, element->pair, index, plus, modulus);
        mpz_abs(term, term);
        return;
    }
    if (!modulus) {
        mpz_ui_pow_ui(term, element->base, index);
    } else {
        mpz_set_ui(term, element->base);
        for (uint32_t bit = bit_length_128(index) - 1; bit--; shorten(term, modulus)) {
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

RING_INLINE bool is_one_in(struct ring ring, const struct element *element, uint128_t exponent)
{
    struct lucas_pair pair = element->pair;
    if (!element->base) {
        uint128_t t = over(ring, small_multiple(ring, pair.a * pair.a - 2 * pair.b), pair.b);
        return t != ring.m && climb_traces(ring, t, exponent) == twice(ring, ring.one);
    }
    uint128_t base = twice(ring, small_multiple(ring, (int64_t)(element->base / 2))),
              power = ring.one;
    base = element->base % 2 ? minus(ring, base, ring.m - ring.one) : base;
    for (uint32_t place = bit_length_128(exponent); place--;) {
        power = times(ring, power, power);
        power = choose(ring, exponent >> place & 1,
                       element->base == 2 ? twice(ring, power) : times(ring, power, base), power);
    }
    return power == ring.one;
}

bool power_is_one(const struct element *element, uint128_t exponent, uint128_t m)
{
    while (!(m & 1))
        m >>= 1;
    return m == 1 || (m >> 64 ? is_one_in(ring_of(true, m), element, exponent)
                              : is_one_in(ring_of(false, m), element, exponent));
}

uint64_t trace_power(uint64_t t, uint64_t index, uint64_t m)
{
    struct ring ring = ring_of(false, m);
    return (uint64_t)times(ring, climb_traces(ring, remainder_128(ring.one * t, m), index), 1);
}
