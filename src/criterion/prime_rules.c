#include "criterion/prime_rules.h"

#include "arith/factor.h"
#include "arith/modular.h"

#include <string.h>

void rules_remove(struct prime_rules *rules, uint64_t p)
{
    struct word_list *list = &rules->missing;
    uint32_t at = 0;
    while (at < list->count && list->words[at] < p)
        at++;
    if (list->count == MOST_RULES || (at < list->count && list->words[at] == p))
        return;
    memmove(list->words + at + 1, list->words + at, (list->count++ - at) * sizeof p);
    list->words[at] = p;
}

void rules_bar(struct prime_rules *rules, uint64_t divisor)
{
    struct word_list *list = &rules->barred;
    for (uint32_t i = 0; i < list->count; i++)
        if (divisor % list->words[i] == 0)
            return;
    if (list->count < MOST_RULES)
        list->words[list->count++] = divisor;
}

/* Two primes clash if one divides the order of the other. */
void rules_require(struct prime_rules *rules, struct family family, uint64_t p)
{
    struct factors order = {0};
    factor_64(&order, p - (uint64_t)family_sign(family, p));
    for (uint32_t i = 1; i < order.count; i++)
        rules_remove(rules, order.primes[i]);
    rules_bar(rules, p);
}

/* Let t divide the modulus. If it is a prime of n, then n = 0 (mod t). If it divides the order of
 * one, then n = delta(n) (mod t). */
void rules_aim(struct prime_rules *rules, struct family family, const struct classes *classes)
{
    int32_t only_sign = family_only_sign(family);
    uint64_t divisors[256]; /* no modulus has more */
    struct factors factors = {0};
    factor_64(&factors, classes->modulus);
    for (uint32_t i = 0; i < factors.count; i++)
        if (factors.primes[i] > 2 && !classes_within(classes, 0, (uint32_t)factors.primes[i]))
            rules_remove(rules, factors.primes[i]);
    list_divisors(&factors, divisors);
    for (size_t i = 0, count = divisor_count(&factors); i < count; i++) {
        uint32_t t = (uint32_t)divisors[i];
        if (!(only_sign >= 0 && classes_within(classes, 1, t)) &&
            !(only_sign <= 0 && classes_within(classes, t - 1, t)))
            rules_bar(rules, t);
    }
}

bool rules_allow(const struct prime_rules *rules, uint64_t p, int32_t sign)
{
    if (p < rules->least || p > rules->most)
        return false;
    for (uint32_t i = rules->missing.count; i-- && p <= rules->missing.words[i];)
        if (p == rules->missing.words[i])
            return false;
    for (uint32_t i = 0; i < rules->barred.count; i++)
        if (!remainder_64(p - (uint64_t)sign, rules->barred.words[i]))
            return false;
    return true;
}
