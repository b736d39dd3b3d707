/* The scan and thirds kernels against plain twins, at the edges of their ranges. */
#include "unit.h"

#include "arith/factor.h"
#include "arith/modular.h"
#include "search/prime_table.h"

#define MOST_HITS 200000

static struct hit {
    uint32_t lane, place, side;
    int64_t order;
} hits[MOST_HITS];
static size_t hit_count;

static void note_hit(void *context, uint32_t lane, uint32_t place, uint32_t side, int64_t order)
{
    (void)context;
    CHECK(hit_count < MOST_HITS);
    hits[hit_count++] = (struct hit){lane, place, side, order};
}

static size_t times_hit(struct hit wanted)
{
    size_t times = 0;
    for (size_t i = 0; i < hit_count; i++)
        times += hits[i].order == wanted.order && hits[i].lane == wanted.lane &&
                 hits[i].place == wanted.place && hits[i].side == wanted.side;
    return times;
}

/* Returns how many true hits there are for one prime, multiplier and side. */
static size_t plain_scan(const struct multiplier_scan *scan, struct hit hit)
{
    int64_t s = 2 * (int64_t)scan->halves[hit.lane] + 1, q = (int64_t)abs_64(s),
            order = (int64_t)abs_64(s - 1);
    int64_t size = (int64_t)scan->first + hit.place,
            wheel = scan->wheels[scan->ranges[hit.place].wheel];
    int64_t inverse = (int64_t)inverse_64(2 * (uint64_t)size, (uint64_t)q),
            low = (int64_t)scan->ranges[hit.place].low;
    int64_t a = hit.side & SIDE_NEGATIVE_U ? -1 : 1, b = hit.side & SIDE_NEGATIVE_X ? -1 : 1;
    size_t found = 0;
    hit.order = low + ((-2 * b * inverse - low) % (2 * q) + 2 * q) % (2 * q);
    for (; inverse && (double)hit.order <= scan->ranges[hit.place].high &&
           (hit.order - low) / q < order * wheel;
         hit.order += 2 * q) {
        int128_t x = 1 + (int128_t)b * size * hit.order;
        CHECK(x % q == 0);
        if ((x + a * b * size) % order * hit.order % order ||
            !(scan->ranges[hit.place].classes[hit.side] >> hit.order / 2 % wheel & 1))
            continue;
        CHECK(times_hit(hit) == 1);
        found++;
    }
    return found;
}

void test_scan(void)
{
    static struct prime_set signs;
    static const uint64_t classes[SCAN_WHEELS][SIDES] = {
        {1, 1, 0, 1}, {5, 16, 1, 10}, {UINT64_C(1) << 62, 1, 6, 0}};
    static const uint64_t starts[] = {70, 900, 30000, 3000000, 1000000000};
    prime_set_init(&signs, LUCAS_FAMILY(5));
    for (uint32_t trial = 0; trial < 8 * LENGTH_OF(starts); trial++) {
        struct prime_table table = {.limit = starts[trial / 8]};
        CHECK(prime_table_extend(&table, &signs, table.limit + 3000));
        struct multiplier_scan scan = {table.halves,
                                       trial % 2 ? SCAN_PRIMES : 37,
                                       7,
                                       1 + (uint64_t)random_edgy(30),
                                       {1, 5, 63},
                                       .hit = note_hit};
        for (uint32_t i = 0; i < scan.count; i++) {
            /* A multiple of the order of q is a hit, if q divides x; one is put at the end of a
             * range. */
            int64_t s = prime_table_signed(&table, i), size = (int64_t)scan.first + i;
            int128_t order = abs_64(s - 1), q = abs_64(s);
            CHECK(q > 0);
            int128_t hit =
                order * (q - (int128_t)inverse_64((uint64_t)(size * order % q), (uint64_t)q));
            double high = hit >> 45 ? SCAN_ORDER_LIMIT - 1 : (double)hit;
            scan.ranges[i].high = high;
            double low = high - (double)random_below(1500 * (uint64_t)q);
            scan.ranges[i].low = MAX_OF(low, 1);
            scan.ranges[i].wheel = (i + trial) % SCAN_WHEELS;
            scan.ranges[i].classes = classes[scan.ranges[i].wheel];
        }
        size_t found = hit_count = 0;
        kernels->scan(&scan);
        for (uint32_t i = 0; i < scan.prime_count * scan.count * SIDES; i++)
            found += plain_scan(
                &scan, (struct hit){i / SIDES / scan.count, i / SIDES % scan.count, i % SIDES, 0});
        CHECK(found > 0 || trial >= 32);
        prime_table_free(&table);
    }
}

static void note_third(void *context, int64_t g, int64_t b, int64_t c)
{
    (void)g;
    note_hit(context, 0, (uint32_t)b, 0, c);
}

/* Every divisor of W is tried, for primes up to 10^9 and W up to 2^46. */
void test_thirds(void)
{
    static struct term_list terms;
    static uint64_t divisors[32768];
    size_t found = 0;
    for (uint32_t trial = 0; trial < 300; trial++) {
        int64_t a = (1 + (int64_t)random_edgy(3)) * (random_below(2) ? 1 : -1),
                g = 2 + 2 * (int64_t)random_edgy(26);
        int64_t s = 1 + g * a, first = 8 + (int64_t)random_edgy(trial % 4 ? 6 : 16);
        struct thirds thirds = {(double)s, (double)random_edgy(90),
                                trial % 3 ? 0
                                : a < 0   ? -1
                                          : 1,
                                note_third, NULL};
        int64_t side = thirds.only_sign ? thirds.only_sign : 1 - 2 * (int64_t)random_below(2);
        for (int64_t i = 0; i < 70; i++) {
            terms.cofactor[i] = (double)(1 + g * side * (first + i));
            terms.owner[i] = (double)g;
        }
        hit_count = 0;
        kernels->thirds(&thirds, &terms, 70);
        for (int64_t b = side * first; b != side * (first + 70); b += side) {
            int64_t w = a + b * s, z = 1 + g * (a + b);
            struct factors factors = {0};
            factor_64(&factors, abs_64(w));
            list_divisors(&factors, divisors);
            for (size_t i = 0; gcd_64(abs_64(a), abs_64(b)) == 1 && i < 2 * divisor_count(&factors);
                 i++) {
                int64_t c = (int64_t)divisors[i / 2] * (i % 2 ? -1 : 1);
                if ((w / c + z) % (a * b) || abs_64(w / c) > abs_64(s) + 1 ||
                    c * thirds.only_sign < 0 ||
                    (double)g * (double)abs_64(c) * (double)abs_64(1 + g * b) > thirds.limit)
                    continue;
                CHECK(times_hit((struct hit){0, (uint32_t)b, 0, c}) == 1);
                found++;
            }
        }
    }
    CHECK(found > 300);
}

static void note_quotient(void *sums, int64_t dividend, int64_t divisor)
{
    CHECK(divisor && dividend % divisor == 0);
    ((uint64_t *)sums)[0]++;
    ((uint64_t *)sums)[1] += (uint64_t)dividend * 1000003 + (uint64_t)divisor;
}

/* One place is planted, with a dividend of up to 2^50; and some divisors pass through 0. */
void test_quotients(void)
{
    for (uint32_t trial = 0; trial < 3000; trial++) {
        int64_t count = 1 + (int64_t)random_below(200),
                place = (int64_t)random_below((uint64_t)count);
        int64_t sign = trial & 1 ? -1 : 1,
                divisor = sign * (1 + (int64_t)random_edgy(trial % 3 ? 30 : 4));
        int64_t dividend = (int64_t)random_edgy(49) / divisor * divisor * (trial & 2 ? -1 : 1);
        int64_t steps[2] = {(int64_t)random_edgy(40), (int64_t)random_edgy(trial % 3 ? 20 : 1)};
        uint64_t found[2] = {0, 0}, wanted[2] = {0, 0};
        dividend -= place * steps[0];
        divisor -= place * steps[1];
        kernels->quotients(&(struct quotients){(double)dividend, (double)steps[0], (double)divisor,
                                               (double)steps[1], (uint64_t)count, note_quotient,
                                               found});
        for (; count--; dividend += steps[0], divisor += steps[1])
            if (divisor && dividend % divisor == 0)
                note_quotient(wanted, dividend, divisor);
        CHECK(wanted[0] && found[0] == wanted[0] && found[1] == wanted[1]);
    }
}
