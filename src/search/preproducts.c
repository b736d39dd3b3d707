/* For each odd P of a segment, the sieve gathers the product of its small primes and of their
 * orders p - delta(p). What is left of P is 1 or a prime, or is factored when P is huge. P is
 * admissible when it is prime to the product of all the orders. */
#include "search/preproducts.h"

#include "arith/factor.h"
#include "arith/modular.h"
#include "arith/roots.h"
#include "search/prime_stream.h"

#include <stdlib.h>

/* Larger primes seldom hit a segment, and would make memory grow with P. */
#define SIEVE_LIMIT 262144

struct entry {
    uint64_t product, orders; /* orders is 0 for a P that is not squarefree or not prime to d */
    uint64_t largest;
};

static void include_prime(struct entry *entry, uint64_t p, int32_t sign)
{
    entry->product *= p;
    entry->orders *= sign ? p - (uint64_t)sign : 0;
    entry->largest = p;
}

/* The index of the first odd multiple of the odd m, in a segment that starts at the odd `low`. */
static uint64_t first_multiple(uint64_t low, uint64_t m)
{
    uint64_t gap = m - 1 - remainder_64(low - 1, m);
    return (gap & 1 ? gap + m : gap) / 2;
}

static bool keep(const struct preproduct_params *params, struct entry *entry, uint64_t value)
{
    if (!entry->orders)
        return false;
    uint64_t rest = value * word_inverse(entry->product);
    struct factors factors;
    factors.count = 0;
    if (rest > (uint64_t)SIEVE_LIMIT * SIEVE_LIMIT)
        factor_64(&factors, rest);
    else if (rest > 1)
        factors_include(&factors, rest, 1);
    for (uint32_t i = 0; i < factors.count; i++)
        include_prime(entry, factors.primes[i], sign_lookup(params->signs, factors.primes[i]));
    if (entry->product != value || (params->primes_only && entry->largest != value))
        return false;
    if (params->bound && (uint128_t)value * entry->largest > (params->bound - 1) / entry->largest)
        return false;
    return gcd_64(value, entry->orders) == 1;
}

bool preproducts_segment(const struct preproduct_params *params, uint64_t low, uint64_t high,
                         uint64_t found[PREPRODUCT_SEGMENT / 2], size_t *count)
{
    REQUIRE(low <= high && high - low <= PREPRODUCT_SEGMENT && high <= PREPRODUCT_LIMIT);
    low = MAX_OF(low, 3) | 1;
    size_t length = high > low ? (high - low + 1) / 2 : 0;
    struct entry *entries = malloc(PREPRODUCT_SEGMENT / 2 * sizeof *entries);
    if (!entries)
        return false;
    for (size_t i = 0; i < length; i++)
        entries[i] = (struct entry){1, 1, 1};
    struct prime_stream stream;
    prime_stream_open(&stream, 3, MIN_OF(root_floor(high, 2), SIEVE_LIMIT));
    for (uint64_t p; prime_stream_next(&stream, &p);) {
        int32_t sign = sign_lookup(params->signs, p);
        for (uint64_t i = first_multiple(low, p); i < length; i += p)
            include_prime(&entries[i], p, sign);
        for (uint64_t i = first_multiple(low, p * p); i < length; i += p * p)
            entries[i].orders = 0;
    }
    *count = 0;
    for (size_t i = 0; i < length; i++)
        if (keep(params, &entries[i], low + 2 * i))
            found[(*count)++] = low + 2 * i;
    free(entries);
    return prime_stream_close(&stream);
}
