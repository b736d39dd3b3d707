#include "run/batch.h"

#include "base/array.h"
#include "base/guard.h"

#include <math.h>

struct batch_key {
    uint128_t n;
    union {
        size_t offset;
        const uint8_t *start; /* in its place, while the keys are sorted */
    };
    size_t size;
};

bool batch_add(void *context, const struct record *record)
{
    struct batch *batch = context;
    if (!ARRAY_RESERVE(batch->bytes, batch->capacity, batch->size + PACKED_RECORD_LIMIT) ||
        !ARRAY_RESERVE(batch->keys, batch->key_capacity, batch->count + 1))
        return false;
    uint8_t *start = batch->bytes + batch->size, *at = start;
    *at++ = (uint8_t)record->count;
    for (uint32_t i = 0; i < record->count; i++) {
        uint64_t gap = record->primes[i] - (i ? record->primes[i - 1] : 0);
        for (; gap >= 128; gap >>= 7)
            *at++ = (uint8_t)(gap | 128);
        *at++ = (uint8_t)gap;
    }
    if (record->primes[record->count - 1] == WIDE_PRIME)
        for (uint32_t shift = 0; shift < 128; shift += 8)
            *at++ = (uint8_t)(record->n >> shift);
    batch->keys[batch->count++] =
        (struct batch_key){record->n, {batch->size}, (size_t)(at - start)};
    batch->size += (size_t)(at - start);
    return true;
}

/* Whether n is below 10^400, to within the rounding of its logarithm. */
static bool is_natural(const struct record *record)
{
    double digits = 0;
    for (uint32_t i = 0; i < record->count; i++)
        digits += log10((double)MAX_OF(record->primes[i], 1));
    return digits < NATURAL_DIGITS + 0.5;
}

/* For a record whose last prime is past a word. Returns whether the others divide n. */
static bool unpack_n(const uint8_t *bytes, struct record *record)
{
    uint128_t others = 1;
    for (uint32_t i = 0; i + 1 < record->count; i++)
        others = capped_product(others, record->primes[i]);
    record->n = 0;
    for (size_t i = sizeof record->n; i--;)
        record->n = record->n << 8 | bytes[i];
    return others && record->n != CAPPED && record->n % others == 0 &&
           record->n / others >= WIDE_PRIME;
}

size_t unpack_record(const uint8_t *bytes, size_t size, struct record *record)
{
    if (!size || bytes[0] < 2 || bytes[0] > MOST_PRIMES)
        return 0;
    size_t at = 1;
    uint64_t prime = 0;
    record->count = bytes[0];
    record->n = 1;
    for (uint32_t i = 0; i < record->count; i++) {
        for (uint32_t shift = 0;; shift += 7) {
            if (at == size || shift > 63)
                return 0;
            prime += (uint64_t)(bytes[at] & 127) << shift;
            if (bytes[at++] < 128)
                break;
        }
        record->primes[i] = prime;
        record->n = capped_product(record->n, prime);
    }
    if (__builtin_expect(prime == WIDE_PRIME, 0))
        return size - at >= sizeof record->n && unpack_n(bytes + at, record) ? at + sizeof record->n
                                                                             : 0;
    return record->n != CAPPED || is_natural(record) ? at : 0;
}

int packed_compare(const uint8_t *a, const uint8_t *b)
{
    struct record first, second;
    REQUIRE(unpack_record(a, PACKED_RECORD_LIMIT, &first) &&
            unpack_record(b, PACKED_RECORD_LIMIT, &second));
    return record_compare(&first, &second);
}

static int compare_keys(const void *left, const void *right)
{
    const struct batch_key *a = left, *b = right;
    if (a->n == CAPPED && b->n == CAPPED)
        return packed_compare(a->start, b->start);
    return (a->n > b->n) - (a->n < b->n);
}

bool batch_sort(struct batch *batch)
{
    size_t ordered = 1;
    while (ordered < batch->count && batch->keys[ordered - 1].n < batch->keys[ordered].n)
        ordered++;
    if (ordered >= batch->count)
        return true;
    uint8_t *sorted = malloc(batch->size);
    if (!sorted)
        return false;
    for (size_t i = 0; i < batch->count; i++)
        batch->keys[i].start = batch->bytes + batch->keys[i].offset;
    qsort(batch->keys, batch->count, sizeof *batch->keys, compare_keys);
    for (size_t i = 0, at = 0; i < batch->count; at += batch->keys[i++].size) {
        memcpy(sorted + at, batch->keys[i].start, batch->keys[i].size);
        batch->keys[i].offset = at;
    }
    free(batch->bytes);
    batch->bytes = sorted;
    batch->capacity = batch->size;
    return true;
}

void batch_free(struct batch *batch)
{
    free(batch->bytes);
    free(batch->keys);
    *batch = (struct batch){0};
}
