#include "search/flips/ground.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "base/array.h"
#include "search/prime_stream.h"

/* A set with a smaller share of the primes is walked through its classes, and not sieved. */
#define THIN_SHARE 0.02

/* Each squaring of the mantissa yields a bit. */
int32_t log_floor(uint64_t x)
{
    int32_t log = 63 - __builtin_clzll(x);
    x <<= 63 - log;
    for (int32_t bit = 1; bit < LOG_ONE; bit *= 2) {
        uint64_t square = (uint64_t)((uint128_t)x * x >> 64), carry = square >> 63;
        log = 2 * log + (int32_t)carry;
        x = square << (1 - carry);
    }
    return log;
}

uint64_t antilog_ceiling(int32_t log)
{
    uint64_t low = 0, high = INT64_MAX;
    while (high - low > 1) {
        uint64_t middle = low + (high - low) / 2;
        *(log_floor(middle) > log ? &high : &low) = middle;
    }
    return high;
}

/* The logarithm of the bound over the multiple, rounded up. */
static int32_t allowance_of(const struct search_params *params)
{
    mpz_t top;
    mpz_init(top);
    natural_to_mpz(top, &params->bound);
    size_t shift = MAX_OF(mpz_sizeinbase(top, 2), 64) - 64;
    mpz_tdiv_q_2exp(top, top, shift);
    int32_t allowance = log_floor(mpz_get_ui(top)) + 2 + (int32_t)shift * LOG_ONE;
    mpz_clear(top);
    for (uint32_t i = 0; i < params->multiple.count; i++)
        allowance -= log_floor(params->multiple.primes[i]);
    return allowance;
}

/* The sign of an odd prime, or 0 if the ground does not have it. */
static int32_t sign_in(const struct ground *ground, uint64_t p)
{
    const struct multiple *multiple = &ground->params->multiple;
    int32_t sign = prime_set_sign(ground->set, p);
    for (uint32_t i = 0; sign && i < multiple->count; i++) {
        uint64_t known = multiple->primes[i];
        uint64_t order = known - (uint64_t)sign_lookup(&ground->set->signs, known);
        if (p == known || !remainder_64(p - (uint64_t)sign, known) || !remainder_64(order, p))
            return 0;
    }
    return sign;
}

static struct listed_prime describe(const struct ground *ground, uint64_t p, int32_t sign)
{
    struct listed_prime prime = {
        .p = p, .inverse = word_inverse(p), .log = log_floor(p), .sign = sign};
    uint64_t order = order_of(&prime), odd = order >> __builtin_ctzll(order);
    for (size_t i = 0; i < MIN_OF(ground->count, MASKED_PRIMES) && ground->primes[i].p <= odd; i++)
        if (odd * ground->primes[i].inverse <= odd && odd % ground->primes[i].p == 0)
            prime.clashes |= (uint128_t)1 << i;
    return prime;
}

bool ground_next(const struct ground *ground, struct listed_prime *prime)
{
    const struct classes *classes = &ground->params->prime_classes;
    for (uint64_t p = prime->p, tries = 1; tries % 4096 || !must_stop(); tries++) {
        if ((p = classes_nearest(classes, p + 1, false)) > ground->tuning.largest_prime)
            break;
        int32_t sign = p % 2 ? sign_in(ground, p) : 0;
        if (sign && is_prime_64(p)) {
            *prime = describe(ground, p, sign);
            return true;
        }
    }
    return false;
}

/* Returns whether the table wants more. */
static bool list_prime(struct ground *ground, struct listed_prime prime, uint64_t limit, bool *good)
{
    if (ground->count >= MODEL_PRIMES && prime.p > limit) {
        ground->complete = false;
        return false;
    }
    REQUIRE(ground->count + 1 < TABLE_PRIMES);
    if ((*good = ARRAY_RESERVE(ground->primes, ground->capacity, ground->count + 1)))
        ground->primes[ground->count++] = prime;
    return *good;
}

static bool list_primes(struct ground *ground, uint64_t limit)
{
    uint64_t first = MAX_OF(ground->params->least_low, 3);
    bool good = ground->complete = true;
    if (ground->set->share < THIN_SHARE || first >> 40) {
        struct listed_prime prime = {.p = first - 1};
        while (ground_next(ground, &prime) && list_prime(ground, prime, limit, &good))
            continue;
        return good && !stop_reason();
    }
    /* Short stretches keep the sieve small. */
    bool more = true;
    for (uint64_t low = first, high; more && good && low <= ground->tuning.largest_prime;
         low = high + 1) {
        struct prime_stream stream;
        high = MIN_OF(MAX_OF(low + (1 << 16), limit), ground->tuning.largest_prime);
        prime_stream_open(&stream, low, high);
        for (uint64_t p; more && prime_stream_next(&stream, &p);) {
            int32_t sign = sign_in(ground, p);
            more = !sign || list_prime(ground, describe(ground, p, sign), limit, &good);
        }
        good &= prime_stream_close(&stream);
    }
    return good;
}

/* 1/i = -(p div i)/(p mod i) modulo p. */
static bool invert_primes(struct ground *ground)
{
    size_t count = 0, size = 1;
    for (; count < ground->count && ground->primes[count].p < INVERTED_PRIMES; count++)
        size += ground->primes[count].p;
    uint16_t *inverses = ground->inverses = malloc(size * sizeof *inverses);
    for (struct listed_prime *prime = ground->primes; inverses && count--; inverses += prime++->p) {
        uint32_t p = (uint32_t)prime->p;
        inverses[0] = 0;
        inverses[1] = 1;
        for (uint32_t i = 2; i < p; i++)
            inverses[i] =
                (uint16_t)(2 * i > p ? p - inverses[p - i] : (p - p / i) * inverses[p % i] % p);
        prime->inverses = inverses;
    }
    return inverses;
}

bool ground_init(struct ground *ground, const struct search_params *params,
                 const struct prime_set *set, struct flips_tuning tuning, bool whole)
{
    REQUIRE(tuning.largest_prime <= INT64_MAX);
    *ground = (struct ground){
        .params = params, .set = set, .tuning = tuning, .allowance = allowance_of(params)};
    return list_primes(ground, whole ? tuning.table_limit : 0) && (!whole || invert_primes(ground));
}

void ground_free(struct ground *ground)
{
    free(ground->primes);
    free(ground->inverses);
}

void ground_offer(const struct ground *ground, const uint64_t *primes, uint32_t count,
                  struct sink *sink)
{
    const struct multiple *multiple = &ground->params->multiple;
    struct record record;
    if (count + multiple->count < 2 || count + multiple->count > MOST_PRIMES)
        return;
    record_set(&record, multiple->count, multiple->primes);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t at = record.count++;
        for (; at && record.primes[at - 1] > primes[i]; at--)
            record.primes[at] = record.primes[at - 1];
        record.primes[at] = primes[i];
        record.n = capped_product(record.n, primes[i]);
    }
    search_offer(ground->params, &record, sink);
}
