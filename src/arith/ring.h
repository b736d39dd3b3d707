/* Montgomery's arithmetic modulo an odd m, of one word or, if `two_words`, of two and below 2^127.
 */
#ifndef ALPSP_ARITH_RING_H
#define ALPSP_ARITH_RING_H

#include "arith/modular.h"

struct ring {
    uint128_t m, one;
    uint64_t inverse;
    bool two_words;
};

#define RING_INLINE static inline __attribute__((always_inline))

RING_INLINE uint128_t times(struct ring ring, uint128_t a, uint128_t b)
{
    if (!ring.two_words)
        return montgomery_product((uint64_t)a, (uint64_t)b, (uint64_t)ring.m, ring.inverse);
    uint128_t sum = 0;
    for (uint32_t word = 0; word < 2; word++, b >>= 64) {
        uint128_t low = (uint128_t)(uint64_t)a * (uint64_t)b + (uint64_t)sum;
        uint64_t factor = -(uint64_t)low * ring.inverse;
        uint128_t cancelled = (uint128_t)factor * (uint64_t)ring.m + (uint64_t)low;
        sum = (a >> 64) * (uint64_t)b + (ring.m >> 64) * factor + (sum >> 64) + (low >> 64) +
              (cancelled >> 64);
    }
    return sum - (sum >= ring.m ? ring.m : 0);
}

RING_INLINE uint128_t minus(struct ring ring, uint128_t a, uint128_t b)
{
    if (!ring.two_words)
        return (uint64_t)a - (uint64_t)b + ((uint64_t)a < (uint64_t)b ? (uint64_t)ring.m : 0);
    return a - b + (ring.m & (uint128_t)((int128_t)(a - b) >> 127));
}

/* a b - c. In one word, c goes from the high half while the low half is still being cancelled. */
RING_INLINE uint128_t times_less(struct ring ring, uint128_t a, uint128_t b, uint128_t c)
{
    if (ring.two_words)
        return minus(ring, times(ring, a, b), c);
    uint64_t left = (uint64_t)a, right = (uint64_t)b;
    __asm__("" : "+r"(left), "+r"(right)); /* else GCC multiplies their zero high words too */
    uint128_t product = (uint128_t)left * right;
    uint128_t cancelled = (uint128_t)((uint64_t)product * ring.inverse) * (uint64_t)ring.m;
    return minus(ring, minus(ring, product >> 64, c), cancelled >> 64);
}

RING_INLINE uint128_t twice(struct ring ring, uint128_t a)
{
    return minus(ring, a, ring.m - a);
}

RING_INLINE uint128_t small_multiple(struct ring ring, int64_t factor)
{
    uint128_t sum = 0, one = ring.one;
    for (uint64_t left = abs_64(factor); left; left >>= 1, one = twice(ring, one))
        sum = left & 1 ? minus(ring, sum, ring.m - one) : sum;
    return factor < 0 ? minus(ring, 0, sum) : sum;
}

RING_INLINE uint128_t choose(struct ring ring, uint64_t bit, uint128_t yes, uint128_t no)
{
    return ring.two_words ? no ^ ((no ^ yes) & -(uint128_t)bit)
                          : (uint64_t)no ^ ((uint64_t)(no ^ yes) & -bit);
}

RING_INLINE struct ring ring_of(bool two_words, uint128_t m)
{
    return (struct ring){m, two_words ? -m % m : -(uint64_t)m % (uint64_t)m,
                         word_inverse((uint64_t)m), two_words};
}

/* x/divisor, or m if the two share a prime. */
RING_INLINE uint128_t over(struct ring ring, uint128_t x, int64_t divisor)
{
    uint64_t size = abs_64(divisor);
    if (size > 1) {
        uint64_t rest = remainder_128(ring.m, size), own = remainder_128(x, size),
                 inverse = inverse_64(rest, size);
        uint64_t turns = remainder_128((uint128_t)(size - own) * inverse, size);
        if (!inverse)
            return ring.m;
        x = x / size + ring.m / size * turns + (own + (uint128_t)rest * turns) / size;
    }
    return divisor < 0 ? minus(ring, 0, x) : x;
}

#endif
