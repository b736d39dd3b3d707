/* What the classes of n, those of its primes and the multiple imply for each other. */
#include "arith/modular.h"
#include "search/scope/scope.h"

/* The products of classes are followed only while one more prime takes at most so many. */
#define MOST_PRODUCTS 4096

/* Up to this modulus, each class is asked whether it may hold a prime. */
#define MOST_LISTED_MODULUS 64

static bool is_admissible(struct family family, uint64_t divisor)
{
    struct preproduct examined = {.value = divisor};
    factor_64(&examined.factors, divisor);
    return preproduct_examine(family, &examined) == ADMISSIBLE;
}

/* Every n of the class has the divisor gcd(residue, modulus). Each prime of the multiple divides n,
 * and its order divides n - delta(n). */
static bool may_hold_n(const struct scope *scope, uint32_t residue, uint32_t modulus)
{
    const struct search_params *params = &scope->params;
    int32_t only_sign = family_only_sign(params->family);
    bool plus = only_sign >= 0, minus = only_sign <= 0;
    for (uint32_t i = 0; i < params->multiple.count; i++) {
        uint64_t p = params->multiple.primes[i];
        uint64_t shared = gcd_64(p - (uint64_t)family_sign(params->family, p), modulus);
        if (modulus % p == 0 && residue % p)
            return false;
        plus &= residue % shared == 1 % shared;
        minus &= residue % shared == shared - 1;
    }
    return (plus || minus) && is_admissible(params->family, gcd_64(residue, modulus));
}

/* A class that is not prime to its modulus holds at most one prime. Any other is ruled out if a
 * barred number divides the orders of all its primes, whichever sign they have. */
static bool may_hold_prime(const struct scope *scope, uint32_t residue, uint32_t modulus)
{
    struct family family = scope->params.family;
    uint64_t common = gcd_64(residue, modulus);
    if (common > 1)
        return common % modulus == residue && is_admissible(family, common) &&
               rules_allow(&scope->rules, common, family_sign(family, common));
    uint64_t odd = residue % 2 ? residue : residue + modulus, period = modulus << modulus % 2;
    int32_t known = family_only_sign(family);
    if (!known && period % abs_64(family.discriminant) == 0)
        known = family_sign(family, odd);
    for (int32_t sign = known ?: -1; sign <= (known ?: 1); sign += 2) {
        bool barred = false;
        for (uint32_t i = 0; i < scope->rules.barred.count; i++) {
            uint64_t t = scope->rules.barred.words[i];
            barred |= period % t == 0 && (odd - (uint64_t)sign) % t == 0;
        }
        if (!barred)
            return true;
    }
    return false;
}

static bool keep_classes(const struct scope *scope, struct classes *classes,
                         bool (*keeps)(const struct scope *, uint32_t residue, uint32_t modulus))
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < classes->count; i++)
        if (keeps(scope, classes->residues[i], classes->modulus))
            classes->residues[kept++] = classes->residues[i];
    classes->count = kept;
    return kept;
}

/* Multiplies the products by one more prime. Returns false if they become too many to follow. */
static bool multiply_classes(struct classes *products, const struct classes *primes)
{
    struct classes next = {.modulus = products->modulus};
    if (products->count * primes->count > MOST_PRODUCTS)
        return false;
    for (uint32_t i = 0; i < products->count; i++)
        for (uint32_t j = 0; j < primes->count; j++)
            if (!classes_include(&next, (uint32_t)((uint64_t)products->residues[i] *
                                                   primes->residues[j] % next.modulus)))
                return false;
    *products = next;
    return true;
}

/* The classes of the primes modulo a divisor of n's modulus. That is the modulus itself if it is
 * small, as the classes of n rule out some primes by themselves; else what the two moduli share. */
static struct classes classes_of_primes(const struct scope *scope)
{
    const struct classes *given = &scope->params.prime_classes;
    uint32_t modulus = scope->params.classes.modulus,
             shared = (uint32_t)gcd_64(modulus, given->modulus);
    struct classes primes = {.modulus = modulus <= MOST_LISTED_MODULUS ? modulus : shared};
    for (uint32_t i = 0; modulus > MOST_LISTED_MODULUS && i < given->count; i++)
        classes_include(&primes, given->residues[i] % shared);
    for (uint32_t x = 0; modulus <= MOST_LISTED_MODULUS && x < modulus; x++)
        if (classes_within(given, x % shared, shared) && may_hold_prime(scope, x, modulus))
            classes_include(&primes, x);
    return primes;
}

/* n is a product of k of the classes of its primes. */
static bool trim_counts(struct scope *scope)
{
    struct search_params *params = &scope->params;
    const struct classes primes = classes_of_primes(scope);
    uint32_t shared = primes.modulus;
    struct classes products = {.modulus = shared, .count = 1, .residues = {1}};
    uint32_t least = 0, most = 0;
    bool followed = shared > 1;
    for (uint32_t k = 1; k <= params->most_factors; k++) {
        followed = followed && multiply_classes(&products, &primes);
        bool met = !followed;
        for (uint32_t i = 0; i < params->classes.count && !met; i++)
            met = classes_have(&products, params->classes.residues[i]);
        if (met && k >= params->least_factors)
            least = least ?: k, most = k;
    }
    params->least_factors = least;
    params->most_factors = most;
    return most;
}

bool trim_classes(struct scope *scope)
{
    return keep_classes(scope, &scope->params.classes, may_hold_n) &&
           keep_classes(scope, &scope->params.prime_classes, may_hold_prime) && trim_counts(scope);
}
