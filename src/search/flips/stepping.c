/* A prefix is a product P of the least primes of n. With n = P x and the sign e = delta(n), the
 * cofactor is x = e/P modulo lambda(P), so it is a term of one progression.
 *
 * 1. If that has few terms, each is split by trial division.
 * 2. Otherwise take each q that leaves enough for the primes after it. The first term that q
 * divides is often too large already. If not, the order of q cuts the terms down further, and P q
 * is the next prefix. */
#include "search/flips/stepping.h"

#include "arith/modular.h"
#include "arith/prime.h"

#include <math.h>

/* A prefix with at most so many terms takes step 1. */
#define FEW_TERMS 4

/* If q divides at most so many terms, each is tried with its order, and P q needs no prefix. */
#define SCANNED_TERMS 32

#define ROUNDING 1.000001 /* makes up for the errors of doubles */

struct prefix {
    uint128_t in;
    uint64_t lambda; /* a divisor of the true one, below 2^63 */
    uint64_t least;  /* the first term */
    int32_t allowance, need;
    uint32_t count; /* of its primes, beside the multiple's */
    size_t next;    /* the index after its last prime, or else the length of the table */
    mp_size_t size;
    mp_limb_t product[NATURAL_WORDS + 1];
};

struct stepper {
    const struct ground *ground;
    uint128_t closed;
    int32_t sign;
    struct sink *sink;
    uint64_t primes[MOST_PRIMES];
};

static inline uint64_t product_modulo(const struct prefix *prefix, uint64_t m)
{
    uint64_t rest = prefix->product[prefix->size - 1] % m;
    for (mp_size_t i = prefix->size - 1; i--;)
        rest = remainder_128((uint128_t)rest << 64 | prefix->product[i], m);
    return rest;
}

/* a x - sign, modulo m. */
static inline uint64_t excess(uint64_t a, uint64_t x, int32_t sign, uint64_t m)
{
    return remainder_128((uint128_t)a * remainder_64(x, m) + (m - (uint64_t)sign), m);
}

static inline bool is_free(const struct stepper *stepper, const struct prefix *prefix, size_t index)
{
    return !(stepper->ground->primes[index].clashes & prefix->in) &&
           !(bit_of(index) & stepper->closed);
}

/* The criterion alone would take an n under either sign. */
static void offer(const struct stepper *stepper, uint32_t count)
{
    const struct search_params *params = stepper->ground->params;
    const struct sign_table *signs = &stepper->ground->set->signs;
    int32_t sign = 1;
    for (uint32_t i = 0; !signs->only_sign && i < count + params->multiple.count; i++)
        sign *=
            sign_lookup(signs, i < count ? stepper->primes[i] : params->multiple.primes[i - count]);
    if (signs->only_sign || sign == stepper->sign)
        ground_offer(stepper->ground, stepper->primes, count, stepper->sink);
}

/* Offers P x, if r is its last prime and comes after the `count` others, and from the index `next`.
 */
static void try_last(struct stepper *stepper, const struct prefix *prefix, uint64_t x, uint64_t r,
                     uint32_t count, size_t next)
{
    const struct ground *ground = stepper->ground;
    if (r > ground->tuning.largest_prime ||
        r < (next < ground->count ? ground->primes[next].p
                                  : ground->primes[ground->count - 1].p + 1))
        return;
    int32_t sign = sign_lookup(&ground->set->signs, r);
    uint64_t order = r - (uint64_t)sign;
    if (!sign || excess(product_modulo(prefix, order), x, stepper->sign, order) ||
        (next == ground->count && count && r <= stepper->primes[count - 1]))
        return;
    for (size_t i = next; i < MIN_OF(ground->count, MASKED_PRIMES); i++)
        if (ground->primes[i].p == r && bit_of(i) & stepper->closed)
            return;
    stepper->sink->stats.primality++;
    stepper->primes[count] = r;
    if (is_prime_64(r))
        offer(stepper, count + 1);
}

/* Past the end of the table, this is the prime after which to go on. */
static struct listed_prime last_known(const struct stepper *stepper, uint32_t count)
{
    uint64_t last = stepper->ground->primes[stepper->ground->count - 1].p;
    return (struct listed_prime){.p = count ? MAX_OF(last, stepper->primes[count - 1]) : last};
}

static inline bool divides(const struct listed_prime *prime, uint64_t x)
{
    return x * prime->inverse <= x && x % prime->p == 0;
}

/* Step 1. If `known` is not NULL, that is the least prime of x, and `next` the index after it. */
static void split_term(struct stepper *stepper, const struct prefix *prefix, uint64_t x,
                       const struct listed_prime *known, size_t next)
{
    const struct ground *ground = stepper->ground;
    const struct listed_prime *prime = ground->primes + next, *end = ground->primes + ground->count;
    uint64_t rest = known ? x * known->inverse : x;
    uint32_t count = prefix->count + (known != NULL);
    int32_t allowance = prefix->allowance - (known ? known->log : 0);
    for (int32_t need = prefix->need - (known != NULL); need > 1; need--) {
        int32_t most = allowance / need;
        while (prime < end && prime->log <= most && !divides(prime, rest))
            prime++;
        struct listed_prime found;
        if (prime < end) {
            if (prime->log > most || !is_free(stepper, prefix, (size_t)(prime - ground->primes)))
                return;
            found = *prime++;
        } else {
            found = last_known(stepper, count);
            do
                if (ground->complete || !ground_next(ground, &found) || found.log > most)
                    return;
            while (!divides(&found, rest));
        }
        uint64_t order = order_of(&found);
        if (excess(product_modulo(prefix, order), x, stepper->sign, order))
            return;
        stepper->primes[count++] = found.p;
        rest *= found.inverse;
        allowance -= found.log;
    }
    try_last(stepper, prefix, x, rest, count, (size_t)(prime - ground->primes));
}

static void extend(struct stepper *stepper, const struct prefix *prefix, double most);

/* The least m with excess + m step = 0 modulo the order, and the period of those; or false. */
static bool solve(uint64_t excess, uint64_t step, uint64_t order, uint64_t common, uint64_t *m)
{
    uint64_t period = order / common, inverse = period > 1 ? inverse_64(step / common, period) : 1;
    *m = remainder_128((uint128_t)((order - excess) / common) * inverse, period);
    return inverse && excess % common == 0;
}

/* Step 2 for one prime. `most` is at least the prefix's largest cofactor. */
static inline void take_prime(struct stepper *stepper, const struct prefix *prefix,
                              const struct listed_prime *prime, size_t next, double most)
{
    uint64_t q = prime->p, lambda = prefix->lambda, rest = lambda % q;
    uint64_t inverse = prime->inverses ? prime->inverses[rest] : inverse_64(rest, q);
    uint64_t steps = remainder_128((uint128_t)(q - prefix->least % q) * inverse, q);
    double first =
        (double)(int64_t)prefix->least + (double)(int64_t)steps * (double)(int64_t)lambda;
    if (first > most || !inverse)
        return;
    stepper->sink->stats.joins++;
    uint64_t least = (prefix->least + steps * lambda) * prime->inverse, order = order_of(prime),
             m = 0;
    double more = (most - first) / ((double)(int64_t)q * (double)(int64_t)lambda);
    uint64_t known = product_modulo(prefix, order);
    known = prime->sign > 0 ? known : order - known;
    uint64_t left = excess(known, least, stepper->sign, order),
             step = excess(known, lambda, 0, order);
    stepper->primes[prefix->count] = q;
    if (more < SCANNED_TERMS && most < 0x1p63) {
        for (uint64_t last = (uint64_t)(int64_t)more; m <= last;
             m++, left += step - (left + step >= order ? order : 0))
            if (!left) {
                stepper->sink->stats.terms++;
                split_term(stepper, prefix, q * (least + m * lambda), prime, next);
            }
        return;
    }
    uint64_t common = gcd_64(remainder_64(lambda, order), order);
    struct prefix longer;
    longer.lambda = lambda;
    if ((uint128_t)lambda * (order / common) >> 63 == 0) {
        if (!solve(left, step, order, common, &m) || (double)m > more)
            return;
        longer.lambda *= order / common;
        least += m * lambda;
    }
    longer.least = least;
    longer.in = prefix->in | (next <= MASKED_PRIMES && prime == stepper->ground->primes + next - 1
                                  ? bit_of(next - 1)
                                  : 0);
    longer.allowance = prefix->allowance - prime->log;
    longer.need = prefix->need - 1;
    longer.count = prefix->count + 1;
    longer.next = next;
    longer.product[prefix->size] = mpn_mul_1(longer.product, prefix->product, prefix->size, q);
    longer.size = prefix->size + (longer.product[prefix->size] != 0);
    extend(stepper, &longer, most / (double)(int64_t)q * ROUNDING);
}

/* The logarithm of the next free prime from *index on, or a lower bound on it past the table. */
static inline int32_t next_log(const struct stepper *stepper, const struct prefix *prefix,
                               size_t *index)
{
    const struct ground *ground = stepper->ground;
    while (*index < ground->count)
        if (is_free(stepper, prefix, (*index)++))
            return ground->primes[*index - 1].log;
    return ground->complete ? prefix->allowance + 1 : ground->primes[ground->count - 1].log;
}

/* Step 2: each free prime in turn, while the least product that starts with it fits the allowance.
 */
static void take_primes(struct stepper *stepper, const struct prefix *prefix, double most)
{
    const struct ground *ground = stepper->ground;
    size_t ahead = prefix->next, index = prefix->next;
    int64_t least = 0; /* the logarithm of the least product of the primes from the present one */
    for (int32_t i = 0; i < prefix->need; i++)
        least += next_log(stepper, prefix, &ahead);
    for (; index < ground->count && least <= prefix->allowance; index++) {
        if (!is_free(stepper, prefix, index))
            continue;
        stepper->sink->stats.pairs++;
        take_prime(stepper, prefix, &ground->primes[index], index + 1, most);
        least += next_log(stepper, prefix, &ahead) - ground->primes[index].log;
    }
    if (least > prefix->allowance || ground->complete)
        return;
    struct listed_prime prime = last_known(stepper, prefix->count);
    while (!must_stop() && ground_next(ground, &prime) &&
           prime.log * prefix->need <= prefix->allowance)
        take_prime(stepper, prefix, &prime, ground->count, most);
}

static void extend(struct stepper *stepper, const struct prefix *prefix, double most)
{
    if (++stepper->sink->stats.nodes % 256 == 0 ? must_stop() : stop_reason() != NULL)
        return;
    if (isinf(most))
        most = exp2((double)prefix->allowance / LOG_ONE) * ROUNDING;
    if (prefix->need == 1) { /* the last prime r has r - delta(r) | P -+ 1 */
        most = MIN_OF(most, (double)stepper->ground->tuning.largest_prime * ROUNDING);
        most = prefix->size > 1 ? most : MIN_OF(most, ((double)*prefix->product + 2) * ROUNDING);
    } else if (most >= 0x1p63 || most > FEW_TERMS * (double)(int64_t)prefix->lambda) {
        take_primes(stepper, prefix, most);
        return;
    }
    for (uint128_t x = prefix->least, last = (uint64_t)most; x <= last; x += prefix->lambda) {
        if (++stepper->sink->stats.terms % 65536 == 0 && must_stop())
            return;
        split_term(stepper, prefix, (uint64_t)x, NULL, prefix->next);
    }
}

void step_cohort(const struct ground *ground, const struct cohort *cohort, struct sink *sink)
{
    struct stepper stepper = {ground, cohort->closed, .sink = sink};
    struct prefix prefix = {cohort->in,
                            cohort->modulus,
                            0,
                            cohort->allowance,
                            cohort->need,
                            cohort->count,
                            cohort->first,
                            0,
                            {0}};
    mpz_t product;
    mpz_init(product);
    natural_to_mpz(product, &ground->params->multiple.value);
    for (uint32_t i = 0; i < cohort->count; i++)
        mpz_mul_ui(product, product, stepper.primes[i] = ground->primes[cohort->members[i]].p);
    prefix.size = (mp_size_t)mpz_size(product);
    REQUIRE(prefix.size <= NATURAL_WORDS);
    mpn_copyi(prefix.product, mpz_limbs_read(product), prefix.size);
    mpz_clear(product);
    if (cohort->need <= 0) {
        ground_offer(ground, stepper.primes, cohort->count, sink);
        return;
    }
    uint64_t inverse = inverse_64(product_modulo(&prefix, prefix.lambda), prefix.lambda);
    int32_t only_sign = ground->set->signs.only_sign;
    REQUIRE(inverse);
    for (stepper.sign = only_sign ?: -1; stepper.sign <= (only_sign ?: 1); stepper.sign += 2) {
        prefix.least = stepper.sign > 0 ? inverse : prefix.lambda - inverse;
        extend(&stepper, &prefix, INFINITY);
    }
}
