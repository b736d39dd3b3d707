/* Pointers walk a table of primes, least prime first. One recursion serves every k. At a product P:
 *
 * 1. The rest of n is a cofactor x = +-1/P (mod lambda(P)), with x <= (B - 1)/P.
 * 2. If there are few such x, the pointers go on only to primes that divide one of them.
 * 3. Otherwise try each x <= P + 2 as the last prime, and
 * 4. move a new pointer over the primes p that keep P p admissible and leave room for the rest.
 *
 * Step 2 is not in the paper. It cuts off most of the tree, which makes k >= 11 below 2^64 cheap.
 */
#include "search/units/ascent.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/roots.h"
#include "base/array.h"
#include "search/prime_stream.h"
#include "search/twins.h"

/* Step 4 costs as much a prime as step 2 does with this many cofactors; from timings at 10^13. */
#define FEW_COFACTORS 200

/* Products below B^(1/4), or below this, are visited by every part, which share their children. */
#define SHARED_LIMIT 65536

struct table_prime {
    uint64_t prime, order, inverse;
};

struct ascent {
    struct search_params params;
    struct sign_table signs;
    struct table_prime *primes;
    size_t count, capacity;
    uint64_t shared_limit;
};

struct climb {
    const struct ascent *ascent;
    uint32_t part, parts;
    struct sink *sink;
    uint64_t primes[FACTORS_MAX]; /* what the pointers point at */
};

struct product {
    uint128_t value, lambda;
    int32_t sign; /* as the cofactor of the rest of n */
    uint32_t count;
    size_t next; /* the index after the last pointer */
};

/* No pointer passes q, and P q^2 < B with q < 2 (P + 1)^2. */
static uint64_t table_limit(const struct search_params *params)
{
    uint128_t least = 1;
    for (uint64_t p = 3, count = 2; count < MIN_OF(params->least_factors, MOST_FACTORS); p += 2)
        if (is_prime_64(p))
            least *= p, count++;
    uint64_t fifth_root = root_floor(params->bound.capped, 5) + 2;
    uint64_t limit = root_floor(params->bound.capped / MAX_OF(least, params->crossover), 2);
    limit = MIN_OF(MIN_OF(limit, 2 * fifth_root * fifth_root), params->largest_high);
    return params->most_factors > 2 ? limit : 0;
}

struct ascent *ascent_new(const struct search_params *params, const struct prime_set *primes)
{
    struct ascent *ascent = calloc(1, sizeof *ascent);
    if (!ascent)
        return NULL;
    ascent->params = *params;
    ascent->shared_limit = MIN_OF(root_floor(params->bound.capped, 4) + 2, SHARED_LIMIT);
    ascent->signs = primes->signs;
    struct prime_stream stream;
    prime_stream_open(&stream, 3, table_limit(params));
    bool good = true;
    for (uint64_t p; good && prime_stream_next(&stream, &p);) {
        int32_t sign = prime_set_sign(primes, p);
        good = ARRAY_RESERVE(ascent->primes, ascent->capacity, ascent->count + 1);
        if (sign && good)
            ascent->primes[ascent->count++] =
                (struct table_prime){p, p - (uint64_t)sign, word_inverse(p)};
    }
    if (prime_stream_close(&stream) && good)
        return ascent;
    ascent_free(ascent);
    return NULL;
}

void ascent_free(struct ascent *ascent)
{
    if (ascent)
        free(ascent->primes);
    free(ascent);
}

/* Offers n with r as its last prime, after the first `count` pointers. */
static void finish(struct climb *climb, uint32_t count, uint128_t n, uint64_t r)
{
    climb->sink->stats.primality++;
    if (count < 2 || r <= climb->primes[count - 1] || !is_prime_64(r))
        return;
    struct record record = {.n = n, .count = count + 1};
    memcpy(record.primes, climb->primes, count * sizeof *climb->primes);
    record.primes[count] = r;
    search_offer(&climb->ascent->params, &record, climb->sink);
}

/* Step 2 for one cofactor x, with delta(n) = sign. */
static void follow_cofactor(struct climb *climb, const struct product *product, uint64_t x,
                            int32_t sign)
{
    const struct ascent *ascent = climb->ascent;
    uint128_t n = product->value * x, target = minus_sign(n, sign);
    uint32_t count = product->count;
    for (size_t i = product->next;; i++, count++) {
        uint32_t needed = MAX_OF(ascent->params.least_factors, count + 2) - count;
        uint64_t last = root_floor(x, needed);
        while (i < ascent->count && ascent->primes[i].prime <= last &&
               (x * ascent->primes[i].inverse > x || x % ascent->primes[i].prime))
            i++;
        if (i == ascent->count || ascent->primes[i].prime > last)
            break;
        if (remainder_128(target, ascent->primes[i].order))
            return;
        climb->primes[count] = ascent->primes[i].prime;
        x *= ascent->primes[i].inverse;
    }
    if (x > 2 && search_wants_count(&ascent->params, count + 1) &&
        !remainder_128(target, x - (uint64_t)sign_lookup(&ascent->signs, x)))
        finish(climb, count, n, x);
}

/* Steps 2 and 3: the cofactors up to `limit`, in both classes. */
static void try_cofactors(struct climb *climb, const struct product *product, uint128_t limit,
                          bool any_count)
{
    uint128_t lambda = product->lambda, x = inverse_128(product->value, lambda);
    uint128_t target = minus_sign(product->value, product->sign);
    uint64_t largest = climb->primes[product->count - 1];
    REQUIRE(x && limit >> 63 == 0);
    for (int32_t whole = 1; whole >= -1; whole -= 2, x = lambda - x) {
        int32_t sign = whole * product->sign; /* delta(n) = whole, and this is delta(x) */
        if (sign == -climb->ascent->signs.only_sign)
            continue;
        for (uint128_t wide = x; wide <= limit; wide += lambda) {
            uint64_t term = (uint64_t)wide;
            climb->sink->stats.terms++;
            if (term <= largest || sign_lookup(&climb->ascent->signs, term) != sign)
                continue;
            if (any_count)
                follow_cofactor(climb, product, term, whole);
            else if (!remainder_128(target, term - (uint64_t)sign))
                finish(climb, product->count, product->value * term, term);
        }
    }
}

static void extend(struct climb *climb, const struct product *product);

static void move_pointer(struct climb *climb, const struct product *product, size_t index)
{
    const struct table_prime *entry = &climb->ascent->primes[index];
    climb->sink->stats.pairs++;
    if (!remainder_128(product->lambda, entry->prime))
        return;
    for (uint32_t i = 0; i < product->count; i++)
        if (!remainder_64(entry->order, climb->primes[i]))
            return;
    uint64_t common = gcd_64(remainder_128(product->lambda, entry->order), entry->order);
    struct product longer = {
        .value = product->value * entry->prime,
        .lambda = product->lambda * (entry->order / common),
        .sign = product->sign *
                cofactor_sign(climb->ascent->params.family, entry->order < entry->prime ? 1 : -1),
        .count = product->count + 1,
        .next = index + 1,
    };
    climb->primes[product->count] = entry->prime;
    extend(climb, &longer);
}

static void extend(struct climb *climb, const struct product *product)
{
    const struct ascent *ascent = climb->ascent;
    const struct search_params *params = &ascent->params;
    uint128_t limit = (params->bound.capped - 1) / product->value;
    uint32_t count = product->count;
    bool shared = product->value < ascent->shared_limit;
    size_t stride = shared ? climb->parts : 1;
    size_t turn = shared ? ((uint64_t)product->value * 40503 / 2 + climb->part) % stride : 0;

    if (count && limit < FEW_COFACTORS / 2 * product->lambda) {
        if (turn == 0)
            try_cofactors(climb, product, limit, true);
        return;
    }
    if (turn == 0 && count >= 2 && search_wants_count(params, count + 1) &&
        product->value / climb->primes[count - 1] >= params->crossover)
        try_cofactors(climb, product,
                      MIN_OF(MIN_OF(limit, product->value + 2), params->largest_high), false);

    /* Two more primes at least; three, while the product is too small to be the preproduct. */
    uint32_t needed = count && product->value >= params->crossover ? 2 : 3;
    needed = MAX_OF(params->least_factors, count + needed) - count;
    if (count + needed > params->most_factors)
        return;
    uint64_t last = root_floor(limit, needed);
    size_t i = product->next;
    if (++climb->sink->stats.nodes % 1024 == 0 ? must_stop() : stop_reason() != NULL)
        return;
    for (; i < ascent->count && ascent->primes[i].prime <= last &&
           product->value * ascent->primes[i].prime < ascent->shared_limit;
         i++)
        move_pointer(climb, product, i);
    for (i += turn; i < ascent->count && ascent->primes[i].prime <= last; i += stride)
        move_pointer(climb, product, i);
}

void ascent_run(const struct ascent *ascent, uint32_t part, uint32_t parts, struct sink *sink)
{
    const struct search_params *params = &ascent->params;
    uint64_t width = largest_possible_prime(params->bound.capped) / parts + 1;
    twins_run(params, MAX_OF(part * width, params->largest_low),
              MIN_OF(part * width + width - 1, params->largest_high), sink);
    struct climb climb = {.ascent = ascent, .part = part, .parts = parts, .sink = sink};
    extend(&climb, &(struct product){.value = 1, .lambda = 1, .sign = 1});
}
