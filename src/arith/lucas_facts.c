#include "arith/lucas_facts.h"

#include "arith/ring.h"

/* Each step of a ladder waits for the last, so this many of one word go side by side. */
#define LADDERS_ABREAST 4

/* Takes in the terms at the index over 2^place, from its odd part on. */
static inline void note_term(struct lucas_facts *facts, size_t place, size_t twos, bool u_zero,
                             bool v_zero, bool v_two, bool v_minus_two)
{
    if (place == twos) {
        facts->strong = u_zero;
        facts->almost_extra_strong = v_two || v_minus_two;
        facts->extra_strong = u_zero && facts->almost_extra_strong;
    }
    facts->strong |= v_zero && place > 0;
    facts->extra_strong |= v_zero && place > 1;
    facts->almost_extra_strong |= v_zero && place > 1;
    facts->u_zero = u_zero;
    facts->v_two = v_two;
}

static bool is_congruent(mpz_t scratch, const mpz_t x, int64_t value, const mpz_t n)
{
    mpz_set_si(scratch, value);
    return mpz_congruent_p(x, scratch, n);
}

/* With w = V_k+1, the steps are V_2k = V_k^2 - 2 B^k and V_2k+1 = V_k w - A B^k. And D U_k is
 * 2 w - A V_k. */
static struct lucas_facts examine_mpz(struct lucas_pair pair, const mpz_t n, int32_t symbol)
{
    struct lucas_facts facts = {0};
    mpz_t index, v[2], power, next;
    mpz_inits(index, v[0], v[1], power, next, NULL);
    (symbol < 0 ? mpz_add_ui : mpz_sub_ui)(index, n, 1);
    mpz_set_ui(v[0], 2);
    mpz_set_si(v[1], pair.a);
    mpz_set_ui(power, 1);
    size_t twos = mpz_scan1(index, 0);
    for (size_t place = mpz_sizeinbase(index, 2); place-- && !must_stop_for(n);) {
        int32_t bit = mpz_tstbit(index, place);
        mpz_mul(v[!bit], v[0], v[1]);
        mpz_mul_si(next, power, pair.a);
        mpz_sub(v[!bit], v[!bit], next);
        mpz_mod(v[!bit], v[!bit], n);
        mpz_mul_si(next, power, bit ? pair.b : 1);
        mpz_mul(v[bit], v[bit], v[bit]);
        mpz_submul_ui(v[bit], next, 2);
        mpz_mod(v[bit], v[bit], n);
        mpz_mul(power, power, next);
        mpz_mod(power, power, n);
        if (place > twos)
            continue;
        mpz_mul_si(next, v[0], -pair.a);
        mpz_addmul_ui(next, v[1], 2);
        bool u_zero = mpz_divisible_p(next, n);
        note_term(&facts, place, twos, u_zero, !mpz_sgn(v[0]), is_congruent(next, v[0], 2, n),
                  is_congruent(next, v[0], -2, n));
    }
    facts.v_twice_b = is_congruent(next, v[0], 2 * pair.b, n);
    mpz_clears(index, v[0], v[1], power, next, NULL);
    return facts;
}

/* A sequence at the index k, which is `index` without its last `place` bits. Of V_k and V_k+1, v[0]
 * has the even index, and likewise for the powers of B. */
struct ladder {
    struct ring ring;
    uint128_t a, b, two, index, v[2], power[2];
    uint64_t odd; /* k mod 2 */
    uint32_t place, twos;
    bool b_is_one; /* B is 1 */
    bool quotient; /* the sequence stands for another; see start_ladder */
};

/* The quotient of the two roots is a root of the sequence (A^2/B - 2, 1), which takes two products
 * a step in place of five. U_k = 0 says that its kth power is 1, and V_k = 0 that this is -1. */
RING_INLINE void start_ladder(struct ladder *ladder, struct ring ring,
                              const struct lucas_trial *trial, bool u_alone)
{
    struct lucas_pair pair = trial->pair;
    uint128_t a = small_multiple(ring, pair.a), t = ring.m, two = twice(ring, ring.one);
    uint128_t index = trial->symbol < 0 ? ring.m + 1 : ring.m - 1;
    REQUIRE(index > 0);
    if (u_alone && pair.b != 1 && pair.a &&
        gcd_64(remainder_128(ring.m, abs_64(pair.a)), abs_64(pair.a)) == 1)
        t = over(ring, times(ring, a, a), pair.b);
    bool quotient = t != ring.m, b_is_one = quotient || pair.b == 1;
    uint128_t b = b_is_one ? ring.one : small_multiple(ring, pair.b);
    a = quotient ? minus(ring, t, two) : a;
    *ladder = (struct ladder){.ring = ring,
                              .a = a,
                              .b = b,
                              .two = two,
                              .index = index,
                              .v = {two, a},
                              .power = {ring.one, b},
                              .place = bit_length_128(index),
                              .twos = bit_length_128(index & -index) - 1,
                              .b_is_one = b_is_one,
                              .quotient = quotient};
}

/* The same step as in GMP, with no branch and no product that waits for another. `two_words` and
 * `b_is_one` repeat the ladder's own, as constants. */
RING_INLINE struct lucas_facts climb_to_top(struct ladder ladder, bool two_words, bool b_is_one)
{
    struct lucas_facts facts = {0};
    struct ring ring = {ladder.ring.m, ladder.ring.one, ladder.ring.inverse, two_words};
    uint128_t *v = ladder.v, *power = ladder.power, a = ladder.a;
    uint128_t bits = ladder.index << (128 - ladder.place);
    for (uint32_t place = ladder.place; place--; bits <<= 1) {
        uint64_t bit = (uint64_t)(bits >> 127);
        uint128_t term = choose(ring, bit ^ ladder.odd, v[1], v[0]),
                  factor = choose(ring, bit ^ ladder.odd, power[1], power[0]);
        v[1] =
            times_less(ring, v[0], v[1],
                       b_is_one ? a : times(ring, a, choose(ring, ladder.odd, power[1], power[0])));
        v[0] = times_less(ring, term, term, b_is_one ? ladder.two : twice(ring, factor));
        if (!b_is_one) {
            power[1] = times(ring, power[0], power[1]);
            power[0] = times(ring, factor, factor);
        }
        ladder.odd = bit;
        if (place > ladder.twos)
            continue;
        uint128_t low = bit ? v[1] : v[0], high = bit ? v[0] : v[1];
        note_term(&facts, place, ladder.twos, twice(ring, high) == times(ring, a, low), !low,
                  low == ladder.two, low == ring.m - ladder.two);
    }
    facts.v_twice_b = v[0] == twice(ring, ladder.b);
    return ladder.quotient ? (struct lucas_facts){.u_zero = facts.u_zero && facts.v_two,
                                                  .strong = facts.extra_strong}
                           : facts;
}

static struct lucas_facts finish_ladder(const struct ladder *ladder)
{
    if (ladder->ring.two_words)
        return ladder->b_is_one ? climb_to_top(*ladder, true, true)
                                : climb_to_top(*ladder, true, false);
    return ladder->b_is_one ? climb_to_top(*ladder, false, true)
                            : climb_to_top(*ladder, false, false);
}

/* What to add to a product of one word, so that its reduction comes out less by c. */
static uint64_t addend_for(const struct ladder *ladder, uint128_t c)
{
    return (uint64_t)ladder->ring.m - remainder_128(c << 64, (uint64_t)ladder->ring.m);
}

/* Takes fresh ladders of one word, with B = 1, to one step below the odd part of their index. A
 * short index starts with zeros, which leave its ladder at the foot. */
static void climb_abreast(struct ladder ladders[LADDERS_ABREAST])
{
    struct {
        uint64_t m, inverse, less_a, less_two, turns, even, odd;
    } lanes[LADDERS_ABREAST];
    uint64_t all = 0;
    for (size_t i = 0; i < LADDERS_ABREAST; i++) {
        struct ladder *ladder = &ladders[i];
        ladder->place = ladder->twos + 1;
        uint64_t k = (uint64_t)(ladder->index >> ladder->place);
        lanes[i].m = (uint64_t)ladder->ring.m;
        lanes[i].inverse = ladder->ring.inverse;
        lanes[i].less_a = addend_for(ladder, ladder->a);
        lanes[i].less_two = addend_for(ladder, ladder->two);
        lanes[i].turns = k ^ k >> 1; /* where the odd term is the one to square */
        lanes[i].even = (uint64_t)ladder->v[0];
        lanes[i].odd = (uint64_t)ladder->v[1];
        ladder->odd = k & 1;
        all |= k;
    }
    for (uint64_t bit = (UINT64_C(1) << bit_length_128(all)) / 2; bit; bit /= 2)
#pragma GCC unroll 4
        for (size_t i = 0; i < LADDERS_ABREAST; i++) {
            uint64_t even = lanes[i].even, odd = lanes[i].odd,
                     term = lanes[i].turns & bit ? odd : even;
            lanes[i].odd = montgomery_reduce((uint128_t)even * odd + lanes[i].less_a, lanes[i].m,
                                             lanes[i].inverse);
            lanes[i].even = montgomery_reduce((uint128_t)term * term + lanes[i].less_two,
                                              lanes[i].m, lanes[i].inverse);
        }
    for (size_t i = 0; i < LADDERS_ABREAST; i++) {
        ladders[i].v[0] = lanes[i].even;
        ladders[i].v[1] = lanes[i].odd;
    }
}

void lucas_examine(struct lucas_trial *trials, size_t count, bool u_alone)
{
    struct ladder ladders[LADDERS_ABREAST];
    struct lucas_facts *answers[LADDERS_ABREAST];
    size_t waiting = 0;
    for (struct lucas_trial *trial = trials; trial < trials + count; trial++) {
        REQUIRE(mpz_odd_p(trial->n) && abs_64(trial->pair.b) >> 62 == 0);
        struct ladder *ladder = &ladders[waiting];
        if (mpz_size(trial->n) == 1) {
            start_ladder(ladder, ring_of(false, mpz_get_ui(trial->n)), trial, u_alone);
        } else if (mpz_sizeinbase(trial->n, 2) <= 127) {
            start_ladder(ladder, ring_of(true, from_mpz_128(trial->n)), trial, u_alone);
        } else {
            trial->facts = examine_mpz(trial->pair, trial->n, trial->symbol);
            continue;
        }
        if (ladder->ring.two_words || !ladder->b_is_one)
            trial->facts = finish_ladder(ladder);
        else
            answers[waiting++] = &trial->facts;
        if (waiting < LADDERS_ABREAST)
            continue;
        for (climb_abreast(ladders); waiting; waiting--)
            *answers[waiting - 1] = finish_ladder(&ladders[waiting - 1]);
    }
    while (waiting--)
        *answers[waiting] = finish_ladder(&ladders[waiting]);
}

/* A small prime p of n divides U_k just if its rank divides k: the first index at which it does.
 * If p divides B, there may be none. */
bool lucas_may_vanish(struct lucas_pair pair, const mpz_t n, int32_t symbol)
{
    static const uint32_t primes[] = {3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53};
    uint64_t rest = mpz_size(n) == 1 ? mpz_get_ui(n) : mpz_fdiv_ui(n, ODD_PRIMES_TO_53);
#pragma GCC unroll 15
    for (size_t i = 0; i < LENGTH_OF(primes); i++) {
        uint32_t p = primes[i], rank = 1;
        if (rest % p)
            continue;
        uint32_t a = (uint32_t)(pair.a % p + p), minus_b = (uint32_t)(p - pair.b % p);
        for (uint32_t low = 0, high = 1, next; high && rank <= p + 1;
             rank++, low = high, high = next)
            next = (a * high + minus_b * low) % p;
        if (rank <= p + 1 && (mpz_fdiv_ui(n, rank) + rank - (uint64_t)symbol) % rank)
            return false;
    }
    return true;
}
