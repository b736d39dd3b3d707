#include "criterion/probable.h"

#include "arith/lucas.h"
#include "arith/modular.h"
#include "arith/prime.h"

void tester_init(struct tester *tester)
{
    mpz_inits(tester->index, tester->u, tester->v, tester->power, tester->scratch, NULL);
}

void tester_clear(struct tester *tester)
{
    mpz_clears(tester->index, tester->u, tester->v, tester->power, tester->scratch, NULL);
}

/* Both searches end at the first discriminant with the symbol -1. A square has none. One with the
 * symbol 0 shows that n is composite, and they return false. */
static bool selfridge_pair(const mpz_t n, struct lucas_pair *pair)
{
    int64_t d = 5;
    int32_t symbol;
    while ((symbol = mpz_si_kronecker(d, n)) > 0)
        d = d > 0 ? -d - 2 : 2 - d;
    *pair = d == 5 ? (struct lucas_pair){5, 5} : (struct lucas_pair){1, (1 - d) / 4};
    return symbol;
}

static bool baillie_pair(const mpz_t n, struct lucas_pair *pair)
{
    int32_t symbol;
    *pair = (struct lucas_pair){3, 1};
    while ((symbol = mpz_si_kronecker(pair->a * pair->a - 4, n)) > 0)
        pair->a++;
    return symbol;
}

/* Whether V = factor modulo n. */
static bool v_is(struct tester *tester, int64_t factor, const mpz_t n)
{
    mpz_set_si(tester->scratch, factor);
    return mpz_congruent_p(tester->v, tester->scratch, n);
}

/* With n + 1 = 2^twos odd: whether U_odd = 0, and with `extra` V_odd = +-2 as well; or V is 0 at
 * some odd 2^i, for i < twos, or with `extra` for i < twos - 1. */
static bool passes_strongly(struct tester *tester, struct lucas_pair pair, bool extra,
                            const mpz_t n)
{
    uint64_t twos = mpz_scan1(tester->index, 0);
    mpz_tdiv_q_2exp(tester->index, tester->index, twos);
    lucas_terms(tester->u, tester->v, tester->power, pair, tester->index, n);
    if (!mpz_sgn(tester->u) && (!extra || v_is(tester, 2, n) || v_is(tester, -2, n)))
        return true;
    for (uint64_t i = extra; i < twos && !must_stop_for(n); i++) {
        if (!mpz_sgn(tester->v))
            return true;
        mpz_mul(tester->v, tester->v, tester->v);
        mpz_submul_ui(tester->v, tester->power, 2);
        mpz_mod(tester->v, tester->v, n);
        mpz_mul(tester->power, tester->power, tester->power);
        mpz_mod(tester->power, tester->power, n);
    }
    return false;
}

static bool passes_chosen_lucas(struct tester *tester, enum probable_test test, const mpz_t n)
{
    struct lucas_pair pair;
    bool extra = test == TEST_EXTRA_STRONG_LUCAS;
    if (mpz_perfect_square_p(n) || !(extra ? baillie_pair : selfridge_pair)(n, &pair))
        return false;
    mpz_add_ui(tester->index, n, 1);
    if (extra || test == TEST_STRONG_LUCAS)
        return passes_strongly(tester, pair, extra, n);
    lucas_terms(tester->u, tester->v, tester->power, pair, tester->index, n);
    return test == TEST_LUCAS ? !mpz_sgn(tester->u) : v_is(tester, 2 * pair.b, n);
}

static bool passes_fibonacci(struct tester *tester, bool frobenius, const mpz_t n)
{
    int32_t symbol = mpz_si_kronecker(5, n);
    if (!symbol)
        return false;
    (symbol < 0 ? mpz_add_ui : mpz_sub_ui)(tester->index, n, 1);
    lucas_terms(tester->u, tester->v, tester->power, (struct lucas_pair){1, -1}, tester->index, n);
    return !mpz_sgn(tester->u) && (!frobenius || v_is(tester, 2 * (int64_t)symbol, n));
}

static bool passes_fermat(struct tester *tester, uint64_t base, const mpz_t n)
{
    mpz_sub_ui(tester->index, n, 1);
    power_mpz(tester->power, base, tester->index, n);
    return mpz_cmp_ui(tester->power, 1) == 0;
}

static bool passes(struct tester *tester, enum probable_test test, uint64_t base, const mpz_t n)
{
    if (test == TEST_FERMAT)
        return passes_fermat(tester, base, n);
    if (mpz_even_p(n))
        return false;
    if (test == TEST_STRONG)
        return strong_test(n, base);
    if (test == TEST_BPSW)
        return strong_test(n, 2) && passes_chosen_lucas(tester, TEST_STRONG_LUCAS, n);
    if (test == TEST_FIBONACCI || test == TEST_FROBENIUS)
        return passes_fibonacci(tester, test == TEST_FROBENIUS, n);
    return passes_chosen_lucas(tester, test, n);
}

/* The last tests are the quickest. */
static bool passes_tests(struct tester *tester, const struct test_set *set, const mpz_t n)
{
    for (uint32_t test = TEST_BPSW + 1; test--;) {
        bool based = set->base_count && (test == TEST_FERMAT || test == TEST_STRONG);
        for (size_t i = 0; (set->tests >> test & 1) && i < (based ? set->base_count : 1); i++)
            if (!passes(tester, test, based ? set->bases[i] : 2, n) || (i && must_stop()))
                return false;
    }
    return true;
}

/* A record with two factors is composite. A bare number that passes must be shown to be. */
enum test_outcome try_tests(struct tester *tester, const struct test_set *set,
                            const struct big_record *record)
{
    if (mpz_cmp_ui(record->n, 4) < 0 || !passes_tests(tester, set, record->n))
        return OUTCOME_NONE;
    enum primality primality =
        record->count > 1 || record->hints ? NOT_PRIME : primality_mpz(record->n);
    return primality == NOT_PRIME        ? OUTCOME_FOOLS
           : primality == PROBABLE_PRIME ? OUTCOME_PROBABLE_PRIME
                                         : OUTCOME_NONE;
}
