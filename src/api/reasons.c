#include "api/reasons.h"

#include "api/ceilings.h"
#include "arith/prime.h"
#include "base/decimal.h"
#include "search/completion/completion.h"
#include "search/scope/scope.h"

#include <inttypes.h>

/* Words a reason. Returns true, as there is one. */
#define say(reason, ...) (fail(reason, __VA_ARGS__), true)

/* What follows m in m - delta(m). */
const char *order_text(struct family family, const mpz_t m)
{
    return family_sign_mpz(family, m) < 0 ? "+ 1" : "- 1";
}

/* Asking again costs as much as the first answer, so a longer n is not asked about. */
#define SECOND_OPINION_BITS 1024

/* A clause that names another family to which n belongs, or "". */
static const char *other_family(struct family tried, const mpz_t n)
{
    const struct family families[] = {CARMICHAEL_FAMILY, LUCAS_CARMICHAEL_FAMILY};
    static const char *const clauses[] = {
        "; but it is a Carmichael number, of the family carmichael",
        "; but it is a Lucas-Carmichael number, of the family lucas-carmichael"};
    const char *clause = "";
    struct big_record record;
    struct verdict verdict;
    big_record_init(&record);
    mpz_init(verdict.culprit);
    mpz_set(record.n, n);
    for (size_t i = 0; i < LENGTH_OF(families) && mpz_sizeinbase(n, 2) <= SECOND_OPINION_BITS;
         i++) {
        record.count = 0;
        if (same_family(tried, families[i]))
            continue;
        judge(families[i], &record, &verdict);
        clause = verdict.kind == VERDICT_PSEUDOPRIME ? clauses[i] : clause;
    }
    mpz_clear(verdict.culprit);
    big_record_clear(&record);
    return clause;
}

bool explain_verdict(struct failure *reason, struct family family, const struct big_record *record,
                     const struct verdict *verdict)
{
    const char *n = SHOWN(record->n), *culprit = SHOWN(verdict->culprit);
    bool fermat = same_family(family, CARMICHAEL_FAMILY), lucas = has_symbols(family);
    switch (verdict->kind) {
    case VERDICT_PSEUDOPRIME:
        return verdict->probable &&
               say(reason,
                   "%s passes, but this rests on probable primes: %s is too large for a proof", n,
                   SHOWN(record->factors[record->count - 1]));
    case VERDICT_TOO_SMALL:
        return say(reason, "%s is not composite", n);
    case VERDICT_EVEN:
        return say(reason, "%s is even", n);
    case VERDICT_PRIME:
        return say(reason, "%s is %s", n, verdict->probable ? "a probable prime" : "prime");
    case VERDICT_DISCRIMINANT:
        return say(reason, "%s shares the factor %s with %s%s", n, culprit, FAMILY_NAME(family),
                   other_family(family, record->n));
    case VERDICT_SQUARE:
        return say(reason, "%s is not squarefree: the square of %s divides it", n, culprit);
    case VERDICT_COMPOSITE_FACTOR:
        return say(reason, "%s is listed with the factor %s, which is not prime", n, culprit);
    case VERDICT_CRITERION:
        return say(reason, "%s fails %s%s at the %sprime %s: %s %s does not divide n %s%s", n,
                   fermat  ? "Korselt's criterion"
                   : lucas ? "Williams' criterion for "
                           : "the Lucas-Carmichael criterion",
                   lucas ? FAMILY_NAME(family) : "", verdict->probable ? "probable " : "", culprit,
                   culprit, order_text(family, verdict->culprit), order_text(family, record->n),
                   other_family(family, record->n));
    case VERDICT_LUCAS:
        return say(reason, "%s fails a %s%s%s", n,
                   fermat  ? "Fermat test that every Carmichael number passes"
                   : lucas ? "Lucas test of "
                           : "Lucas test that every Lucas-Carmichael number passes",
                   lucas ? FAMILY_NAME(family) : "", other_family(family, record->n));
    default:
        return say(reason,
                   "%s is undecided: it is too hard to factor; give it with its prime factors", n);
    }
}

bool explain_inadmissible(struct failure *reason, const struct preproduct *preproduct,
                          enum admissibility verdict)
{
    const char *value = DECIMAL(preproduct->value);
    if (verdict == INADMISSIBLE_EVEN)
        fail(reason, "%s is not admissible: it is even", value);
    else if (verdict != ADMISSIBLE)
        fail(reason, "%s is not admissible: %" PRIu64 " divides %s", value, preproduct->culprit,
             verdict == INADMISSIBLE_SQUARE   ? "it twice"
             : verdict == INADMISSIBLE_LAMBDA ? "both it and its lambda"
                                              : "both it and the discriminant");
    return verdict != ADMISSIBLE;
}

static bool explain_barren_range(struct failure *reason, const char *end, uint64_t low,
                                 uint64_t high)
{
    uint64_t p = low;
    while (p <= high && p < INT64_MAX && !is_prime_64(p))
        p++;
    if (p <= high || p == INT64_MAX)
        return false;
    if (low < high)
        return say(reason,
                   "no prime lies from %" PRIu64 " to %" PRIu64 ", so no n has its %s there", low,
                   high, end);
    return say(reason,
               "%" PRIu64
               " is not prime, so it is the %s prime of no n; for a range, write %" PRIu64
               ": or :%" PRIu64,
               low, end, low, low);
}

/* Classes that are not prime to their modulus hold only primes that divide it. */
static bool explain_barren_classes(struct failure *reason, const struct classes *classes)
{
    struct factors factors = {0};
    uint64_t held = 0, count = 0;
    factor_64(&factors, classes->modulus);
    for (uint32_t i = 0; i < factors.count; i++)
        if (factors.primes[i] > 2 && classes_have(classes, factors.primes[i]))
            held = factors.primes[i], count++;
    if (count > 1 || classes_share(classes) > 0)
        return false;
    if (classes->count > 1)
        return say(reason,
                   "those classes modulo %" PRIu32
                   " hold no odd prime%s%s, so no n has all its primes there",
                   classes->modulus, held ? " but " : "", held ? DECIMAL(held) : "");
    return say(reason,
               "the class %" PRIu32 " mod %" PRIu32
               " holds no odd prime%s%s, so no n has all its primes there",
               *classes->residues, classes->modulus, held ? " but " : "",
               held ? DECIMAL(held) : "");
}

bool explain_empty(struct failure *reason, const struct search_params *params)
{
    struct scope scope;
    tighten(params, &scope);
    if (!scope.empty)
        return false;
    const struct multiple *multiple =
        scope.empty == EMPTY_BY_MULTIPLE ? &scope.params.multiple : &params->multiple;
    const char *value = NATURAL_TEXT(&multiple->value);
    if (explain_barren_range(reason, "largest", params->largest_low, params->largest_high) ||
        explain_barren_range(reason, "least", params->least_low, params->least_high) ||
        (params->family.kind != FAMILY_ANY &&
         explain_barren_classes(reason, &params->prime_classes)))
        return true;
    if (params->least_low > params->largest_high)
        return say(reason, "the least prime would be above the largest");
    if (multiple->value.capped > 1 && natural_compare(&multiple->value, &params->bound) >= 0)
        return say(reason, "no multiple of %s is below the bound", value);
    if (params->family.kind == FAMILY_ANY)
        return false;
    if (multiple->unsplit)
        return is_finite(params) &&
               say(reason, "%s has a prime that --largest-prime rules out", value);
    if (multiple->value.capped > 1 && !multiple->count)
        return say(reason,
                   params->bound.capped > BOUND_LIMIT
                       ? "%s has a prime past 2^64"
                       : "%s has a prime above the square root of the bound, which no n has",
                   value);
    if (multiple->value.capped <= BOUND_LIMIT) {
        struct preproduct examined = multiple_as_preproduct(multiple);
        if (explain_inadmissible(reason, &examined, preproduct_examine(params->family, &examined)))
            return true;
    } else if (scope.empty == EMPTY_BY_MULTIPLE) {
        return say(reason, "%s is not admissible, or has a prime that a filter rules out", value);
    }
    if (scope.empty == EMPTY_BY_LEAST || scope.empty == EMPTY_BY_LARGEST)
        return say(reason,
                   "the family, or another filter, rules out each prime that could be the %s",
                   scope.empty == EMPTY_BY_LEAST ? "least" : "largest");
    return scope.empty != EMPTY_BY_SIZE &&
           say(reason, "the filters contradict each other, so no n meets them all");
}

const char *preproduct_fault(const mpz_t preproduct, uint128_t bound)
{
    if (!mpz_sgn(preproduct))
        return "is not a preproduct, which is positive";
    if (bound)
        return NULL;
    if (mpz_cmp_ui(preproduct, 1) == 0)
        return "is the case of twin primes, which needs a bound; give one with -B";
    if (mpz_cmp_ui(preproduct, UNBOUNDED_PREPRODUCT_LIMIT) > 0)
        return "is past the limit P <= 1.4e8 (140000000) without a bound; give one with -B";
    return NULL;
}
