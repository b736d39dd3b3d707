#include "search/prime_table.h"

#include "base/array.h"
#include "search/kernels/kernels.h"
#include "search/prime_stream.h"

bool prime_table_extend(struct prime_table *table, const struct sign_table *signs, uint64_t limit)
{
    REQUIRE(limit < LANE_PRIME_LIMIT);
    if (table->halves && limit <= table->limit)
        return true;
    struct prime_stream stream;
    prime_stream_open(&stream, table->limit + 1, limit);
    bool room;
    for (uint64_t p;
         (room = ARRAY_RESERVE(table->halves, table->capacity, table->count + KERNEL_BLOCK)) &&
         prime_stream_next(&stream, &p);) {
        int32_t sign = sign_lookup(signs, p);
        if (sign)
            table->halves[table->count++] = (int32_t)((sign * (int64_t)p - 1) / 2);
    }
    if (!prime_stream_close(&stream) || !room)
        return false;
    for (uint32_t i = 0; i < KERNEL_BLOCK; i++)
        table->halves[table->count + i] = 1;
    table->limit = limit;
    return true;
}

void prime_table_remove(struct prime_table *table, uint64_t p)
{
    uint32_t after = prime_table_rank(table, p);
    if (after && prime_table_at(table, after - 1) == p)
        memmove(table->halves + after - 1, table->halves + after,
                (table->count-- - after + KERNEL_BLOCK) * sizeof *table->halves);
}

void prime_table_free(struct prime_table *table)
{
    free(table->halves);
}

uint32_t prime_table_rank(const struct prime_table *table, uint64_t value)
{
    uint32_t low = 0, high = table->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (prime_table_at(table, middle) <= value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
