/* A prime p of n puts n in one class modulo p (p - delta(p)), for each sign of n. So the n of a
 * slice that start with some given primes are terms of one progression, which each prime thins
 * about p^2 times. If n needs j more primes, the next is at most the j-th root of what is left of
 * the bound.
 *
 * 1. If there are more terms than such primes, take each prime in turn, and go on with its terms.
 * 2. Otherwise look for those primes in each term. The rare one that has them is judged by the code
 * of alpsp-check. */
#include "search/flips/slice.h"

#include "arith/modular.h"
#include "arith/rough.h"
#include "criterion/verdict.h"
#include "search/flips/cohort.h"

#include <math.h>

#define JOIN_CYCLES 400.0 /* to thin a progression by one prime */
#define TRIAL_CYCLES 40.0 /* to try one prime on a term */
#define JUDGE_CYCLES 8e4  /* to judge a term of two words */
#define MOST_TERM_BITS 80 /* a slice with more terms is not worth a model */
#define PROBES 2048       /* random paths, of which the model takes the mean */

/* The terms are first, first + step, ..., below the end of the slice. */
struct terms {
    mpz_t first, step;
};

/* What is known of n. Its primes come from the ground, and are its least but for the multiple's. */
struct prefix {
    size_t next;       /* the index after the last of them */
    uint32_t count;    /* how many there are */
    int32_t need;      /* n has at least so many more */
    int32_t allowance; /* the logarithm of their largest product */
};

struct slice {
    const struct ground *ground;
    struct sink *sink;
    int32_t sign; /* of n */
    mpz_t end, scratch;
    uint64_t primes[MOST_PRIMES];
    struct big_record record;
    struct verdict verdict;
};

/* Keeps the terms that are `residue` modulo m. Returns whether any is left. */
static bool thin(struct terms *terms, uint64_t residue, uint64_t m, const mpz_t end)
{
    uint64_t step = mpz_fdiv_ui(terms->step, m), common = gcd_64(step, m), period = m / common;
    uint64_t gap = remainder_128((uint128_t)residue + m - mpz_fdiv_ui(terms->first, m), m);
    if (gap % common)
        return false;
    if (period > 1)
        mpz_addmul_ui(
            terms->first, terms->step,
            remainder_128((uint128_t)(gap / common) * inverse_64(step / common, period), period));
    mpz_mul_ui(terms->step, terms->step, period);
    return mpz_cmp(terms->first, end) < 0;
}

static bool take_prime(struct slice *slice, struct terms *terms, uint64_t p)
{
    uint64_t order = p - (uint64_t)sign_lookup(&slice->ground->set->signs, p);
    return thin(terms, 0, p, slice->end) &&
           thin(terms, slice->sign > 0 ? 1 : order - 1, order, slice->end);
}

static double count_terms(struct slice *slice, const struct terms *terms)
{
    mpz_sub(slice->scratch, slice->end, terms->first);
    mpz_cdiv_q(slice->scratch, slice->scratch, terms->step);
    return mpz_sizeinbase(slice->scratch, 2) > MOST_TERM_BITS ? INFINITY
                                                              : mpz_get_d(slice->scratch);
}

/* The index after the primes that may come next; or SIZE_MAX if some of those are past the table.
 */
static size_t end_of_next(const struct ground *ground, struct prefix prefix)
{
    int32_t most = prefix.allowance / MAX_OF(prefix.need, 1);
    if (!ground->complete && ground->primes[ground->count - 1].log <= most)
        return SIZE_MAX;
    size_t end = prefix.next;
    while (end < ground->count && ground->primes[end].log <= most)
        end++;
    return end;
}

static bool branches(double terms, struct prefix prefix, size_t end)
{
    return end != SIZE_MAX && terms * TRIAL_CYCLES > JOIN_CYCLES && prefix.count + 1 < MOST_PRIMES;
}

static struct prefix with_prime(const struct ground *ground, struct prefix prefix, size_t index)
{
    return (struct prefix){index + 1, prefix.count + 1, prefix.need - 1,
                           prefix.allowance - ground->primes[index].log};
}

/* Whether n has the primes that it still needs, as far as the table can tell. */
static bool may_go_on(const struct slice *slice, const mpz_t n, struct prefix prefix)
{
    const struct ground *ground = slice->ground;
    for (size_t end; prefix.need > 0 && (end = end_of_next(ground, prefix)) != SIZE_MAX;) {
        size_t index = prefix.next;
        while (index < end && !mpz_divisible_ui_p(n, ground->primes[index].p))
            index++;
        uint64_t order = index < end ? order_of(&ground->primes[index]) : 0;
        if (!order || mpz_fdiv_ui(n, order) != (slice->sign > 0 ? 1 : order - 1))
            return false;
        prefix = with_prime(ground, prefix, index);
    }
    return true;
}

/* Step 2. Another prefix, or the other sign, may have the same term, and only one may offer it. */
static void examine(struct slice *slice, const mpz_t n, struct prefix prefix)
{
    const struct search_params *params = slice->ground->params;
    struct big_record *whole = &slice->record;
    if (!may_go_on(slice, n, prefix) || family_sign_mpz(params->family, n) != slice->sign)
        return;
    slice->sink->stats.primality++;
    mpz_set(whole->n, n);
    whole->count = 0;
    judge(params->family, whole, &slice->verdict);
    if (slice->verdict.kind == VERDICT_UNDECIDED)
        stop_for("a number in this range passes every test but cannot be factored");
    if (slice->verdict.kind != VERDICT_PSEUDOPRIME ||
        !mpz_fits_slong_p(whole->factors[whole->count - 1]))
        return;
    uint64_t others[MOST_PRIMES];
    uint32_t count = 0, known = 0;
    for (size_t i = 0; i < whole->count; i++) {
        others[count] = mpz_get_ui(whole->factors[i]);
        *(known < params->multiple.count && others[count] == params->multiple.primes[known]
              ? &known
              : &count) += 1;
    }
    if (memcmp(others, slice->primes, prefix.count * sizeof *others) == 0)
        ground_offer(slice->ground, others, count, slice->sink);
}

/* Uses the terms up. */
static void descend(struct slice *slice, struct terms *terms, struct prefix prefix)
{
    const struct ground *ground = slice->ground;
    struct search_stats *stats = &slice->sink->stats;
    size_t end = end_of_next(ground, prefix);
    if (!branches(count_terms(slice, terms), prefix, end)) {
        for (; mpz_cmp(terms->first, slice->end) < 0 && (++stats->terms % 64 || !must_stop());
             mpz_add(terms->first, terms->first, terms->step))
            examine(slice, terms->first, prefix);
        return;
    }
    struct terms child;
    mpz_inits(child.first, child.step, NULL);
    natural_to_mpz(child.first, &ground->params->multiple.value);
    for (uint32_t i = 0; i < prefix.count; i++)
        mpz_mul_ui(child.first, child.first, slice->primes[i]);
    /* No next prime would find the product itself. As a multiple of that, it can only be the first.
     */
    if (mpz_cmp(child.first, terms->first) == 0)
        examine(slice, child.first, prefix);
    stats->nodes++;
    for (size_t index = prefix.next; index < end && !must_stop(); index++, stats->pairs++) {
        mpz_set(child.first, terms->first);
        mpz_set(child.step, terms->step);
        if (take_prime(slice, &child, slice->primes[prefix.count] = ground->primes[index].p))
            descend(slice, &child, with_prime(ground, prefix, index));
    }
    mpz_clears(child.first, child.step, NULL);
}

/* One random path from the top, weighted by the inverse of its chance. It favours the small primes,
 * which have most of the terms. */
static double probe(const struct ground *ground, double terms, uint64_t lambda, double judging,
                    struct prefix prefix, uint64_t *random)
{
    uint128_t in = 0;
    double cycles = 0, weight = 1;
    for (size_t end; branches(terms, prefix, end = end_of_next(ground, prefix));) {
        double sum = 0;
        for (size_t i = prefix.next; i < end; i++)
            sum += 1 / (double)ground->primes[i].p;
        cycles += weight * JOIN_CYCLES * (double)(end - prefix.next + 1);
        size_t index = prefix.next;
        for (double left = next_fraction(random) * sum;
             index + 1 < end && (left -= 1 / (double)ground->primes[index].p) > 0;)
            index++;
        if (index == end || ground->primes[index].clashes & in)
            return cycles;
        const struct listed_prime *prime = &ground->primes[index];
        uint64_t growth = order_of(prime) / gcd_64(lambda, order_of(prime));
        lambda *= modulus_growth(lambda, order_of(prime));
        weight *= sum * (double)prime->p;
        terms /= (double)prime->p * (double)growth;
        in |= bit_of(index);
        prefix = with_prime(ground, prefix, index);
    }
    size_t end = end_of_next(ground, prefix);
    return cycles + weight * terms *
                        (end == SIZE_MAX || prefix.need <= 0
                             ? judging
                             : TRIAL_CYCLES * (double)(end - prefix.next + 4));
}

/* Searches that slice; or with no sink, returns its cycles. */
static double take_slice(const struct ground *ground, uint32_t part, uint32_t parts,
                         struct sink *sink)
{
    const struct search_params *params = ground->params;
    struct prefix top = {.need = (int32_t)(params->least_factors - params->multiple.count),
                         .allowance = ground->allowance};
    struct slice slice = {.ground = ground, .sink = sink};
    struct terms terms;
    mpz_t start;
    mpz_inits(start, slice.end, slice.scratch, slice.verdict.culprit, terms.first, terms.step,
              NULL);
    big_record_init(&slice.record);
    natural_to_mpz(terms.first, &params->from);
    natural_to_mpz(terms.step, &params->bound);
    double words = MAX_OF((double)mpz_size(terms.step) / 2, 1), cycles = 0;
    mpz_sub(terms.step, terms.step, terms.first);
    for (uint32_t side = 0; side < 2; side++) {
        mpz_ptr edge = side ? slice.end : start;
        mpz_mul_ui(edge, terms.step, (uint64_t)part + side);
        mpz_fdiv_q_ui(edge, edge, parts);
        mpz_add(edge, edge, terms.first);
    }
    uint64_t lambda = whole_cohort(ground, 0).modulus;
    int32_t only_sign = ground->set->signs.only_sign;
    for (slice.sign = only_sign ?: -1; slice.sign <= (only_sign ?: 1); slice.sign += 2) {
        mpz_set(terms.first, start);
        mpz_set_ui(terms.step, 1);
        bool any = thin(&terms, 1, 2, slice.end);
        for (uint32_t i = 0; any && i < params->multiple.count; i++)
            any = take_prime(&slice, &terms, params->multiple.primes[i]);
        if (any && sink)
            descend(&slice, &terms, top);
        double count = any && !sink ? count_terms(&slice, &terms) : 0;
        for (uint64_t i = 0, random = 0; count > 0 && i < PROBES && cycles < INFINITY; i++)
            cycles += count < INFINITY ? probe(ground, count, lambda, JUDGE_CYCLES * words * words,
                                               top, &random) /
                                             PROBES
                                       : count;
    }
    big_record_clear(&slice.record);
    mpz_clears(start, slice.end, slice.scratch, slice.verdict.culprit, terms.first, terms.step,
               NULL);
    return cycles;
}

void search_slice(const struct ground *ground, uint32_t part, uint32_t parts, struct sink *sink)
{
    take_slice(ground, part, parts, sink);
}

double slices_cycles(const struct ground *ground, uint32_t parts)
{
    return parts * (take_slice(ground, 0, parts, NULL) + JUDGE_CYCLES);
}
