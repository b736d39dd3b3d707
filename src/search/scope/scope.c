/* Each step below narrows some filters by the others, and the steps are repeated until none gains.
 * A step may always do less than it could, so the walks through the primes give up on a set that is
 * very thin. */
#include "search/scope/scope.h"

#include "arith/modular.h"
#include "arith/prime.h"

/* A walk to the next allowed prime stops after so many candidates. */
#define MOST_TRIES 4096

#define MOST_ROUNDS 4

/* The scope, with its bounds and its multiple in GMP's integers while they change. */
struct tightening {
    struct scope *scope;
    mpz_t from, last; /* the closed range of n */
    mpz_t multiple, product, scratch;
};

static bool is_allowed(const struct scope *scope, uint64_t p)
{
    int32_t sign = p % 2 ? family_sign(scope->params.family, p) : 0;
    return sign && rules_allow(&scope->rules, p, sign) &&
           classes_have(&scope->params.prime_classes, p) && is_prime_64(p);
}

/* Walks from p towards `end`, and past no allowed prime. Returns that prime; or a number beyond the
 * end, if there is none; or the place where it gave up. */
static uint64_t walk(const struct scope *scope, uint64_t p, uint64_t end, bool down)
{
    for (uint32_t tries = 0;; tries++, p = down ? p - 1 : p + 1) {
        p = classes_nearest(&scope->params.prime_classes, p, down);
        if ((down ? p < end : p > end) || tries == MOST_TRIES || is_allowed(scope, p))
            return p;
    }
}

/* Moves both ends of a closed range onto allowed primes. Returns whether anything is left. */
static bool trim_range(const struct scope *scope, uint64_t *low, uint64_t *high)
{
    *low = walk(scope, MAX_OF(*low, 3), *high, false);
    if (*low <= *high)
        *high = walk(scope, *high, *low, true);
    return *low < *high || (*low == *high && is_allowed(scope, *low));
}

/* Lowers a word to an integer of any size. */
static void lower_to(uint64_t *word, const mpz_t most)
{
    if (mpz_cmp_ui(most, *word) < 0)
        *word = mpz_get_ui(most);
}

static bool has_prime(const struct multiple *multiple, uint64_t p)
{
    for (uint32_t i = 0; i < multiple->count; i++)
        if (multiple->primes[i] == p)
            return true;
    return false;
}

/* Makes the multiple one of that divisor too. */
static void force_divisor(struct tightening *work, uint64_t divisor)
{
    uint64_t more = divisor / mpz_gcd_ui(NULL, work->multiple, divisor);
    mpz_mul_ui(work->multiple, work->multiple, more);
    if (mpz_cmp(work->multiple, work->last) <= 0)
        multiple_times(&work->scope->params.multiple, more);
}

/* Whether that prime of the multiple repeats an earlier one, or has one in its order. */
static bool clashes(struct family family, const struct multiple *multiple, uint32_t place)
{
    uint64_t p = multiple->primes[place], order = p - (uint64_t)family_sign(family, p);
    for (uint32_t i = 0; i < place; i++)
        if (multiple->primes[i] == p || order % multiple->primes[i] == 0)
            return true;
    return false;
}

static enum emptiness follow_multiple(struct tightening *work)
{
    struct scope *scope = work->scope;
    struct search_params *params = &scope->params;
    const struct multiple *known = &params->multiple;
    force_divisor(work, classes_gcd(&params->classes));
    if (mpz_cmp(work->multiple, work->last) > 0)
        return EMPTY_BY_SIZE;
    for (uint32_t i = 0; i < known->count; i++) {
        if (!is_allowed(scope, known->primes[i]) || clashes(params->family, known, i))
            return EMPTY_BY_MULTIPLE;
        rules_require(&scope->rules, params->family, known->primes[i]);
        params->least_high = MIN_OF(params->least_high, known->primes[i]);
        params->largest_low = MAX_OF(params->largest_low, known->primes[i]);
    }
    params->least_factors = MAX_OF(params->least_factors, known->count);
    return NOT_EMPTY;
}

/* Each prime is at most n/prime + 2, and two primes are twins. */
static enum emptiness trim_ranges(struct tightening *work)
{
    struct scope *scope = work->scope;
    struct search_params *params = &scope->params;
    if (params->most_factors == 2) {
        params->least_low = MAX_OF(params->least_low + 2, params->largest_low) - 2;
        params->largest_high = MIN_OF(params->largest_high, params->least_high + 2);
    }
    if (!trim_range(scope, &params->least_low, &params->least_high))
        return EMPTY_BY_LEAST;
    if (!trim_range(scope, &params->largest_low, &params->largest_high))
        return EMPTY_BY_LARGEST;
    if (params->least_low == params->least_high)
        force_divisor(work, params->least_low);
    if (params->largest_low == params->largest_high)
        force_divisor(work, params->largest_low);
    mpz_root(work->scratch, work->last, params->least_factors);
    lower_to(&params->least_high, work->scratch);
    mpz_add_ui(work->scratch, work->last, 1);
    mpz_sqrt(work->scratch, work->scratch);
    mpz_add_ui(work->scratch, work->scratch, 1);
    lower_to(&params->largest_high, work->scratch);
    params->least_high = MIN_OF(params->least_high, params->largest_high);
    params->largest_low = MAX_OF(params->largest_low, params->least_low + 1);
    mpz_set_ui(work->scratch, params->largest_low);
    mpz_mul_ui(work->scratch, work->scratch, params->largest_low - 2);
    if (mpz_cmp(work->scratch, work->from) > 0)
        mpz_set(work->from, work->scratch);
    if (params->least_high + 2 < params->largest_low)
        params->least_factors = MAX_OF(params->least_factors, 3);
    return params->least_low > params->least_high || params->largest_low > params->largest_high
               ? EMPTY_BY_SIZE
               : NOT_EMPTY;
}

/* The next allowed prime that the multiple lacks, past p in that direction; or 0 for none. If the
 * walk gives up, the place where it did so stands in for that prime. */
static uint64_t next_free(const struct scope *scope, uint64_t p, bool down)
{
    const struct search_params *params = &scope->params;
    do
        p = down ? walk(scope, p - 1, params->least_low, true)
                 : walk(scope, p + 1, params->largest_high, false);
    while (has_prime(&params->multiple, p));
    return p < params->least_low || p > params->largest_high ? 0 : p;
}

/* The least n with k primes is the multiple times the least other primes, of which the last must
 * reach the range of the largest unless the multiple does. That bounds k, n and the largest prime.
 */
static void follow_least_product(struct tightening *work)
{
    struct search_params *params = &work->scope->params;
    uint32_t k = params->multiple.count;
    uint64_t known = k ? params->multiple.primes[k - 1] : 0, p = params->least_low - 1;
    uint64_t lacking = known < params->largest_low ? params->largest_low : 0, highest = known;
    bool first = true;
    mpz_set(work->product, work->multiple);
    for (; k < params->most_factors && (p = next_free(work->scope, p, false)); k++) {
        mpz_mul_ui(work->scratch, work->product, MAX_OF(p, lacking));
        if (mpz_cmp(work->scratch, work->last) > 0)
            break;
        if (k + 1 == params->least_factors && mpz_cmp(work->scratch, work->from) > 0)
            mpz_set(work->from, work->scratch);
        if (k + 1 >= params->least_factors && first) {
            first = false;
            highest = params->largest_high;
            mpz_tdiv_q(work->scratch, work->last, work->product);
            lower_to(&highest, work->scratch);
        }
        mpz_mul_ui(work->product, work->product, p);
    }
    params->most_factors = MIN_OF(params->most_factors, k);
    params->largest_high = MIN_OF(params->largest_high, MAX_OF(highest, known));
}

/* The greatest n with k primes is the multiple times the greatest other primes. That bounds k and n
 * from the other side, and the largest prime is at least the k-th root of n. */
static void follow_greatest_product(struct tightening *work)
{
    struct search_params *params = &work->scope->params;
    uint32_t k = params->multiple.count;
    mpz_set(work->product, work->multiple);
    for (uint64_t p = params->largest_high + 1;
         mpz_cmp(work->product, work->last) < 0 && k < params->most_factors &&
         (p = next_free(work->scope, p, true));
         k++) {
        if (mpz_cmp(work->product, work->from) < 0)
            params->least_factors = MAX_OF(params->least_factors, k + 1);
        mpz_mul_ui(work->product, work->product, p);
    }
    if (mpz_cmp(work->product, work->last) < 0)
        mpz_set(work->last, work->product);
    uint64_t root = params->largest_high + 1;
    mpz_root(work->scratch, work->from, params->most_factors);
    lower_to(&root, work->scratch);
    params->largest_low = MAX_OF(params->largest_low, root);
}

static bool may_have_n(const struct tightening *work)
{
    const struct search_params *params = &work->scope->params;
    return params->least_factors <= params->most_factors && mpz_cmp(work->from, work->last) <= 0 &&
           mpz_cmp(work->multiple, work->last) <= 0 && params->largest_low <= params->largest_high;
}

static enum emptiness tighten_once(struct tightening *work)
{
    struct scope *scope = work->scope;
    struct search_params *params = &scope->params;
    rules_aim(&scope->rules, params->family, &params->classes);
    enum emptiness empty = follow_multiple(work);
    if (empty || params->least_factors > params->most_factors)
        return empty ?: EMPTY_BY_SIZE;
    if (!trim_classes(scope))
        return EMPTY_BY_CLASSES;
    if (!(classes_share(&params->prime_classes) > 0)) /* they hold only primes of their modulus */
        scope->rules.most = MIN_OF(scope->rules.most, params->prime_classes.modulus);
    params->largest_high = MIN_OF(params->largest_high, scope->rules.most);
    if ((empty = trim_ranges(work)) || (empty = follow_multiple(work)))
        return empty;
    follow_least_product(work);
    if (may_have_n(work))
        follow_greatest_product(work);
    return may_have_n(work) ? NOT_EMPTY : EMPTY_BY_SIZE;
}

static bool same_ranges(const struct search_params *a, const struct search_params *b)
{
    return a->least_factors == b->least_factors && a->most_factors == b->most_factors &&
           a->least_low == b->least_low && a->least_high == b->least_high &&
           a->largest_low == b->largest_low && a->largest_high == b->largest_high;
}

void tighten(const struct search_params *question, struct scope *scope)
{
    if (question->family.kind == FAMILY_ANY) {
        tighten_any(question, scope);
        return;
    }
    struct search_params *params = &scope->params;
    struct tightening work = {.scope = scope};
    *scope = (struct scope){.params = *question, .rules = EVERY_PRIME};
    scope->rules.least = MAX_OF(question->least_low, 3);
    scope->rules.most = question->largest_high;
    params->largest_high = MIN_OF(params->largest_high, INT64_MAX);
    if (family_only_sign(params->family))
        params->least_factors = MAX_OF(params->least_factors, 3);
    mpz_inits(work.from, work.last, work.multiple, work.product, work.scratch, NULL);
    natural_to_mpz(work.from, &question->from);
    natural_to_mpz(work.last, &question->bound);
    mpz_sub_ui(work.last, work.last, 1);
    natural_to_mpz(work.multiple, &question->multiple.value);
    if (!may_have_n(&work) || (question->multiple.value.capped > 1 && !question->multiple.count))
        scope->empty = EMPTY_BY_SIZE;
    for (uint32_t round = 0; round < MOST_ROUNDS && !scope->empty; round++) {
        struct search_params before = *params;
        scope->empty = tighten_once(&work);
        if (same_ranges(&before, params))
            break;
    }
    if (!scope->empty) {
        mpz_add_ui(work.last, work.last, 1);
        params->from = natural_from_mpz(work.from);
        params->bound = natural_from_mpz(work.last);
    }
    mpz_clears(work.from, work.last, work.multiple, work.product, work.scratch, NULL);
}
