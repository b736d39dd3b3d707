/* The cost of the descending search is spread evenly, within a small factor, over the logarithm of
 * the root. So a unit takes the roots from r to r (1 + 1/resolution), and where that is less than
 * one root, a part of one. The resolution grows as B^(1/4), which keeps a unit between some
 * milliseconds at 10^15 and some seconds at 10^24. */
#include "run/plan.h"

#include "arith/modular.h"
#include "arith/prime.h"
#include "arith/roots.h"
#include "base/array.h"
#include "base/guard.h"
#include "run/checksum.h"
#include "search/prime_stream.h"
#include "search/twins.h"

/* Below this, units end on a prime, so that none is empty. */
#define SPARSE_ROOTS (1 << 20)

/* A narrow range of largest primes is still cut into this many units, for the threads. */
#define LEAST_UNITS 16

#define SCAN_BLOCK 64
#define SCAN_PARTS 12
#define FIRST_BLOCKED_PRIME 512
#define SEED_TERMS (1 << 22)

static bool add_unit(struct plan *plan, enum unit_kind kind, uint64_t low, uint64_t high,
                     uint64_t parts)
{
    if (!ARRAY_RESERVE(plan->units, plan->capacity, plan->count + parts))
        return false;
    for (uint32_t part = 0; part < parts; part++)
        plan->units[plan->count++] = (struct unit){kind, part, (uint32_t)parts, 0, low, high};
    return true;
}

static uint64_t prime_from(uint64_t x)
{
    while (x < SPARSE_ROOTS && !is_prime_64(x))
        x++;
    return x;
}

static bool add_range(struct plan *plan, enum unit_kind kind, uint64_t low, uint64_t high,
                      uint64_t resolution)
{
    REQUIRE(resolution > 0);
    uint64_t widest = (high - low) / LEAST_UNITS;
    while (low <= high && (low = prime_from(low)) <= high) {
        REQUIRE(low > 0);
        uint64_t gap = 2 * bit_length_128(low) / 3; /* between primes: about log low */
        uint64_t parts = kind == UNIT_ROOTS ? MIN_OF(resolution * gap / low, low / 32) : 1;
        uint64_t width = MIN_OF(low / resolution, widest);
        uint64_t last =
            parts > 1 || width < gap ? low : MIN_OF(prime_from(low + width - gap), high);
        if (!add_unit(plan, kind, low, last, MAX_OF(parts, 1)))
            return false;
        low = last + 1;
    }
    return true;
}

/* The scan takes a block of primes at a time, so a unit is whole blocks. Up to B^(1/5) a block
 * costs about SCAN_PARTS units of roots, and is dealt into parts. The first primes have too few
 * multipliers for that, and so many hits that they need not fill a block. */
static bool add_scans(struct plan *plan, const struct search_params *params, uint64_t resolution)
{
    const struct shape *shape = &plan->shape;
    uint64_t top = MIN_OF(params->largest_high, largest_possible_prime(params->bound));
    uint64_t last = MIN_OF(root_floor(params->bound / shape->first_root, 2), top);
    uint64_t low = (uint64_t)MIN_OF(shape->least_product / top, last + 1), index = 0, waiting = 0;
    uint64_t fifth_root = root_floor(params->bound, 5);
    struct prime_stream stream;
    bool good = true;
    prime_stream_open(&stream, low, last);
    for (uint64_t q; good && prime_stream_next(&stream, &q); index++) {
        uint64_t primes = q >= FIRST_BLOCKED_PRIME ? SCAN_BLOCK * (1 + index / (32 * resolution))
                                                   : 1 + 4 * q / resolution;
        if (++waiting < primes)
            continue;
        uint64_t root = shape_least_root(shape, q),
                 slices = (uint64_t)(params->bound / root / root) / 128;
        uint64_t parts = MIN_OF(MIN_OF(SCAN_PARTS * fifth_root / q, SCAN_PARTS), slices);
        good = add_unit(plan, UNIT_SCAN, low, q, MAX_OF(parts, 1));
        low = q + 1;
        waiting = 0;
    }
    return prime_stream_close(&stream) && good &&
           (!waiting || add_unit(plan, UNIT_SCAN, low, last, 1));
}

/* Multipliers go in ranges of one ratio, like roots. */
static bool add_lists(struct plan *plan, const struct search_params *params, uint64_t resolution)
{
    uint64_t least = MAX_OF(plan->shape.first_root, plan->shape.least_root),
             most = plan->shape.most_root;
    if (least > most)
        return true;
    uint64_t end = (uint64_t)(params->bound / least / (least - 2)) + 2;
    for (uint64_t low = MAX_OF((uint64_t)(params->from / most / (most + 2)), 1), next; low < end;
         low = next) {
        next = MIN_OF(low + low / resolution + 1, end);
        if (!add_unit(plan, UNIT_LIST, low, next - 1, 1))
            return false;
    }
    return true;
}

static bool add_narrow(struct plan *plan, const struct search_params *params, uint64_t resolution)
{
    const struct shape *shape = &plan->shape;
    uint64_t parts =
        shape->steps_seed ? (uint64_t)(shape->size / SEED_TERMS) + 1 : shape->seed.value > 1;
    return add_unit(plan, UNIT_SEED, 0, 0, parts) && add_lists(plan, params, resolution) &&
           add_range(plan, UNIT_ROOTS, shape->least_root,
                     MIN_OF(shape->most_root, shape->first_root - 1), resolution);
}

/* The cost of the stems grows with the mean prime, and each part adds a millisecond or so. */
static bool add_stems(struct plan *plan, uint64_t resolution)
{
    uint64_t mean = plan->shape.mean_prime;
    return add_unit(plan, UNIT_STEMS, 0, plan->shape.most_root,
                    MIN_OF(mean * mean * mean / 1024 + 1, 8 * resolution));
}

static uint64_t resolution_of(const struct shape *shape)
{
    uint32_t bits = bit_length_128(shape->size) / 4 + shape->windowed;
    return UINT64_C(1) << (MAX_OF(bits, 9) - 7);
}

bool plan_make(struct plan *plan, const struct job *job)
{
    const struct search_params *params = &job->params;
    const struct shape *shape = &plan->shape;
    *plan = (struct plan){.shape = shape_of(params, job->format)};
    uint64_t resolution = resolution_of(shape);
    if (job->method == METHOD_ASCENDING)
        return add_unit(plan, UNIT_ASCENDING, 0, 0, MIN_OF(8 * resolution, 1024));
    if (shape->stems)
        return add_stems(plan, resolution);
    if (shape->narrow)
        return add_narrow(plan, params, resolution);
    if (shape->triples && !add_range(plan, UNIT_TRIPLES, (uint64_t)MAX_OF(params->crossover, 3),
                                     root_floor(params->bound, 3), resolution / 4))
        return false;
    if (shape->triples && params->least_factors == 3 && params->most_factors == 3)
        return true;
    return (!shape->scans || add_scans(plan, params, resolution)) &&
           add_range(plan, UNIT_ROOTS, shape->least_root, shape->most_root, resolution);
}

uint64_t plan_checksum(const struct plan *plan)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < plan->count; i++) {
        const struct unit *unit = &plan->units[i];
        uint64_t fields[] = {little_endian_64(unit->kind), little_endian_64(unit->part),
                             little_endian_64(unit->parts), little_endian_64(unit->low),
                             little_endian_64(unit->high)};
        sum = checksum(sum, fields, sizeof fields);
    }
    return sum;
}

size_t golden_stride(size_t count)
{
    size_t stride = (size_t)((double)count * 0.6180339887) + 1;
    while (count && gcd_64(stride, count) != 1)
        stride++;
    return stride;
}
