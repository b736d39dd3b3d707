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
 * 3. For each small b, sieve q, and then walk the classes of F and c modulo a b (kernels/thirds.h).
 * 4. The larger b have few e between them. For each e, F and W are both progressions in b.
 *
 * Ranges: from step 2 on, |a| <= |b| and |e b| <= 2p + 1 give p < 4 g^2. So |a b| <= |W|, which is
 * about p q/g <= 2 sqrt(B) < 2^46. */
#include "search/triples.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/roots.h"

/* From |b| = g/OFFSETS_PER_B up, step 4 is the faster; from timings at 10^20. */
#define OFFSETS_PER_B 4

/* No number below 10^18 of the form s^2 - s + 1, and no order below 10^9, has more divisors. */
#define MOST_DIVISORS 8192

#define WAITING_RUNS 64

static const struct divisor sieving_primes[] = {DIVISOR(3),  DIVISOR(5),  DIVISOR(7),  DIVISOR(11),
                                                DIVISOR(13), DIVISOR(17), DIVISOR(19), DIVISOR(23),
                                                DIVISOR(29), DIVISOR(31)};

struct triple_search {
    struct term_list terms;
    const struct search_params *params;
    const struct sign_table *signs;
    const struct kernels *kernels;
    struct sink *sink;
    int64_t p, signed_p;
    double limit; /* q r is below this */
    int64_t g;    /* in step 4 */
    /* Runs of signed q that wait for step 3. */
    struct progression runs[WAITING_RUNS];
    uint32_t run_count, term_count;
};

static void try_pair(const struct triple_search *search, int64_t signed_q, int128_t signed_r)
{
    uint64_t p = (uint64_t)search->p, q = abs_64(signed_q), r = (uint64_t)abs_128(signed_r);
    if (q <= p || abs_128(signed_r) <= q || (double)q * (double)abs_128(signed_r) > search->limit ||
        !(q & r & 1) || !sign_agrees(search->signs, signed_q) ||
        !sign_agrees(search->signs, (int64_t)signed_r))
        return;
    struct record record;
    record_set(&record, 3, (uint64_t[]){p, q, r});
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
    REQUIRE(count <= MOST_DIVISORS);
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

static void try_third(void *context, int64_t g, int64_t b, int64_t c)
{
    const struct triple_search *search = context;
    int64_t a = (search->signed_p - 1) / g, w = a + b * search->signed_p;
    if (abs_64(c) >= abs_64(b) && w / c != -1 - g * (a + b) && gcd_64(abs_64(a), abs_64(b)) == 1)
        try_pair(search, 1 + g * b, 1 + (int128_t)g * c);
}

/* Step 3. */
static void run_waiting(struct triple_search *search)
{
    struct sieve sieve = {.signs = search->signs->only_sign ? NULL : search->signs,
                          .primes = sieving_primes,
                          .prime_count = search->p > 31 ? LENGTH_OF(sieving_primes) : 0};
    struct thirds thirds = {(double)search->signed_p, search->limit, search->signs->only_sign,
                            try_third, search};
    size_t count = search->kernels->sift(&sieve, search->runs, search->run_count, &search->terms);
    for (size_t i = 0; i < count; i++)
        search->terms.owner[i] = __builtin_fabs(search->runs[(int32_t)search->terms.owner[i]].step);
    search->sink->stats.pairs += search->term_count;
    search->sink->stats.terms += search->kernels->thirds(&thirds, &search->terms, count);
    search->run_count = search->term_count = 0;
}

/* Queues q = 1 + step b for first <= b <= last. */
static void await_thirds(struct triple_search *search, int64_t step, int64_t first, int64_t last)
{
    while (first <= last) {
        uint32_t count = (uint32_t)MIN_OF(last - first + 1, SIFT_CAPACITY - search->term_count);
        search->runs[search->run_count++] = (struct progression){
            .first = (double)(1 + step * first), .step = (double)step, .count = count};
        search->term_count += count;
        first += count;
        if (search->run_count == WAITING_RUNS || search->term_count == SIFT_CAPACITY)
            run_waiting(search);
    }
}

static void try_quotient(void *context, int64_t w, int64_t f)
{
    const struct triple_search *search = context;
    int64_t a = (search->signed_p - 1) / search->g;
    try_third(context, search->g, (w - a) / search->signed_p, w / f);
}

/* Step 4, for first <= |b| <= last. */
static void try_offsets(struct triple_search *search, int64_t g, int64_t a, int64_t first,
                        int64_t last)
{
    int64_t p = search->p, size = (int64_t)abs_64(a), radius = (2 * p + 1) / first;
    int64_t sign_of_p = search->signed_p < 0 ? -1 : 1;
    bool one_sign = search->signs->only_sign;
    search->g = g;
    for (int64_t e = (radius - g) % size - radius; e <= radius; e += size) {
        if (!e || e == -g || e < (one_sign ? 0 : -radius))
            continue;
        /* |F| <= p + 1 and |b| >= 2 give e b the sign of s_p. With one sign, F has it too. */
        int64_t step = (int64_t)abs_64(e), side = e < 0 ? -1 : 1;
        int64_t begin = one_sign ? MAX_OF(first, p / step) : first;
        int64_t end = MIN_OF(last, (2 * p + 1) / step) + 1;
        if (begin >= end)
            continue;
        search->kernels->quotients(&(struct quotients){
            (double)(a + side * begin * p), (double)(side * p),
            (double)(sign_of_p * (step * begin - p)), (double)(sign_of_p * step),
            (uint64_t)(end - begin), try_quotient, search});
        search->sink->stats.terms += (uint64_t)(end - begin);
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
                      const struct kernels *kernels, uint64_t p, struct sink *sink)
{
    int32_t sign = sign_lookup(signs, p);
    if (!sign || params->bound.capped <= (uint128_t)p * p * p)
        return;
    REQUIRE(params->bound.capped <= BOUND_LIMIT);
    struct triple_search search; /* its arrays are too large to clear for each prime */
    search.params = params;
    search.signs = signs;
    search.kernels = kernels;
    search.sink = sink;
    search.p = (int64_t)p;
    search.signed_p = sign * (int64_t)p;
    search.limit = (double)params->bound.capped / (double)p * LIMIT_SLACK;
    search.run_count = search.term_count = 0;
    uint64_t divisors[MOST_DIVISORS];
    if (!signs->only_sign)
        try_zero_quotient(&search, divisors);

    struct factors factors = {0};
    factor_64(&factors, abs_64(search.signed_p - 1) / 2);
    list_divisors(&factors, divisors);
    int64_t most_order = (int64_t)root_floor(params->bound.capped / p, 2) + 1;
    sink->stats.nodes++;
    for (size_t i = divisor_count(&factors); i--;) {
        int64_t g = 2 * (int64_t)divisors[i];
        if (g * g < search.p / 4)
            continue;
        int64_t a = (search.signed_p - 1) / g, size = (int64_t)abs_64(a);
        int64_t last = MIN_OF((2 * search.p + 1) / least_offset(g, size), most_order / g);
        int64_t first_large = MAX_OF(MAX_OF(size, 2), g / OFFSETS_PER_B);
        REQUIRE(last < size || last * search.p >> 47 == 0);
        if (first_large <= last)
            try_offsets(&search, g, a, first_large, last);
        for (int64_t side = -1; side <= 1; side += 2)
            if (side != -signs->only_sign)
                await_thirds(&search, side * g, size, MIN_OF(last, first_large - 1));
    }
    if (search.run_count)
        run_waiting(&search);
}
