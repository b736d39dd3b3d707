#include "arith/lucas.h"

#include "arith/modular.h"
#include "arith/roots.h"

/* The quotient of the roots is a root of unity when A^2/B is 0, 1, 2, 3 or 4. */
static bool degenerate(struct lucas_pair pair)
{
    int64_t square = pair.a * pair.a;
    return pair.a <= 0 || pair.b == 0 ||
           (pair.b > 0 && square % pair.b == 0 && square / pair.b <= 4);
}

struct lucas_pair lucas_next(int64_t d, struct lucas_pair pair)
{
    do {
        pair.a += 2;
        pair.b = (pair.a * pair.a - d) / 4;
    } while (degenerate(pair));
    return pair;
}

struct lucas_pair lucas_first(int64_t d)
{
    int64_t a = d > 0 ? (int64_t)root_floor((uint128_t)d, 2) : 0;
    return lucas_next(d, (struct lucas_pair){.a = a - ((a ^ d) & 1) - 2});
}

/* V_2k = V_k^2 - 2 and V_2k+1 = V_k V_k+1 - t. */
void lucas_v_mpz(mpz_t v, const mpz_t t, const mpz_t index, const mpz_t m)
{
    mpz_t pair[2];
    mpz_init_set_ui(pair[0], 2);
    mpz_init_set(pair[1], t);
    for (size_t place = mpz_sizeinbase(index, 2); place-- && !must_stop_for(m);) {
        int32_t bit = mpz_tstbit(index, place);
        mpz_mul(pair[!bit], pair[0], pair[1]);
        mpz_sub(pair[!bit], pair[!bit], t);
        mpz_mod(pair[!bit], pair[!bit], m);
        mpz_mul(pair[bit], pair[bit], pair[bit]);
        mpz_sub_ui(pair[bit], pair[bit], 2);
        mpz_mod(pair[bit], pair[bit], m);
    }
    mpz_swap(v, pair[0]);
    mpz_clears(pair[0], pair[1], NULL);
}

/* U_2k = U_k (2 U_k+1 - A U_k), U_2k+1 = U_k+1^2 - B U_k^2, U_k+2 = A U_k+1 - B U_k; and V_k = 2
 * U_k+1 - A U_k. */
static void lucas_terms_mpz(mpz_t u, mpz_t v, mpz_t power, struct lucas_pair pair,
                            const mpz_t index, const mpz_t m)
{
    mpz_t low, high, scratch;
    mpz_inits(low, scratch, NULL);
    mpz_init_set_ui(high, 1);
    for (size_t place = mpz_sizeinbase(index, 2); place-- && !must_stop_for(m);) {
        mpz_mul_si(scratch, low, -pair.a);
        mpz_addmul_ui(scratch, high, 2);
        mpz_mul(scratch, scratch, low);
        mpz_mul(high, high, high);
        mpz_mul(low, low, low);
        mpz_mul_si(low, low, pair.b);
        mpz_sub(high, high, low);
        mpz_swap(low, scratch);
        if (mpz_tstbit(index, place)) {
            mpz_mul_si(low, low, -pair.b);
            mpz_mul_si(scratch, high, pair.a);
            mpz_add(low, low, scratch);
            mpz_swap(low, high);
        }
        mpz_mod(low, low, m);
        mpz_mod(high, high, m);
    }
    mpz_mul_si(scratch, low, -pair.a);
    mpz_addmul_ui(scratch, high, 2);
    mpz_mod(v, scratch, m);
    power_mpz(power, abs_64(pair.b), index, m);
    if (pair.b < 0 && mpz_odd_p(index) && mpz_sgn(power))
        mpz_sub(power, m, power);
    mpz_swap(u, low);
    mpz_clears(low, high, scratch, NULL);
}

/* Montgomery's arithmetic modulo an odd m, of one word or, if `wide`, of two and below 2^127. */
struct ring {
    uint128_t m;
    uint64_t inverse;
    bool wide;
};

#define RING_INLINE static inline __attribute__((always_inline))

RING_INLINE uint128_t times(struct ring ring, uint128_t a, uint128_t b)
{
    if (!ring.wide)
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
    if (!ring.wide)
        return (uint64_t)a - (uint64_t)b + ((uint64_t)a < (uint64_t)b ? (uint64_t)ring.m : 0);
    return a - b + (ring.m & (uint128_t)((int128_t)(a - b) >> 127));
}

RING_INLINE uint128_t small_multiple(struct ring ring, uint128_t one, int64_t factor)
{
    uint128_t sum = 0;
    for (uint64_t left = abs_64(factor); left; left >>= 1, one = minus(ring, one, ring.m - one))
        sum = left & 1 ? minus(ring, sum, ring.m - one) : sum;
    return factor < 0 ? minus(ring, 0, sum) : sum;
}

/* The same steps as in GMP. Both outcomes of a bit are computed, to spare a branch. */
RING_INLINE void lucas_terms_128(bool wide, uint128_t terms[3], struct lucas_pair pair,
                                 uint128_t index, uint128_t m)
{
    struct ring ring = {m, word_inverse((uint64_t)m), wide};
    uint128_t low = 0, high = wide ? -m % m : -(uint64_t)m % (uint64_t)m, power = high, v = 0;
    uint128_t a = small_multiple(ring, high, pair.a), b = small_multiple(ring, high, pair.b);
    for (uint32_t place = bit_length_128(index);;) {
        v = minus(ring, high, minus(ring, times(ring, a, low), high));
        if (!place--)
            break;
        uint128_t set = -(index >> place & 1), even = times(ring, low, v);
        uint128_t odd = minus(ring, times(ring, high, high), times(ring, b, times(ring, low, low)));
        uint128_t next = minus(ring, times(ring, a, odd), times(ring, b, even));
        power = times(ring, power, power);
        power ^= (power ^ times(ring, power, b)) & set;
        low = even ^ ((even ^ odd) & set);
        high = odd ^ ((odd ^ next) & set);
    }
    terms[0] = times(ring, low, 1);
    terms[1] = times(ring, v, 1);
    terms[2] = times(ring, power, 1);
}

void lucas_terms(mpz_t u, mpz_t v, mpz_t power, struct lucas_pair pair, const mpz_t index,
                 const mpz_t m)
{
    uint128_t terms[3];
    if (mpz_sizeinbase(m, 2) > 127 || mpz_even_p(m) || !wide_fits(index)) {
        lucas_terms_mpz(u, v, power, pair, index, m);
        return;
    }
    if (mpz_fits_ulong_p(m))
        lucas_terms_128(false, terms, pair, wide_from_mpz(index), wide_from_mpz(m));
    else
        lucas_terms_128(true, terms, pair, wide_from_mpz(index), wide_from_mpz(m));
    wide_to_mpz(u, terms[0]);
    wide_to_mpz(v, terms[1]);
    wide_to_mpz(power, terms[2]);
}

void lucas_u_mpz(mpz_t u, struct lucas_pair pair, const mpz_t index, const mpz_t m)
{
    mpz_t v, power;
    mpz_inits(v, power, NULL);
    lucas_terms(u, v, power, pair, index, m);
    mpz_clears(v, power, NULL);
}
