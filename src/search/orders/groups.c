#include "search/orders/groups.h"

#include "arith/factor.h"
#include "arith/modular.h"
#include "arith/rough.h"
#include "arith/symbol.h"
#include "base/array.h"

#include <math.h>

/* One sieve covers at most so many even numbers, and so many primes. */
#define SIEVED_HALVES (1 << 21)
#define SIEVED_PRIMES 65535

/* Nanoseconds: to sieve one even number, to start one sieving prime, and to factor without a sieve.
 */
#define HALF_COST 1.2
#define PRIME_COST 5.0
#define ALONE_COST 600.0

/* No even number below 2^47 has more distinct primes. */
#define MOST_DIVISORS 12

/* Nor more odd primes, counted with their repeats. */
#define MOST_ODD_FACTORS 30

/* The powers of the primes below this are sieved too. */
#define SIEVED_POWERS 256
#define REPEATED (UINT64_C(1) << 63)

/* Of one number: the product of its hits, and then what is left of it; and how many primes they
 * are, and then where the next goes. */
struct group_tally {
    uint64_t product, next;
};

bool list_primes(struct prime_list *list, struct prime_stream *stream, bool two, size_t most)
{
    list->count = list->divisor_count = 0;
    for (uint64_t p = 2; list->count < most && (two || prime_stream_next(stream, &p));
         two = false) {
        if (!got_memory(ARRAY_RESERVE(list->primes, list->capacities[2], list->count + 1)))
            return false;
        list->primes[list->count++] = p;
    }
    for (size_t side = 0; side < 2; side++) {
        if (!got_memory(ARRAY_RESERVE(list->groups[side], list->capacities[side], list->count + 1)))
            return false;
        memset(list->groups[side], 0, list->count * sizeof(struct group));
    }
    return list->count;
}

void prime_list_free(struct prime_list *list)
{
    free(list->primes);
    free(list->groups[0]);
    free(list->groups[1]);
    free(list->divisors);
}

/* The quotient of two integers below 2^47, if the second divides the first; else 0. */
static inline uint64_t exact_quotient(uint64_t a, uint64_t b)
{
    double quotient = (double)(int64_t)a / (double)(int64_t)b;
    return (uint64_t)(int64_t)quotient * b == a ? (uint64_t)(int64_t)quotient : 0;
}

static void factor_alone(struct prime_list *list, uint32_t place, int32_t sign)
{
    struct factors factors;
    factors.count = 0;
    factor_64(&factors, list->primes[place] - (uint64_t)sign);
    list->groups[sign < 0][place] = (struct group){(uint32_t)list->divisor_count, factors.count};
    memcpy(list->divisors + list->divisor_count, factors.primes, factors.count * sizeof(uint64_t));
    list->divisor_count += factors.count;
}

/* Adds a hit with that tag for each listed number that the step divides. */
static inline uint64_t *add_hits(uint64_t *hit, const uint16_t *map, uint64_t first, size_t halves,
                                 uint64_t step, uint64_t tag)
{
    for (size_t at = step - 1 - remainder_64(first - 1, step); at < halves; at += step) {
        *hit = tag | map[at];
        hit += map[at] != 0;
    }
    return hit;
}

/* The map has a place for each even number, which names its prime from 1, or is 0. A hit is such a
 * name, with an odd prime of that number above it, and REPEATED if it stands for a higher power.
 * Returns how many. */
static size_t sieve_halves(struct group_work *work, uint64_t first, size_t halves)
{
    const struct prime_list *sieving = work->sieving;
    uint64_t *hit = work->hits, last = first + halves, most = sieving->primes[sieving->count - 1];
    REQUIRE(most * most >= last);
    for (const uint64_t *l = sieving->primes + 1; *l * *l < last; l++) {
        hit = add_hits(hit, work->map, first, halves, *l, *l << 16);
        /* A larger prime is left to repeat in what remains of a number. */
        for (uint64_t power = *l * *l; *l < SIEVED_POWERS && power < last; power *= *l)
            hit = add_hits(hit, work->map, first, halves, power, *l << 16 | REPEATED);
    }
    return (size_t)(hit - work->hits);
}

/* Each group gets 2, its hits, and the one prime that may be left. */
static void sort_hits(struct group_work *work, struct prime_list *list, struct places places,
                      int32_t sign, size_t count)
{
    struct group_tally *tallies = work->tallies;
    uint64_t *divisors = list->divisors;
    for (size_t i = 1; i <= places.count; i++)
        tallies[i] = (struct group_tally){1, 0};
    for (const uint64_t *hit = work->hits; hit < work->hits + count; hit++) {
        tallies[(uint16_t)*hit].product *= (uint32_t)(*hit >> 16);
        tallies[(uint16_t)*hit].next += *hit < REPEATED;
    }
    for (size_t i = 0; i < places.count; i++) {
        struct group_tally *tally = &tallies[i + 1];
        uint64_t size = list->primes[places.at[i]] - (uint64_t)sign, start = list->divisor_count;
        tally->product = exact_quotient(size >> __builtin_ctzll(size), tally->product);
        list->groups[sign < 0][places.at[i]] =
            (struct group){(uint32_t)start, (uint32_t)tally->next + 1};
        divisors[start] = 2;
        list->divisor_count += tally->next + 2;
        tally->next = start + 1;
    }
    for (const uint64_t *hit = work->hits; hit < work->hits + count; hit++)
        if (*hit < REPEATED) {
            struct group_tally *tally = &tallies[(uint16_t)*hit];
            uint64_t l = divisors[tally->next++] = *hit >> 16;
            for (uint64_t less; l >= SIEVED_POWERS && (less = exact_quotient(tally->product, l));)
                tally->product = less;
        }
    for (size_t i = 0; i < places.count; i++) {
        divisors[tallies[i + 1].next] = tallies[i + 1].product;
        list->groups[sign < 0][places.at[i]].count += tallies[i + 1].product > 1;
    }
}

static void factor_stretch(struct group_work *work, struct prime_list *list, struct places places,
                           int32_t sign)
{
    uint64_t first = (list->primes[*places.at] - (uint64_t)sign) / 2;
    size_t halves = (list->primes[places.at[places.count - 1]] - (uint64_t)sign) / 2 - first + 1;
    double sieving =
        HALF_COST * (double)halves + PRIME_COST * rough_prime_count(sqrt((double)(first + halves)));
    if (!got_memory(ARRAY_RESERVE(list->divisors, list->capacities[3],
                                  list->divisor_count + (MOST_DIVISORS + 1) * places.count)))
        return;
    if (first < 2 || sieving > ALONE_COST * (double)places.count) {
        for (size_t i = 0; i < places.count; i++)
            factor_alone(list, places.at[i], sign);
        return;
    }
    if (!got_memory(
            ARRAY_RESERVE(work->map, work->capacities[0], halves) &&
            ARRAY_RESERVE(work->hits, work->capacities[1], MOST_ODD_FACTORS * places.count + 1) &&
            ARRAY_RESERVE(work->tallies, work->capacities[3], places.count + 1)))
        return;
    memset(work->map, 0, halves * sizeof *work->map);
    for (size_t i = 0; i < places.count; i++)
        work->map[(list->primes[places.at[i]] - (uint64_t)sign) / 2 - first] = (uint16_t)(i + 1);
    sort_hits(work, list, places, sign, sieve_halves(work, first, halves));
}

void factor_groups(struct group_work *work, struct prime_list *list, struct places places,
                   int32_t sign)
{
    size_t count = 0;
    if (!got_memory(ARRAY_RESERVE(work->lacking, work->capacities[2], places.count + 1)))
        return;
    for (size_t i = 0; i < places.count; i++) {
        work->lacking[count] = places.at[i];
        count += !list->groups[sign < 0][places.at[i]].count;
    }
    /* The primes 2 and 3 go by themselves, as a sieve cannot start there. */
    for (size_t start = 0, end = 0; start < count && !must_stop(); start = end) {
        uint64_t first = list->primes[work->lacking[start]],
                 limit = first < 5 ? 5 : first + 2 * (uint64_t)SIEVED_HALVES;
        while (end < MIN_OF(count, start + SIEVED_PRIMES) &&
               list->primes[work->lacking[end]] < limit)
            end++;
        factor_stretch(work, list, (struct places){work->lacking + start, end - start}, sign);
    }
}

int32_t group_sign(const struct element *element, uint64_t p)
{
    uint64_t needed = element->base ?: abs_64(element->pair.b);
    if (needed >= p && needed % p == 0)
        return 0;
    return element->base ? 1 : p == 2 ? 0 : symbol_64(discriminant_of(element->pair), p);
}

/* Each l that passes leaves the order, and is queued again if it is still there. Returns how many
 * are. */
static size_t drop_divisors(struct group_work *work, const struct element *element, size_t count,
                            double largest, uint64_t *orders)
{
    struct power_queue *queue = &work->queue;
    size_t passed = work->kernels->powers(element, queue, count, largest, work->passed), left = 0;
    for (size_t i = 0; i < passed; i++) {
        uint32_t at = work->passed[i], owner = work->owners[at];
        uint64_t l = work->divisors[at], exponent = exact_quotient(queue->low[at], l);
        orders[owner] = exact_quotient(orders[owner], l);
        queue->modulus[left] = queue->modulus[at];
        queue->low[left] = exponent;
        work->owners[left] = owner;
        work->divisors[left] = l;
        left += exponent != 0;
    }
    return left;
}

void find_orders(struct group_work *work, const struct prime_list *list, struct places places,
                 const struct element *element, const int8_t *signs, uint64_t *orders)
{
    struct power_queue *queue = &work->queue;
    double largest = places.count ? (double)list->primes[places.at[places.count - 1]] : 0;
    size_t count = 0;
    memset(queue->high, 0,
           MIN_OF(MOST_DIVISORS * places.count, POWER_CAPACITY) * sizeof *queue->high);
    for (size_t i = 0; i < places.count; i++) {
        int32_t sign = signs ? signs[i] : 1;
        uint64_t p = list->primes[places.at[i]], size = p - (uint64_t)sign;
        struct group group = list->groups[sign < 0][places.at[i]];
        orders[i] = sign ? size : 0;
        while (count + MOST_DIVISORS > POWER_CAPACITY)
            count = drop_divisors(work, element, count, largest, orders);
        for (uint32_t j = 0; sign && j < group.count; j++, count++) {
            work->owners[count] = (uint32_t)i;
            work->divisors[count] = list->divisors[group.start + j];
            queue->modulus[count] = (double)(int64_t)p;
            queue->low[count] =
                (uint64_t)(int64_t)((double)(int64_t)size / (double)(int64_t)work->divisors[count]);
        }
    }
    while (count)
        count = drop_divisors(work, element, count, largest, orders);
}

void group_work_free(struct group_work *work)
{
    free(work->map);
    free(work->hits);
    free(work->tallies);
    free(work->lacking);
}
