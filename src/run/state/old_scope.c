/* The scope in formats 1 to 3. Stems and dealt roots go to their parts by the index of a prime in
 * the set, so a set with one prime more or less would lose numbers. */
#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/roots.h"
#include "run/state/old_formats.h"

#define OLD_MOST_BARRED 64

_Static_assert(MOST_RULES >= OLD_MOST_BARRED, "the rules must hold those of format 3");

static void bar(struct word_list *barred, uint64_t divisor)
{
    bool needed = barred->count < OLD_MOST_BARRED;
    for (uint32_t i = 0; i < barred->count; i++)
        needed &= divisor % barred->words[i] != 0;
    if (needed)
        barred->words[barred->count++] = divisor;
}

/* The multiple took in the gcd of the classes, and a least prime that was given as one number. */
static void force_primes(struct search_params *params)
{
    struct multiple *multiple = &params->multiple;
    bool one_prime = params->least_low == params->least_high && is_prime_64(params->least_low);
    uint64_t divisors[] = {classes_gcd(&params->classes), one_prime ? params->least_low : 1};
    for (size_t i = 0; i < LENGTH_OF(divisors); i++) {
        uint64_t more =
            divisors[i] / gcd_64(remainder_128(multiple->value.capped, divisors[i]), divisors[i]);
        if (multiple->value.capped <= BOUND_LIMIT / more)
            multiple_times(multiple, more);
    }
}

static void prune(const struct search_params *params, struct prime_rules *rules)
{
    const struct classes *classes = &params->classes;
    int32_t only_sign = family_only_sign(params->family);
    rules->least = MAX_OF(params->least_low, 3);
    rules->most = params->largest_high;
    if (!(classes_share(&params->prime_classes) > 0))
        rules->most = MIN_OF(rules->most, params->prime_classes.modulus);
    struct factors orders = {0}, modulus = {0};
    for (uint32_t i = 0; i < params->multiple.count; i++) {
        uint64_t p = params->multiple.primes[i];
        factor_64(&orders, p - (uint64_t)family_sign(params->family, p));
        bar(&rules->barred, p);
    }
    for (uint32_t i = 1; i < orders.count; i++)
        rules_remove(rules, orders.primes[i]);
    factor_64(&modulus, classes->modulus);
    for (const uint64_t *p = modulus.primes; p < modulus.primes + modulus.count; p++)
        if (*p > 2 && !classes_within(classes, 0, (uint32_t)*p))
            rules_remove(rules, *p);
    uint64_t divisors[256];
    list_divisors(&modulus, divisors);
    for (const uint64_t *t = divisors; t < divisors + divisor_count(&modulus); t++)
        if ((only_sign < 0 || !classes_within(classes, 1, (uint32_t)*t)) &&
            (only_sign > 0 || !classes_within(classes, (uint32_t)*t - 1, (uint32_t)*t)))
            bar(&rules->barred, *t);
}

void old_scope(const struct search_params *question, bool pruned, struct scope *scope)
{
    struct search_params *params = &scope->params;
    *params = *question;
    scope->rules = EVERY_PRIME;
    if (scope->empty)
        return;
    force_primes(params);
    if (pruned)
        prune(params, &scope->rules);
    params->least_high = MIN_OF(params->least_high, scope->rules.most);
    /* The rest changes no unit, but the searches rely on ranges that are within the bound. */
    const struct multiple *known = &params->multiple;
    uint64_t by_window = root_floor(params->from.capped, params->most_factors);
    params->largest_low = MAX_OF(MAX_OF(params->largest_low, scope->rules.least),
                                 known->count ? known->primes[known->count - 1] : by_window);
    params->largest_high = MIN_OF(MIN_OF(params->largest_high, scope->rules.most),
                                  root_floor(params->bound.capped, 2) + 1);
    if (family_only_sign(params->family))
        params->least_factors = MAX_OF(params->least_factors, 3);
}
