/* The D-Delta method. With S the signed P, the order s_q - 1 is an even divisor of (S - 1)(S + D),
 * in a known class modulo D.
 *
 * 1. A segmented sieve factors P + |D| and P - |D| together, both walking away from P, so that it
 *    can stop at any D.
 * 2. List the even divisors, and try those that lie in the class, with either sign. */
#include "arith/modular.h"
#include "base/array.h"
#include "search/completion/methods.h"

#define SEGMENT 256

/* Factors the `length` numbers from `first` up. */
static void factor_segment(const struct completer *completer, uint32_t first, uint32_t length,
                           struct factors *factors)
{
    uint32_t rest[SEGMENT];
    for (uint32_t i = 0; i < length; i++) {
        rest[i] = first + i;
        factors[i].count = 0;
    }
    for (size_t j = 0; j < completer->sieve_prime_count; j++) {
        uint32_t p = completer->sieve_primes[j];
        if (p * p >= first + length)
            break;
        for (uint32_t i = p - 1 - (first - 1) % p; i < length; i += p)
            for (; rest[i] % p == 0; rest[i] /= p)
                factors_include(&factors[i], p, 1);
    }
    for (uint32_t i = 0; i < length; i++)
        if (rest[i] > 1)
            factors_include(&factors[i], rest[i], 1);
}

struct divisor_walk {
    const struct attempt *attempt;
    struct factors common; /* of |S - 1|/2 */
    uint64_t *divisors;
    size_t capacity;
};

/* `factors` are those of |S + D|, and `wanted` is the class of the order modulo |D|. */
static void try_divisors(struct divisor_walk *walk, struct factors *factors, int64_t multiplier,
                         uint64_t wanted)
{
    for (uint32_t i = 0; i < walk->common.count; i++)
        factors_include(factors, walk->common.primes[i], walk->common.exponents[i]);
    size_t count = divisor_count(factors);
    if (!ARRAY_RESERVE(walk->divisors, walk->capacity, count)) {
        walk->attempt->sink->out_of_memory = true;
        return;
    }
    list_divisors(factors, walk->divisors);
    uint64_t modulus = abs_64(multiplier), reciprocal = UINT64_MAX / modulus;
    uint64_t opposite = wanted ? modulus - wanted : 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t order = 2 * walk->divisors[i];
        uint64_t rest = order - (uint64_t)((uint128_t)order * reciprocal >> 64) * modulus;
        rest -= rest >= modulus ? modulus : 0;
        if (rest == wanted)
            try_order(walk->attempt, multiplier, (int64_t)order);
        if (rest == opposite)
            try_order(walk->attempt, multiplier, -(int64_t)order);
    }
    walk->attempt->sink->stats.pairs += 2 * count;
}

void complete_by_divisors(const struct attempt *attempt, uint32_t begin, uint32_t end)
{
    int64_t signed_preproduct = (int64_t)attempt->preproduct, sign = signed_preproduct < 0 ? -1 : 1;
    uint32_t preproduct = (uint32_t)abs_64(signed_preproduct);
    REQUIRE(preproduct <= UNBOUNDED_PREPRODUCT_LIMIT && begin >= 1 && end <= preproduct);
    struct divisor_walk walk = {.attempt = attempt};
    struct factors above[SEGMENT], below[SEGMENT];
    factor_64(&walk.common, abs_64(signed_preproduct - 1) / 2);
    for (uint32_t first = begin; first < end; first += SEGMENT) {
        uint32_t length = MIN_OF(end - first, SEGMENT);
        factor_segment(attempt->completer, preproduct + first, length, above);
        factor_segment(attempt->completer, preproduct - first - length + 1, length, below);
        for (uint32_t i = 0; i < length; i++) {
            uint64_t size = first + i, inverse = size > 1 ? inverse_64(preproduct, size) : 1;
            if (!inverse)
                continue;
            /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): size >= begin >= 1 */
            uint64_t wanted = ((sign > 0 ? inverse : size - inverse) + size - 1) % size;
            try_divisors(&walk, &above[i], sign * (int64_t)size, wanted);
            try_divisors(&walk, &below[length - 1 - i], -sign * (int64_t)size, wanted);
        }
    }
    free(walk.divisors);
}
