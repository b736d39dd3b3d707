#include "search/search.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "criterion/verdict.h"

struct search_params search_everything(struct family family, uint128_t bound)
{
    return (struct search_params){
        .family = family,
        .bound = natural_of(bound),
        .multiple.value = natural_of(1),
        .crossover = 1,
        .least_factors = 2,
        .most_factors = MOST_PRIMES,
        .largest_low = 0,
        .largest_high = UINT64_MAX,
        .least_high = INT64_MAX,
        .prime_classes = EVERY_CLASS,
        .classes = EVERY_CLASS,
    };
}

uint32_t most_primes_below(const struct search_params *params)
{
    const struct natural *bound = &params->bound;
    if (params->family.kind == FAMILY_ANY)
        return bit_length_128(bound->capped);
    uint32_t count = 0;
    mpz_t product;
    mpz_init_set_ui(product, 3);
    for (uint64_t p = 5; natural_compare_mpz(bound, product) > 0; p += 2)
        if (is_prime_64(p))
            mpz_mul_ui(product, product, p), count++;
    mpz_clear(product);
    return count;
}

static void include_factors(struct multiple *multiple, const struct factors *factors)
{
    for (uint32_t i = 0; i < factors->count; i++)
        for (uint32_t j = 0; j < factors->exponents[i] && multiple->count < MOST_PRIMES; j++) {
            uint32_t at = multiple->count++;
            for (; at && multiple->primes[at - 1] > factors->primes[i]; at--)
                multiple->primes[at] = multiple->primes[at - 1];
            multiple->primes[at] = factors->primes[i];
        }
}

struct multiple multiple_of(struct big_record *whole)
{
    struct multiple multiple = {.value = natural_from_mpz(whole->n)};
    if (multiple.value.capped <= BOUND_LIMIT) {
        struct factors factors = {0};
        if (factor_128(&factors, multiple.value.capped))
            include_factors(&multiple, &factors);
        return multiple;
    }
    bool hinted = whole->hints;
    multiple.unsplit = !factor_bare(CARMICHAEL_FAMILY, whole);
    if (!multiple.unsplit && mpz_fits_ulong_p(whole->factors[whole->count - 1]))
        for (; multiple.count < MIN_OF(whole->count, MOST_PRIMES); multiple.count++)
            multiple.primes[multiple.count] = mpz_get_ui(whole->factors[multiple.count]);
    /* A job file keeps only primes of a word, so any other must show without the hints. */
    whole->count = 0;
    return hinted && !multiple.count ? multiple_of(whole) : multiple;
}

void multiple_times(struct multiple *multiple, uint64_t factor)
{
    struct factors factors = {0};
    mpz_t product;
    mpz_init(product);
    natural_to_mpz(product, &multiple->value);
    mpz_mul_ui(product, product, factor);
    multiple->value = natural_from_mpz(product);
    mpz_clear(product);
    factor_64(&factors, factor);
    include_factors(multiple, &factors);
}

struct preproduct multiple_as_preproduct(const struct multiple *multiple)
{
    struct preproduct preproduct = {.value = multiple->value.capped};
    REQUIRE(preproduct.value <= BOUND_LIMIT);
    for (uint32_t i = 0; i < multiple->count; i++)
        factors_include(&preproduct.factors, multiple->primes[i], 1);
    return preproduct;
}

static void multiply_out(mpz_t n, const struct record *record, uint128_t largest)
{
    to_mpz_128(n, largest);
    for (uint32_t i = 0; i + 1 < record->count; i++)
        mpz_mul_ui(n, n, record->primes[i]);
}

/* Whether n passes the filters that do not look at its primes. */
static bool selects_n(const struct search_params *params, const struct record *record,
                      uint128_t largest)
{
    uint128_t multiple = params->multiple.value.capped;
    if (record->n != CAPPED)
        return record->n >= params->from.capped &&
               (record->n < params->bound.capped || !params->bound.capped) &&
               classes_have(&params->classes, record->n) &&
               (multiple == 1 || record->n % multiple == 0);
    mpz_t n, divisor;
    mpz_inits(n, divisor, NULL);
    multiply_out(n, record, largest);
    natural_to_mpz(divisor, &params->multiple.value);
    bool selected = natural_compare_mpz(&params->from, n) <= 0 &&
                    (natural_compare_mpz(&params->bound, n) > 0 || !params->bound.capped) &&
                    classes_have(&params->classes, mpz_fdiv_ui(n, params->classes.modulus)) &&
                    mpz_divisible_p(n, divisor);
    mpz_clears(n, divisor, NULL);
    return selected;
}

static bool selects_untested(const struct search_params *params, const struct record *record,
                             uint128_t largest)
{
    uint128_t preproduct = 1;
    if (!search_wants_count(params, record->count) || record->primes[0] < params->least_low ||
        record->primes[0] > params->least_high || largest < params->largest_low ||
        (largest > params->largest_high && params->largest_high < INT64_MAX) ||
        !selects_n(params, record, largest))
        return false;
    for (uint32_t i = 0; params->prime_classes.modulus > 1 && i < record->count; i++)
        if (!classes_have(&params->prime_classes,
                          i + 1 < record->count ? record->primes[i] : largest))
            return false;
    for (uint32_t i = 0; params->crossover > 1 && i + 2 < record->count; i++)
        preproduct = capped_product(preproduct, record->primes[i]);
    return preproduct >= params->crossover;
}

bool search_selects_untested(const struct search_params *params, const struct record *record)
{
    return selects_untested(params, record, record_prime(record, record->count - 1));
}

static bool fools_tests(const struct search_params *params, const struct record *record,
                        uint128_t largest)
{
    if (!params->tests.tests)
        return true;
    mpz_t n;
    mpz_init(n);
    multiply_out(n, record, largest);
    bool fools = test_filter_passes(&params->tests, n);
    mpz_clear(n);
    return fools;
}

bool search_selects_with(const struct search_params *params, const struct record *record,
                         uint128_t largest)
{
    return selects_untested(params, record, largest) && fools_tests(params, record, largest);
}

void search_offer(const struct search_params *params, const struct record *record,
                  struct sink *sink)
{
    if (search_selects_untested(params, record) &&
        (params->family.kind == FAMILY_ANY || williams_criterion(params->family, record)) &&
        fools_tests(params, record, record_prime(record, record->count - 1)) &&
        !sink->emit(sink->context, record))
        sink->out_of_memory = true;
}

void search_stats_add(struct search_stats *total, const struct search_stats *part)
{
    total->nodes += part->nodes;
    total->pairs += part->pairs;
    total->joins += part->joins;
    total->terms += part->terms;
    total->ladders += part->ladders;
    total->primality += part->primality;
}
