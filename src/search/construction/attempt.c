#include "search/construction/attempt.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/roots.h"
#include "arith/rough.h"
#include "base/array.h"
#include "criterion/verdict.h"

/* An attempt draws windows until it has done so much work. */
#define LEAST_WORK 1000000

#define RULING_WORK 500   /* to draw a class modulo one ruling prime */
#define SIEVING_WORK 120  /* to sieve by one prime */
#define PLACE_WORK 8      /* to pass over one place of a window */
#define SURVIVOR_WORK 150 /* to look at an h that the sieve has left */

/* A short window is sieved only by the primes up to so many times its length. */
#define DEPTH_PER_PLACE 1024

struct workshop {
    const struct design *design;
    const struct fitting *fitting;
    struct findings *findings;
    uint64_t random;
    /* The window is the h = first + modulus i, for i below its size. */
    mpz_t first, modulus, h, primes[3];
    uint8_t *struck;
    size_t size, capacity;
};

/* The work of one strong test on a number of so many bits. */
static uint64_t power_work(uint64_t bits)
{
    return 20 * bits + bits * bits * bits / 2500;
}

/* Sets x to a random number below the limit. */
static void draw_below(mpz_t x, const mpz_t limit, uint64_t *random)
{
    mpz_set_ui(x, 0);
    for (size_t words = mpz_size(limit) + 1; words--;) {
        mpz_mul_2exp(x, x, 64);
        mpz_add_ui(x, x, next_random(random));
    }
    mpz_mod(x, x, limit);
}

/* Draws a class, and one of the windows that its h of the right size make. False: it has none, or
 * fails a condition. */
static bool draw_window(struct workshop *shop)
{
    const struct demands *demands = shop->design->demands;
    const struct fitting *fitting = shop->fitting;
    shop->findings->work += RULING_WORK * (fitting->ruled + 1);
    if (!draw_class(demands, &fitting->shape, fitting->ruled, &shop->random, shop->first,
                    shop->modulus) ||
        !meets_conditions(demands, &fitting->shape, shop->first, 0, fitting->settled, shop->primes))
        return false;
    mpz_sub(shop->first, shop->first, fitting->low);
    mpz_mod(shop->first, shop->first, shop->modulus);
    mpz_add(shop->first, shop->first, fitting->low);
    if (mpz_cmp(shop->first, fitting->high) > 0)
        return false;
    mpz_t places, windows, skipped;
    mpz_inits(places, windows, skipped, NULL);
    mpz_sub(places, fitting->high, shop->first);
    mpz_tdiv_q(places, places, shop->modulus);
    mpz_add_ui(places, places, 1);
    mpz_cdiv_q_ui(windows, places, fitting->window);
    draw_below(skipped, windows, &shop->random);
    mpz_mul_ui(skipped, skipped, fitting->window);
    mpz_addmul(shop->first, shop->modulus, skipped);
    mpz_sub(places, places, skipped);
    shop->size = mpz_cmp_ui(places, fitting->window) < 0 ? mpz_get_ui(places) : fitting->window;
    mpz_clears(places, windows, skipped, NULL);
    return true;
}

/* q divides sign + m h at the places i = -(first + sign/m)/modulus, modulo q. One that divides the
 * modulus divides none of the three. */
static void strike_multiples(struct workshop *shop, uint64_t q)
{
    const struct shape *shape = &shop->fitting->shape;
    uint64_t step = mpz_fdiv_ui(shop->modulus, q), product = shape->product % q;
    if (!step)
        return;
    uint64_t inverse = inverse_64(step * product % q, q);
    uint64_t common = mpz_fdiv_ui(shop->first, q) * product % q;
    for (size_t i = 0; i < 3; i++) {
        uint64_t others = shape->product / shape->multipliers[i] % q;
        uint64_t sum = common + (shop->design->demands->sign > 0 ? others : q - others);
        for (size_t at = (2 * q - sum) * inverse % q; at < shop->size; at += q)
            shop->struck[at] = 1;
    }
}

static void sieve_window(struct workshop *shop)
{
    const struct design *design = shop->design;
    size_t i = 0;
    memset(shop->struck, 0, shop->size);
    for (; i < design->sieving_count && design->sieving_primes[i] / DEPTH_PER_PLACE < shop->size &&
           (i % 4096 || !must_stop());
         i++)
        strike_multiples(shop, design->sieving_primes[i]);
    shop->findings->work += SIEVING_WORK * i + PLACE_WORK * shop->size;
    shop->findings->stats.terms += shop->size;
}

static bool gives_three_primes(struct workshop *shop)
{
    for (size_t i = 0; i < 3; i++) {
        shape_prime(shop->primes[i], shop->design->demands, &shop->fitting->shape, i, shop->h);
        shop->findings->work += power_work(shop->design->bits / 3);
        shop->findings->stats.primality++;
        if (!strong_test(shop->primes[i], 2))
            return false;
    }
    return true;
}

/* A base that is left to chance may pass at any squaring. For a wish of twos, the first such base
 * that is no square must pass at the last but one. Later ones may depend on it, and so be unable
 * to. */
static bool passes_late(const struct demands *demands, const mpz_t n)
{
    const struct test_set *set = demands->tests;
    if (demands->wishes.twos < 2 || !(set->tests >> TEST_STRONG & 1))
        return true;
    for (size_t i = 0; i < test_base_count(set); i++) {
        uint64_t base = test_base(set, i), root = root_floor(base, 2);
        if (root * root == base || mpz_ui_kronecker(base, n) < 0)
            continue;
        mpz_t index, power;
        mpz_inits(index, power, NULL);
        mpz_tdiv_q_2exp(index, n, 2);
        power_mpz(power, base, index, n);
        bool late = mpz_cmp_ui(power, 1) != 0;
        mpz_clears(index, power, NULL);
        return late;
    }
    return true;
}

/* Nothing above is trusted: the judges are those of alpsp-check and of alpsp-test. */
static bool passes_judges(const struct demands *demands, struct big_record *record, bool *probable)
{
    struct verdict verdict;
    struct tester tester;
    enum test_outcome outcome;
    mpz_init(verdict.culprit);
    tester_init(&tester);
    try_tests(&tester, demands->tests, record, 1, &outcome);
    bool fools = outcome == OUTCOME_FOOLS && passes_late(demands, record->n);
    if (fools)
        judge(demands->family, record, &verdict);
    tester_clear(&tester);
    mpz_clear(verdict.culprit);
    bool passes = fools && verdict.kind == VERDICT_PSEUDOPRIME;
    *probable |= passes && verdict.probable;
    return passes;
}

static void offer_product(struct workshop *shop)
{
    const struct design *design = shop->design;
    struct findings *findings = shop->findings;
    if (!ARRAY_RESERVE(findings->records, findings->capacity, findings->count + 1)) {
        stop_for(stopped_by_memory);
        return;
    }
    struct big_record *record = &findings->records[findings->count];
    big_record_init(record);
    mpz_set_ui(record->n, 1);
    for (size_t i = 0; i < 3; i++) {
        big_record_push(record, shop->primes[i]);
        mpz_mul(record->n, record->n, shop->primes[i]);
    }
    REQUIRE(mpz_sizeinbase(record->n, 2) == design->bits);
    findings->work += (test_base_count(design->demands->tests) + 4) * power_work(design->bits);
    if (passes_judges(design->demands, record, &findings->probable))
        findings->count++;
    else
        big_record_clear(record);
}

static void search_window(struct workshop *shop, uint64_t most_work)
{
    const struct demands *demands = shop->design->demands;
    if (!ARRAY_RESERVE(shop->struck, shop->capacity, shop->size) || !shop->struck) {
        stop_for(stopped_by_memory);
        return;
    }
    sieve_window(shop);
    for (size_t at = 0; at < shop->size && shop->findings->work < most_work; at++) {
        if (shop->struck[at])
            continue;
        if (must_stop())
            return;
        mpz_set(shop->h, shop->first);
        mpz_addmul_ui(shop->h, shop->modulus, at);
        shop->findings->work += SURVIVOR_WORK;
        if (meets_conditions(demands, &shop->fitting->shape, shop->h, shop->fitting->settled,
                             demands->condition_count, shop->primes) &&
            gives_three_primes(shop))
            offer_product(shop);
    }
}

struct findings *attempt(const struct design *design, uint64_t seed, uint64_t most_work)
{
    struct workshop shop = {design, .findings = calloc(1, sizeof *shop.findings), .random = seed};
    REQUIRE(design->fitting_count);
    if (!shop.findings) {
        stop_for(stopped_by_memory);
        return NULL;
    }
    mpz_inits(shop.first, shop.modulus, shop.h, shop.primes[0], shop.primes[1], shop.primes[2],
              NULL);
    while (shop.findings->work < LEAST_WORK && !must_stop()) {
        /* The first shapes have most of the numbers, and are drawn most often. */
        size_t among = 1 + next_random(&shop.random) % design->fitting_count;
        shop.fitting = &design->fittings[next_random(&shop.random) % among];
        if (draw_window(&shop))
            search_window(&shop, most_work);
    }
    mpz_clears(shop.first, shop.modulus, shop.h, shop.primes[0], shop.primes[1], shop.primes[2],
               NULL);
    free(shop.struck);
    return shop.findings;
}

void findings_free(struct findings *findings)
{
    while (findings->count)
        big_record_clear(&findings->records[--findings->count]);
    free(findings->records);
    free(findings);
}
