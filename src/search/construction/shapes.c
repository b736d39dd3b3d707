#include "search/construction/shapes.h"

#include "arith/modular.h"
#include "arith/rough.h"
#include "arith/symbol.h"

#include <stdlib.h>

/* Shapes are made of so many multipliers. */
#define MULTIPLIERS 64
#define TRIPLES (MULTIPLIERS * (MULTIPLIERS - 1) * (MULTIPLIERS - 2) / 6)

/* A shape is kept if one of so many classes that are drawn for it meets every condition. */
#define TRIAL_CLASSES 16

/* Whether h, given modulo the ruling prime, leaves that one symbol at the three primes. They are
 * alike modulo 4, so by reciprocity their own symbols modulo it may be compared. */
static bool suits(const struct demands *demands, const struct shape *shape,
                  struct ruling_prime ruling, uint64_t h)
{
    uint64_t q = ruling.value, sign = demands->sign > 0 ? 1 : q - 1;
    int32_t wanted = ruling.symbol * reciprocity(demands, q);
    for (size_t i = 0; i < 3; i++) {
        uint64_t p = remainder_128((uint128_t)h * shape->multipliers[i] + sign, q);
        int32_t symbol = symbol_64(p > q / 2 ? -(int64_t)(q - p) : (int64_t)p, q);
        if (!symbol || (wanted && symbol != wanted))
            return false;
        wanted = symbol;
    }
    return true;
}

/* With the multipliers a, b and c, the criterion is h (ab + bc + ca) + sign (a + b + c) = 0 modulo
 * abc. The bit above the last 1 of h is drawn too, as (2|p) may depend on it. */
static void start_class(const struct demands *demands, const struct shape *shape, uint64_t *random,
                        mpz_t residue, mpz_t modulus)
{
    uint64_t a = shape->multipliers[0], b = shape->multipliers[1], c = shape->multipliers[2];
    uint64_t h =
        remainder_128((uint128_t)(a + b + c) *
                          inverse_64((a * b + b * c + c * a) % shape->product, shape->product),
                      shape->product);
    uint64_t low_bits = next_random(random) & 2 ? 3 : 1;
    h = demands->sign > 0 && h ? shape->product - h : h;
    /* h is 2^twos times an odd number, which is `low_bits` modulo 4. */
    for (uint32_t i = 0; i < demands->twos; i++)
        h = (h + h % 2 * shape->product) / 2;
    while (h % 4 != low_bits)
        h += shape->product;
    mpz_set_ui(residue, h);
    mpz_mul_2exp(residue, residue, demands->twos);
    mpz_set_ui(modulus, shape->product);
    mpz_mul_2exp(modulus, modulus, modulus_twos(demands));
}

/* The Chinese remainder theorem, by trial: steps of the modulus lead through all classes of the
 * next prime, and about a quarter of those suit. */
bool draw_class(const struct demands *demands, const struct shape *shape, size_t ruled,
                uint64_t *random, mpz_t residue, mpz_t modulus)
{
    start_class(demands, shape, random, residue, modulus);
    for (size_t i = 0; i < ruled; i++) {
        struct ruling_prime ruling = demands->primes[i];
        uint64_t q = ruling.value, start = mpz_fdiv_ui(residue, q), step = mpz_fdiv_ui(modulus, q);
        uint64_t classes = step ? q : 1, steps = next_random(random) % classes;
        for (uint64_t tried = 1;
             !suits(demands, shape, ruling, remainder_128((uint128_t)steps * step + start, q));
             tried++, steps = (steps + 1) % classes)
            if (tried == classes)
                return false;
        mpz_addmul_ui(residue, modulus, steps);
        mpz_mul_ui(modulus, modulus, classes);
    }
    return true;
}

void shape_prime(mpz_t p, const struct demands *demands, const struct shape *shape, size_t place,
                 const mpz_t h)
{
    mpz_mul_ui(p, h, shape->multipliers[place]);
    (demands->sign > 0 ? mpz_add_ui : mpz_sub_ui)(p, p, 1);
}

bool meets_conditions(const struct demands *demands, const struct shape *shape, const mpz_t h,
                      size_t first, size_t end, mpz_t scratch[3])
{
    for (size_t i = 0; i < 3 && first < end; i++)
        shape_prime(scratch[i], demands, shape, i, h);
    for (; first < end; first++) {
        struct condition condition = demands->conditions[first];
        int32_t symbol = condition.symbol ?: mpz_ui_kronecker(condition.number, scratch[0]);
        for (size_t i = !condition.symbol; i < 3; i++)
            if (mpz_ui_kronecker(condition.number, scratch[i]) != symbol)
                return false;
    }
    return true;
}

/* Where a ruling prime divides one multiplier, that prime p is the sign modulo it, which fixes
 * their symbol. */
static bool is_barred(const struct demands *demands, uint32_t multiplier)
{
    for (size_t i = 0; i < demands->prime_count && demands->primes[i].value <= multiplier; i++)
        if (multiplier % demands->primes[i].value == 0 &&
            demands->primes[i].symbol * reciprocity(demands, demands->primes[i].value) ==
                (demands->sign < 0 && demands->primes[i].value % 4 == 3 ? 1 : -1))
            return true;
    return false;
}

static int compare_shapes(const void *left, const void *right)
{
    const struct shape *a = left, *b = right;
    if (a->product != b->product)
        return a->product < b->product ? -1 : 1;
    return (int)a->multipliers[0] - (int)b->multipliers[0]
               ?: (int)a->multipliers[1] - (int)b->multipliers[1];
}

/* Where h has just one 2, the multipliers must be alike modulo 4 for (2|p) to be one symbol. */
static size_t list_triples(const struct demands *demands, struct shape triples[TRIPLES])
{
    uint32_t all[MULTIPLIERS], alike = demands->even && demands->twos == 1 ? 4 : 2;
    size_t count = 0;
    for (uint32_t m = 1, listed = 0; listed < MULTIPLIERS; m += 2)
        if (!is_barred(demands, m))
            all[listed++] = m;
    for (size_t k = 0; k < MULTIPLIERS; k++)
        for (size_t j = 0; j < k; j++)
            for (size_t i = 0; i < j; i++) {
                uint64_t a = all[i], b = all[j], c = all[k];
                if ((b - a) % alike == 0 && (c - a) % alike == 0 && gcd_64(a, b) == 1 &&
                    gcd_64(a * b, c) == 1)
                    triples[count++] = (struct shape){{all[i], all[j], all[k]}, a * b * c};
            }
    qsort(triples, count, sizeof *triples, compare_shapes);
    return count;
}

static bool is_workable(const struct demands *demands, const struct shape *shape)
{
    uint64_t random = shape->product;
    bool drawn = true, met = false;
    mpz_t h, modulus, scratch[3];
    mpz_inits(h, modulus, scratch[0], scratch[1], scratch[2], NULL);
    for (uint32_t trial = 0; trial < TRIAL_CLASSES && drawn && !met; trial++) {
        drawn = draw_class(demands, shape, demands->prime_count, &random, h, modulus);
        met = drawn && meets_conditions(demands, shape, h, 0, demands->condition_count, scratch);
    }
    mpz_clears(h, modulus, scratch[0], scratch[1], scratch[2], NULL);
    return met;
}

size_t list_shapes(const struct demands *demands, struct shape *shapes, size_t most)
{
    struct shape *triples = malloc(TRIPLES * sizeof *triples);
    size_t count = 0, total = triples ? list_triples(demands, triples) : 0;
    if (!triples)
        stop_for(stopped_by_memory);
    for (size_t i = 0; i < total && count < most && !must_stop(); i++)
        if (is_workable(demands, &triples[i]))
            shapes[count++] = triples[i];
    free(triples);
    return count;
}
