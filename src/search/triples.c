/* Three primes have so much structure that all of them below B cost about B^(1/2).
 *
 * Write the signed primes as 1 + g a, 1 + g b, 1 + g c. A common divisor of two of the orders
 * divides the third, so with g their gcd, a, b, c are pairwise coprime and |a| <= |b| <= |c|.
 * Williams' criterion then says that, for some integer E,
 *
 *     c F = W,   where   F = E a b - Z,   Z = 1 + g (a + b),   W = a + b + g a b,
 *
 * and |c| >= |b| gives |F| <= p + 1.
 *
 * 1. E = 0. Then Z = s_p + s_q - 1 divides s_p^2 - s_p + 1, whatever g is: factor that.
 * 2. E != 0. With e = E a - g we have F = e b - s_p, so |e b| <= 2p + 1; and e != 0, as s_p does
 *    not divide a. That leaves only the g with g^2 near p or above, and few b for each.
 * 3. For each small b, walk F = -Z (mod a b), or c = -W/Z (mod a b) if the bound makes it shorter.
 * 4. The larger b have few e between them. For each e, walk F = e b - s_p, which must divide
 *    p^2 + e a.
 *
 * Ranges: p <= 10^8, so |a b| <= |W| <= p q / g < 2^52 from step 2 on. */
#include "search/triples.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/roots.h"

#include <math.h>

/* An inverse costs about this many steps of the walk over F, and a primality test this many. */
#define INVERSE_STEPS 30
#define PRIMALITY_STEPS 60

/* From |b| = g/OFFSETS_PER_B up, step 4 is the faster; from timings at 10^17. */
#define OFFSETS_PER_B 4

/* No number below 10^16 of the form s^2 - s + 1, and no order below 10^8, has more divisors. */
#define MOST_DIVISORS 4096

struct triple_search {
    const struct search_params *params;
    const struct sign_table *signs;
    struct sink *sink;
    int64_t p, signed_p;
    double limit; /* q r is below this */
};

static void try_pair(const struct triple_search *search, int64_t signed_q, int128_t signed_r)
{
    uint64_t p = (uint64_t)search->p, q = abs_64(signed_q), r = (uint64_t)abs_128(signed_r);
    if (q <= p || abs_128(signed_r) <= q || (double)q * (double)abs_128(signed_r) > search->limit ||
        !(q & r & 1) || !sign_agrees(search->signs, signed_q) ||
        !sign_agrees(search->signs, (int64_t)signed_r))
        return;
    struct record record = {.n = (uint128_t)p * q * r, .count = 3, .primes = {p, q, r}};
    if (!williams_criterion(search->params->family, &record))
        return;
    search->sink->stats.primality += 2;
    if (is_prime_64(q) && is_prime_64(r))
        search_offer(search->params, &record, search->sink);
}

/* Step 1. */
static void try_zero_quotient(const struct triple_search *search, uint64_t *divisors)
{
    int64_t s = search->signed_p;
    struct factors factors = {0};
    factor_64(&factors, (uint64_t)(s * s - s + 1));
    size_t count = divisor_count(&factors);
    assert(count <= MOST_DIVISORS);
    list_divisors(&factors, divisors);
    for (size_t i = 0; i < count; i++) {
        if (divisors[i] > (uint64_t)search->p + 1)
            continue;
        /* |s_q| > p needs Z and s_p to differ in sign. */
        int64_t z = s < 0 ? (int64_t)divisors[i] : -(int64_t)divisors[i], signed_q = z + 1 - s;
        try_pair(search, signed_q, 1 - (s * signed_q - 1) / z);
    }
    search->sink->stats.pairs += count;
}

/* Step 3. */
static void try_third(const struct triple_search *search, int64_t g, int64_t a, int64_t b)
{
    int64_t signed_q = 1 + g * b, z = 1 + g * (a + b), w = a + b + g * a * b;
    int64_t modulus = (int64_t)abs_64(a * b), reach = search->p + 1;
    double over_modulus = 1 / (double)modulus;
    /* The F nearest 0. */
    int64_t f = modulus * (int64_t)((double)z * over_modulus + copysign(0.5, (double)z)) - z;
    if ((int64_t)abs_64(f) > reach + 1 || !sign_agrees(search->signs, signed_q))
        return;
    double most_c = search->limit / (double)(g * (int64_t)abs_64(signed_q)) + 2;
    double f_steps = 2 * (double)reach * over_modulus;
    double c_steps = 2 * most_c * over_modulus + INVERSE_STEPS;
    if (MIN_OF(f_steps, c_steps) > PRIMALITY_STEPS && !is_prime_64(abs_64(signed_q)))
        return;
    int64_t v = f, last = reach;
    bool over_c = c_steps < f_steps;
    if (over_c) {
        int64_t inverse = modulus > 1 ? (int64_t)inverse_64(abs_64(z), (uint64_t)modulus) : 1;
        last = (int64_t)most_c;
        v = (int64_t)((int128_t)(z < 0 ? w : -w) * inverse % modulus);
        if (!inverse)
            return;
    }
    if (modulus <= 2 * last + 1)
        v -= (v + last) / modulus * modulus;
    else if (over_c)
        v -= v > last ? modulus : 0;
    for (; v <= last; v += modulus) {
        double estimate = v ? (double)w / (double)v : 0;
        int64_t other = (int64_t)estimate;
        search->sink->stats.terms++;
        if (other * v == w && (over_c ? other : v) != -z && gcd_64(abs_64(a), abs_64(b)) == 1)
            try_pair(search, signed_q, 1 + (int128_t)g * (over_c ? v : other));
    }
}

/* Step 4, for first <= |b| <= last. */
static void try_offsets(const struct triple_search *search, int64_t g, int64_t a, int64_t first,
                        int64_t last)
{
    int64_t p = search->p, size = (int64_t)abs_64(a), reach = (2 * p + 1) / first;
    for (int64_t e = (reach - g) % size - reach; e <= reach; e += size) {
        if (!e || e == -g || e < -reach)
            continue;
        /* |F| <= p + 1 and |b| >= 2 give e b the sign of s_p. */
        int64_t step = (int64_t)abs_64(e), sign = (e < 0) == (search->signed_p < 0) ? 1 : -1;
        int64_t end = MIN_OF(last, (2 * p + 1) / step), target = p * p + e * a;
        for (int64_t b = first, f = step * first - p; b <= end; b++, f += step) {
            /* The target may pass 2^53, so a near miss of the quotient is let through. */
            int64_t miss = f ? (int64_t)((double)target / (double)f) * f - target : 0;
            if (!f || (abs_64(miss) > 4 && abs_64(miss) + 4 < abs_64(f)))
                continue;
            int64_t w = a + sign * b * search->signed_p, signed_f = search->signed_p < 0 ? -f : f;
            if (w % f == 0 && gcd_64(abs_64(a), (uint64_t)b) == 1)
                try_pair(search, 1 + g * sign * b, 1 + (int128_t)g * (w / signed_f));
        }
        search->sink->stats.terms += (uint64_t)(end - first + 1);
    }
}

/* The least |E a - g| over E != 0 that is not 0. */
static int64_t least_offset(int64_t g, int64_t size)
{
    if (size > g)
        return size - g;
    int64_t rest = g % size;
    return rest ? MIN_OF(rest, size - rest) : size;
}

void triples_of_prime(const struct search_params *params, const struct sign_table *signs,
                      uint64_t p, struct sink *sink)
{
    int32_t sign = sign_lookup(signs, p);
    if (!sign || params->bound <= (uint128_t)p * p * p)
        return;
    assert(params->bound <= BOUND_LIMIT);
    struct triple_search search = {
        .params = params,
        .signs = signs,
        .sink = sink,
        .p = (int64_t)p,
        .signed_p = sign * (int64_t)p,
        .limit = (double)params->bound / (double)p * (1 + 0x1p-40),
    };
    uint64_t divisors[MOST_DIVISORS];
    try_zero_quotient(&search, divisors);

    struct factors factors = {0};
    factor_64(&factors, abs_64(search.signed_p - 1) / 2);
    list_divisors(&factors, divisors);
    int64_t most_order = (int64_t)root_floor(params->bound / p, 2) + 1;
    sink->stats.nodes++;
    for (size_t i = divisor_count(&factors); i--;) {
        int64_t g = 2 * (int64_t)divisors[i], a = (search.signed_p - 1) / g;
        int64_t size = (int64_t)abs_64(a);
        int64_t last = MIN_OF((2 * search.p + 1) / least_offset(g, size), most_order / g);
        int64_t first_large = MAX_OF(MAX_OF(size, 2), g / OFFSETS_PER_B);
        if (first_large <= last)
            try_offsets(&search, g, a, first_large, last);
        for (int64_t b = size; b <= last && b < first_large; b++) {
            try_third(&search, g, a, b);
            try_third(&search, g, a, -b);
            sink->stats.pairs += 2;
        }
    }
}
