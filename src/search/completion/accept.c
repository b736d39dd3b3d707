/* The checks on a candidate, cheapest first: size, signs, lambda(P), integrality, primality. */
#include "arith/modular.h"
#include "arith/prime.h"
#include "base/array.h"
#include "search/completion/methods.h"

bool add_last_primes(struct completion *completion, uint64_t q, uint128_t r)
{
    if (!ARRAY_RESERVE(completion->found, completion->capacity, completion->count + 1))
        return false;
    completion->found[completion->count++] = (struct last_primes){.q = q, .r = r};
    return true;
}

static bool divides(int128_t divisor, int128_t x)
{
    uint128_t size = abs_128(divisor);
    return (size >> 64 ? abs_128(x) % size : remainder_128(abs_128(x), (uint64_t)size)) == 0;
}

/* Without a bound P < 2^28, |q| < 2^56 and |r| < 2^82, so P q r needs reducing on the way. */
static bool lambda_divides(const struct attempt *attempt, int64_t q, int128_t r)
{
    uint128_t lambda = attempt->completion->preproduct.lambda;
    if (abs_128(r) >> 40 && lambda >> 40 == 0)
        r %= (int128_t)lambda;
    return divides((int128_t)lambda, attempt->preproduct * q * r - 1);
}

static inline bool may_be_next_prime(const struct attempt *attempt, int64_t q)
{
    return (q & 1) && abs_64(q) > attempt->completion->preproduct.largest &&
           sign_agrees(&attempt->completer->primes.signs, q);
}

void try_signed_primes(const struct attempt *attempt, int64_t q, int128_t r)
{
    const struct completer *completer = attempt->completer;
    uint128_t product;
    if (abs_128(r) <= abs_64(q) || !(r & 1) || !may_be_next_prime(attempt, q))
        return;
    if (completer->params.bound.capped &&
        (__builtin_mul_overflow(abs_128(r), abs_64(q), &product) || product > attempt->limit))
        return;
    bool agrees = abs_128(r) >> 63
                      ? family_sign(completer->params.family, abs_128(r)) == (r < 0 ? -1 : 1)
                      : sign_agrees(&completer->primes.signs, (int64_t)r);
    if (!agrees || !lambda_divides(attempt, q, r) || !divides(q - 1, attempt->preproduct * r - 1) ||
        !divides(r - 1, attempt->preproduct * q - 1))
        return;
    attempt->sink->stats.primality++;
    if (!is_prime_64(abs_64(q)))
        return;
    attempt->sink->stats.primality++;
    if (is_prime_128(abs_128(r)) && !add_last_primes(attempt->completion, abs_64(q), abs_128(r)))
        attempt->sink->out_of_memory = true;
}

/* The signed q is order + 1, and the signed r is 1 + (P q - 1)/D. */
void try_order(const struct attempt *attempt, int64_t multiplier, int64_t order)
{
    if (!may_be_next_prime(attempt, order + 1))
        return;
    int128_t top = attempt->preproduct * (order + 1) - 1;
    /* An exact quotient of doubles is not rounded, and costs a fraction of an integer one. */
    int128_t quotient = abs_128(top) >> 53 ? top / multiplier
                                           : (int64_t)((double)(int64_t)top / (double)multiplier);
    if (quotient * multiplier == top)
        try_signed_primes(attempt, order + 1, quotient + 1);
}
