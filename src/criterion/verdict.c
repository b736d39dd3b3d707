/* A bare n needs no general factoring.
 *
 * 1. Small primes are tried, and what is left of n is factored outright if it fits a word.
 * 2. Otherwise write n - delta(n) = 2^twos odd, and follow V_odd, V_2odd, V_4odd, ... modulo a
 *    composite part of n. For a pseudoprime the chain reaches 2 modulo every prime; if it does not,
 *    n fails. Two primes reach 2 at different links for about half of all sequences, and a gcd then
 *    parts them.
 *    For the Lucas-Carmichael numbers each sequence has a discriminant of its own, with the symbol
 *    -1 for that part. The chain then reaches 2 modulo some prime at least.
 * 3. With the primes known, Williams' criterion decides. */
#include "criterion/verdict.h"

#include "arith/lucas_facts.h"
#include "arith/modular.h"
#include "arith/prime.h"

#define TRIAL_LIMIT 1000
#define RHO_STEPS 4000000 /* about a second for two words; finds primes up to 10^12 or so */

/* A pseudoprime built to resist these many sequences stays undecided; a random one does so with
 * probability 2^-SEQUENCES. */
#define SEQUENCES 256

static void criterion_index(mpz_t index, struct family family, const mpz_t n)
{
    (family_sign_mpz(family, n) < 0 ? mpz_add_ui : mpz_sub_ui)(index, n, 1);
}

bool prime_condition(struct family family, const mpz_t n, const mpz_t p)
{
    mpz_t index, order;
    mpz_inits(index, order, NULL);
    criterion_index(index, family, n);
    criterion_index(order, family, p);
    bool holds = mpz_divisible_p(index, order);
    mpz_clears(index, order, NULL);
    return holds;
}

bool find_witness(struct family family, const mpz_t n, struct lucas_pair *witness)
{
    int32_t symbol = family.kind == FAMILY_LUCAS && mpz_odd_p(n) ? family_sign_mpz(family, n) : 0;
    if (!symbol)
        return false;
    *witness = lucas_first(family.discriminant);
    for (uint32_t i = 0; i < 16 * SEQUENCES;
         i++, *witness = lucas_next(family.discriminant, *witness)) {
        if (mpz_gcd_ui(NULL, n, abs_64(witness->b)) != 1 ||
            gcd_64(abs_64(witness->a), abs_64(witness->b)) != 1)
            continue;
        struct lucas_trial trial = {.pair = *witness, .n = n, .symbol = symbol};
        lucas_examine(&trial, 1, true);
        if (!trial.facts.u_zero)
            return true;
    }
    return false;
}

uint64_t find_fermat_witness(const mpz_t n)
{
    uint64_t witness = 0;
    mpz_t index, power;
    mpz_inits(index, power, NULL);
    mpz_sub_ui(index, n, 1);
    for (uint64_t base = 2; base < 16 * SEQUENCES && !witness; base++) {
        power_mpz(power, base, index, n);
        witness = mpz_gcd_ui(NULL, n, base) == 1 && mpz_cmp_ui(power, 1) != 0 ? base : 0;
    }
    mpz_clears(index, power, NULL);
    return witness;
}

enum split { SPLIT_FOUND, SPLIT_NONE, SPLIT_LUCAS_FAILED };

static bool is_proper(const mpz_t divisor, const mpz_t m)
{
    return mpz_cmp_ui(divisor, 1) > 0 && mpz_cmp(divisor, m) < 0;
}

/* Step 2, for one sequence. */
static enum split follow_chain(mpz_t divisor, const mpz_t m, const mpz_t index,
                               struct lucas_pair pair)
{
    mpz_t v, t;
    mpz_init(v);
    mpz_init_set_si(t, pair.b);
    mpz_gcd(divisor, t, m);
    if (mpz_invert(t, t, m)) {
        uint64_t twos = mpz_scan1(index, 0);
        mpz_mul_si(t, t, pair.a * pair.a - 2 * pair.b);
        mpz_tdiv_q_2exp(v, index, twos);
        lucas_v_mpz(v, t, v, m);
        for (uint64_t link = 0; link <= twos && mpz_cmp_ui(divisor, 1) == 0 && !must_stop_for(m);
             link++) {
            mpz_sub_ui(t, v, 2);
            mpz_gcd(divisor, t, m);
            mpz_mul(v, v, v);
            mpz_sub_ui(v, v, 2);
            mpz_mod(v, v, m);
        }
    }
    mpz_clears(v, t, NULL);
    if (mpz_cmp_ui(divisor, 1) == 0)
        return SPLIT_LUCAS_FAILED;
    return is_proper(divisor, m) ? SPLIT_FOUND : SPLIT_NONE;
}

/* The next sequence after `pair` that can test n modulo m, which is no square. */
static struct lucas_pair next_sequence(struct family family, struct lucas_pair pair, const mpz_t m)
{
    if (family.kind == FAMILY_LUCAS)
        return pair.a ? lucas_next(family.discriminant, pair) : lucas_first(family.discriminant);
    do
        pair.a++;
    while (mpz_si_kronecker(pair.a * pair.a - 4, m) >= 0);
    return (struct lucas_pair){pair.a, 1};
}

/* Splits the composite m, which divides n. Small sequences would be easy to build a number against,
 * so after the first few they are spread out. */
static enum split split_by_lucas(mpz_t divisor, struct family family, const mpz_t n, const mpz_t m)
{
    for (uint64_t degree = 2; mpz_perfect_power_p(m); degree++)
        if (mpz_root(divisor, m, degree))
            return SPLIT_FOUND;
    mpz_t index;
    mpz_init(index);
    criterion_index(index, family, n);
    enum split split = SPLIT_NONE;
    struct lucas_pair pair = {0, 0};
    for (uint32_t i = 0; i < SEQUENCES && split == SPLIT_NONE && !must_stop(); i++) {
        pair = next_sequence(family, pair, m);
        split = follow_chain(divisor, m, index, pair);
        pair.a += 2 * (int64_t)mpz_fdiv_ui(m, 1000003 + 2 * i);
    }
    mpz_clear(index);
    return split;
}

static bool split_by_hints(mpz_t divisor, const struct big_record *hints, const mpz_t m)
{
    for (size_t i = 0; hints && i < hints->count; i++) {
        mpz_gcd(divisor, hints->factors[i], m);
        if (is_proper(divisor, m))
            return true;
    }
    return false;
}

/* Appends the primes of m, which divides n, and uses m up. On failure, those found so far stay. */
static enum split push_primes(struct family family, struct big_record *record, mpz_t m,
                              const struct big_record *hints, bool any_means)
{
    enum split split = SPLIT_FOUND;
    mpz_t divisor;
    mpz_init(divisor);
    while (split == SPLIT_FOUND && !mpz_fits_ulong_p(m) && primality_mpz(m) == NOT_PRIME) {
        split = split_by_lucas(divisor, family, record->n, m);
        if ((split == SPLIT_NONE || (split != SPLIT_FOUND && any_means)) &&
            split_by_hints(divisor, hints, m))
            split = SPLIT_FOUND;
        if (split != SPLIT_FOUND && any_means &&
            (split_by_lucas(divisor, LUCAS_FAMILY(1), record->n, m) == SPLIT_FOUND ||
             split_by_lucas(divisor, LUCAS_CARMICHAEL_FAMILY, record->n, m) == SPLIT_FOUND ||
             split_mpz(divisor, m, RHO_STEPS / (mpz_size(m) * mpz_size(m)) * 4)))
            split = SPLIT_FOUND;
        if (split == SPLIT_FOUND) {
            mpz_divexact(m, m, divisor);
            split = push_primes(family, record, divisor, hints, any_means);
        }
    }
    if (split == SPLIT_FOUND && mpz_fits_ulong_p(m))
        big_record_push_primes(record, divisor, mpz_get_ui(m));
    else if (split == SPLIT_FOUND)
        big_record_push(record, m);
    mpz_clear(divisor);
    return split;
}

/* Steps 1 and 2. Unless by any means, a small prime that rules n out ends the work. */
static enum split find_primes(struct family family, struct big_record *record, bool any_means)
{
    mpz_t rest, p;
    mpz_init_set(rest, record->n);
    mpz_init(p);
    struct big_record hints;
    bool hinted = record->hints, ruled_out = false;
    if (hinted)
        big_record_init(&hints);
    for (; record->hints; record->hints--)
        big_record_push(&hints, record->factors[record->hints - 1]);
    for (uint64_t small = 2; small < TRIAL_LIMIT && !mpz_fits_ulong_p(rest); small++)
        while (mpz_divisible_ui_p(rest, small)) {
            mpz_set_ui(p, small);
            big_record_push(record, p);
            mpz_divexact_ui(rest, rest, small);
            ruled_out |=
                !any_means && (mpz_divisible_p(rest, p) || !prime_condition(family, record->n, p));
        }
    enum split split = ruled_out && !mpz_fits_ulong_p(rest)
                           ? SPLIT_LUCAS_FAILED
                           : push_primes(family, record, rest, hinted ? &hints : NULL, any_means);
    if (hinted)
        big_record_clear(&hints);
    mpz_clears(rest, p, NULL);
    big_record_sort(record);
    return split;
}

bool factor_bare(struct family family, struct big_record *record)
{
    return find_primes(family, record, true) == SPLIT_FOUND;
}

static enum verdict_kind blame(struct verdict *verdict, enum verdict_kind kind, const mpz_t culprit)
{
    mpz_set(verdict->culprit, culprit);
    return kind;
}

/* Step 3. A failure that the known primes show is final, whether or not they are all. */
static enum verdict_kind judge_factors(struct family family, const struct big_record *record,
                                       bool claimed, struct verdict *verdict)
{
    for (size_t i = 0; i < record->count; i++) {
        mpz_srcptr p = record->factors[i];
        bool provable = fits_128(p) && from_mpz_128(p) < PRIME_PROOF_LIMIT;
        if (i && mpz_cmp(p, record->factors[i - 1]) == 0)
            return blame(verdict, VERDICT_SQUARE, p);
        if (claimed && primality_mpz(p) == NOT_PRIME)
            return blame(verdict, VERDICT_COMPOSITE_FACTOR, p);
        verdict->probable |= !provable;
    }
    if (record->count == 1 && mpz_cmp(record->factors[0], record->n) == 0)
        return VERDICT_PRIME;
    for (size_t i = 0; i < record->count; i++)
        if (!prime_condition(family, record->n, record->factors[i]))
            return blame(verdict, VERDICT_CRITERION, record->factors[i]);
    return VERDICT_PSEUDOPRIME;
}

static enum verdict_kind decide(struct family family, struct big_record *record,
                                struct verdict *verdict)
{
    if (mpz_cmp_ui(record->n, 1) <= 0)
        return VERDICT_TOO_SMALL;
    if (mpz_even_p(record->n))
        return VERDICT_EVEN;
    if (mpz_gcd_ui(verdict->culprit, record->n, MAX_OF(abs_64(family.discriminant), 1)) != 1) {
        bool prime =
            mpz_cmp(verdict->culprit, record->n) == 0 && primality_mpz(record->n) != NOT_PRIME;
        return prime ? VERDICT_PRIME : VERDICT_DISCRIMINANT;
    }
    bool claimed = record->count;
    enum split split = claimed ? SPLIT_FOUND : find_primes(family, record, false);
    enum verdict_kind kind = judge_factors(family, record, claimed, verdict);
    if (kind != VERDICT_PSEUDOPRIME || split == SPLIT_FOUND)
        return kind;
    return split == SPLIT_NONE ? VERDICT_UNDECIDED : VERDICT_LUCAS;
}

void judge(struct family family, struct big_record *record, struct verdict *verdict)
{
    verdict->probable = false;
    verdict->kind = decide(family, record, verdict);
    verdict->probable &= verdict->kind == VERDICT_PSEUDOPRIME || verdict->kind == VERDICT_PRIME ||
                         verdict->kind == VERDICT_CRITERION;
}
