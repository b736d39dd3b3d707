#include "search/orders/parts.h"

#include "arith/prime.h"
#include "search/orders/element.h"

#include <stdatomic.h>
#include <stdlib.h>

/* A larger part is seldom a product of small primes and one that can be proved. */
#define MOST_PART_BITS 200

/* Rho is slow to part the small primes from each other, so those below this are tried first. */
#define TRIED_PRIMES 256

static bool add_prime(struct part *part, uint128_t p)
{
    for (uint32_t i = 0; i < part->count; i++)
        if (part->primes[i] == p)
            return true;
    if (part->count == MOST_PART_PRIMES)
        return false;
    part->primes[part->count++] = p;
    return true;
}

static bool split_proved(struct part *part, mpz_t x, uint64_t steps)
{
    bool good = true;
    if (mpz_fits_ulong_p(x)) {
        struct factors factors;
        factors.count = 0;
        factor_64(&factors, mpz_get_ui(x));
        for (uint32_t i = 0; good && i < factors.count; i++)
            good = add_prime(part, factors.primes[i]);
        return good;
    }
    enum primality primality = primality_mpz(x);
    if (primality != NOT_PRIME)
        return primality == PROVED_PRIME && add_prime(part, from_mpz_128(x));
    mpz_t divisor;
    mpz_init(divisor);
    if ((good = !must_stop() && split_mpz(divisor, x, steps))) {
        mpz_divexact(x, x, divisor);
        good = split_proved(part, divisor, steps) && split_proved(part, x, steps);
    }
    mpz_clear(divisor);
    return good;
}

bool list_proved_primes(struct part *part, mpz_t x, uint64_t steps)
{
    for (uint64_t p = 2; p < TRIED_PRIMES && !mpz_fits_ulong_p(x); p += 1 + p % 2)
        for (; mpz_divisible_ui_p(x, p); mpz_divexact_ui(x, x, p))
            if (!add_prime(part, p))
                return false;
    return split_proved(part, x, steps);
}

/* Divides out of x every prime of the other number, which it uses up. */
static void strip(mpz_t x, mpz_t other)
{
    for (mpz_gcd(other, other, x); mpz_cmp_ui(other, 1) > 0; mpz_gcd(other, other, x))
        mpz_divexact(x, x, other);
}

static struct part *factor_part(const struct element *element, uint64_t index,
                                const struct factors *factors, uint64_t steps)
{
    struct part *part = calloc(1, sizeof *part);
    mpz_t x, other;
    mpz_init(x);
    mpz_init_set_si(other, element->base ? 1 : element->pair.b); /* no n has a prime of B */
    term_of(x, element, index, false, NULL);
    strip(x, other);
    for (uint32_t i = 0; i < factors->count; i++) {
        term_of(other, element, index / factors->primes[i], false, NULL);
        strip(x, other);
    }
    if (part && !list_proved_primes(part, x, steps)) {
        free(part);
        part = NULL;
    }
    mpz_clears(x, other, NULL);
    return part;
}

/* Threads may factor one part at the same time. The first to finish puts it in the cache. */
const struct part *part_of(const struct groundwork *groundwork, uint32_t level,
                           const struct element *element, uint64_t index, uint64_t steps)
{
    if (index >= PART_LIMIT)
        return NULL;
    struct part_entry *entry = &groundwork->parts[level][index];
    struct part *known = entry->part;
    if (known || steps / 4 <= entry->failed_steps)
        return known;
    struct factors factors = {0};
    double bits = (double)index * element_growth(element);
    factor_64(&factors, index);
    for (uint32_t i = 0; i < factors.count; i++)
        bits -= bits / (double)factors.primes[i];
    struct part *part = bits > MOST_PART_BITS ? NULL : factor_part(element, index, &factors, steps);
    if (!part)
        entry->failed_steps = bits > MOST_PART_BITS ? UINT64_MAX : steps;
    else if (!atomic_compare_exchange_strong(&entry->part, &known, part))
        free(part);
    return entry->part;
}
