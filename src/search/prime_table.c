#include "search/prime_table.h"

#include "arith/rough.h"
#include "base/array.h"
#include "search/kernels/kernels.h"
#include "search/prime_stream.h"

/* A sketch stores the primes of a range this long. */
#define SKETCHED_RANGE 4096

bool prime_table_extend(struct prime_table *table, const struct prime_set *set, uint64_t limit)
{
    REQUIRE(limit < LANE_PRIME_LIMIT);
    if (table->halves && limit <= table->limit)
        return true;
    struct prime_stream stream;
    prime_stream_open(&stream, MAX_OF(table->limit + 1, MIN_OF(set->rules.least, limit + 1)),
                      limit);
    bool good;
    for (uint64_t p;
         (good = ARRAY_RESERVE(table->halves, table->capacity, table->count + KERNEL_BLOCK)) &&
         prime_stream_next(&stream, &p);) {
        int32_t sign = prime_set_sign(set, p);
        if (sign)
            table->halves[table->count++] = (int32_t)((sign * (int64_t)p - 1) / 2);
    }
    if (!prime_stream_close(&stream) || !good)
        return false;
    for (uint32_t i = 0; i < KERNEL_BLOCK; i++)
        table->halves[table->count + i] = 1;
    table->limit = table->stored_limit = limit;
    table->stored = table->count;
    return true;
}

bool prime_table_sketch(struct prime_table *table, const struct prime_set *set, uint64_t limit)
{
    if (!prime_table_extend(table, set, MIN_OF(limit, set->rules.least + SKETCHED_RANGE)))
        return false;
    table->share = set->share;
    table->limit = limit;
    table->count = prime_table_rank(table, limit);
    return true;
}

/* Three rounds of x = count (log x - 1.08) are close enough. */
double prime_table_guess(const struct prime_table *table, uint32_t index)
{
    double least = (double)table->stored_limit + 1, x = least;
    double count = rough_prime_count(least) + (index - table->stored + 1) / table->share;
    for (uint32_t round = 0; round < 3; round++)
        x = count * x / rough_prime_count(x);
    return MAX_OF(x, least);
}

void prime_table_free(struct prime_table *table)
{
    free(table->halves);
}

uint32_t prime_table_rank(const struct prime_table *table, uint64_t value)
{
    uint32_t low = 0, high = table->stored;
    if (MIN_OF(value, table->limit) > table->stored_limit) {
        double more = rough_prime_count((double)MIN_OF(value, table->limit)) -
                      rough_prime_count((double)table->stored_limit);
        return table->stored + (uint32_t)(MAX_OF(more, 0) * table->share);
    }
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (prime_table_at(table, middle) <= value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
