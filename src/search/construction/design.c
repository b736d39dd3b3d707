#include "search/construction/design.h"

#include "arith/rough.h"
#include "base/array.h"
#include "search/prime_stream.h"

/* Of the ruling primes that are left to chance. */
#define MOST_UNRULED 12 /* a shape with more is not tried */
#define ROOMY_UNRULED 2 /* a size with more is not roomy */

/* So many windows are to hold one number. */
#define WINDOWS_PER_NUMBER 8
#define LEAST_WINDOW 256
#define MOST_WINDOW (1 << 24)

/* A ruling prime is taken to cost so many bits of the supply, or one more if its symbol is laid
 * down; and a roomy size has so many more than its records need. Both err on the safe side. */
#define BITS_PER_RULE 3
#define SPARE_BITS 6

/* A wish is not tried if even a hopeful count leaves the supply so many bits short of one number.
 */
#define HOPELESS_BITS 4

#define ROUND_BITS 16

/* The sieve goes up to the fourth power of a prime's bits over DEPTH_DIVISOR, but at least to
 * LEAST_DEPTH and at most to MOST_DEPTH. */
#define DEPTH_DIVISOR (1 << 18)
#define LEAST_DEPTH 200
#define MOST_DEPTH (1 << 26)

/* Of so many h, one gives three primes. They are odd, and no ruling prime divides them. */
static double rarity(const struct demands *demands, uint32_t bits)
{
    double each = 0.693 * bits / 3 / 2;
    for (size_t i = 0; i < demands->prime_count; i++)
        each -= each / (double)demands->primes[i].value;
    return each * each * each;
}

/* n lies between the product times (h - 1)^3 and that times (h + 1)^3. */
static void root_of_size(mpz_t root, uint32_t bits, uint64_t product)
{
    mpz_set_ui(root, 0);
    mpz_setbit(root, bits);
    mpz_tdiv_q_ui(root, root, product);
    mpz_root(root, root, 3);
}

/* The fitting must have its shape, and its integers initialised. `rare` is the rarity. */
static void fit_shape(struct fitting *fitting, const struct demands *demands, uint32_t bits,
                      double rare)
{
    double window = MAX_OF(rare / WINDOWS_PER_NUMBER, LEAST_WINDOW);
    root_of_size(fitting->low, bits - 1, fitting->shape.product);
    root_of_size(fitting->high, bits, fitting->shape.product);
    mpz_add_ui(fitting->low, fitting->low, 2);
    mpz_sub_ui(fitting->high, fitting->high, 2);
    mpz_t places;
    mpz_init(places);
    mpz_sub(places, fitting->high, fitting->low);
    mpz_tdiv_q_ui(places, places, fitting->shape.product);
    mpz_tdiv_q_2exp(places, places, modulus_twos(demands));
    for (fitting->ruled = 0; fitting->ruled < demands->prime_count; fitting->ruled++) {
        uint64_t q = demands->primes[fitting->ruled].value;
        mpz_tdiv_q_ui(places, places, fitting->shape.product % q ? q : 1);
        if (mpz_cmp_d(places, MIN_OF(window, MOST_WINDOW)) < 0)
            break;
    }
    mpz_clear(places);
    uint64_t last = fitting->ruled ? demands->primes[fitting->ruled - 1].value : 2;
    fitting->settled = 0;
    while (fitting->settled < demands->condition_count &&
           demands->conditions[fitting->settled].largest <= last)
        fitting->settled++;
    for (size_t i = fitting->ruled; i < demands->prime_count && window < MOST_WINDOW; i++)
        window *= 4;
    fitting->window = (uint32_t)MIN_OF(window, MOST_WINDOW);
}

/* The binary logarithm of how many products of three primes the best shape has at that size, but
 * for the ruling primes and the chances. Sets how many of the first are ruled. */
static double supply_of(const struct design *design, uint32_t bits, size_t *ruled)
{
    const struct demands *demands = design->demands;
    struct fitting best = {.shape = design->shapes[0]};
    mpz_inits(best.low, best.high, NULL);
    double rare = rarity(demands, bits);
    fit_shape(&best, demands, bits, rare);
    mpz_sub(best.high, best.high, best.low);
    double supply = (double)mpz_sizeinbase(best.high, 2) - modulus_twos(demands) -
                    rough_log2((double)best.shape.product) - rough_log2(MAX_OF(rare, 1));
    mpz_clears(best.low, best.high, NULL);
    *ruled = best.ruled;
    return supply;
}

/* What the chances and the ruling primes take of it, at so many bits for each of those. */
static double bits_taken(const struct demands *demands, size_t per_rule)
{
    size_t bits = BITS_PER_CHANCE * demands->chances;
    for (size_t i = 0; i < demands->prime_count; i++)
        bits += per_rule + (demands->primes[i].symbol != 0);
    return (double)bits;
}

bool is_roomy(const struct design *design, uint32_t bits, uint64_t records)
{
    if (!design->shape_count)
        return false;
    size_t ruled;
    double supply = supply_of(design, bits, &ruled) - bits_taken(design->demands, BITS_PER_RULE);
    return ruled + ROOMY_UNRULED >= design->demands->prime_count &&
           supply >= rough_log2((double)records) + SPARE_BITS;
}

static bool is_cramped(const struct design *design)
{
    const struct demands *demands = design->demands;
    return (demands->wishes.twos || demands->wishes.selfridge) &&
           supply_of(design, design->bits, &(size_t){0}) - bits_taken(demands, 1) < -HOPELESS_BITS;
}

uint32_t roomy_size(const struct design *design, uint64_t records)
{
    for (uint32_t bits = design->bits / ROUND_BITS * ROUND_BITS + ROUND_BITS; bits <= MOST_BITS;
         bits += ROUND_BITS)
        if (is_roomy(design, bits, records))
            return bits;
    return 0;
}

/* Whether even the largest size would leave too many ruling primes to chance. */
static bool is_hopeless(const struct demands *demands)
{
    size_t ruled = 0;
    for (uint32_t bits = 0; ruled < demands->prime_count && bits < MOST_BITS / 3; ruled++)
        bits += bit_length_128(demands->primes[ruled].value) - 1;
    return ruled + MOST_UNRULED < demands->prime_count;
}

static bool list_sieving_primes(struct design *design)
{
    uint64_t size = design->bits / 3, depth = size * size * size * size / DEPTH_DIVISOR;
    struct prime_stream stream;
    bool good = true;
    prime_stream_open(&stream, 3, MIN_OF(MAX_OF(depth, LEAST_DEPTH), MOST_DEPTH));
    for (uint64_t q; good && prime_stream_next(&stream, &q);)
        if ((good = ARRAY_RESERVE(design->sieving_primes, design->sieving_capacity,
                                  design->sieving_count + 1)))
            design->sieving_primes[design->sieving_count++] = (uint32_t)q;
    return prime_stream_close(&stream) && good;
}

struct design *design_new(const struct demands *demands, uint32_t bits)
{
    REQUIRE(bits >= LEAST_BITS && bits <= MOST_BITS);
    struct design *design = calloc(1, sizeof *design);
    if (!design)
        return NULL;
    design->demands = demands;
    design->bits = bits;
    design->shape_count =
        is_hopeless(demands) ? 0 : list_shapes(demands, design->shapes, SHAPE_BITS / bits);
    double rare = rarity(demands, bits);
    bool cramped = design->shape_count && is_cramped(design);
    for (size_t i = 0; i < design->shape_count && !cramped; i++) {
        struct fitting *fitting = &design->fittings[design->fitting_count];
        fitting->shape = design->shapes[i];
        mpz_inits(fitting->low, fitting->high, NULL);
        fit_shape(fitting, demands, bits, rare);
        if (fitting->ruled + MOST_UNRULED >= demands->prime_count)
            design->fitting_count++;
        else
            mpz_clears(fitting->low, fitting->high, NULL);
    }
    if (!design->fitting_count || list_sieving_primes(design))
        return design;
    design_free(design);
    return NULL;
}

void design_free(struct design *design)
{
    if (!design)
        return;
    for (size_t i = 0; i < design->fitting_count; i++)
        mpz_clears(design->fittings[i].low, design->fittings[i].high, NULL);
    free(design->sieving_primes);
    free(design);
}
