/* The odd primes of a closed range, one at a time, from primesieve. */
#ifndef ALPSP_SEARCH_PRIME_STREAM_H
#define ALPSP_SEARCH_PRIME_STREAM_H

#include "base/guard.h"

#include <primesieve.h>
#include <stdbool.h>

struct prime_stream {
    primesieve_iterator iterator;
    uint64_t high, count;
};

static inline void prime_stream_open(struct prime_stream *stream, uint64_t low, uint64_t high)
{
    primesieve_init(&stream->iterator);
    primesieve_jump_to(&stream->iterator, low < 3 ? 3 : low, high);
    stream->high = high;
    stream->count = 0;
}

static inline bool prime_stream_next(struct prime_stream *stream, uint64_t *prime)
{
    if (++stream->count % 4096 == 0 && must_stop())
        return false;
    *prime = primesieve_next_prime(&stream->iterator);
    return *prime <= stream->high && *prime != PRIMESIEVE_ERROR;
}

/* Returns false if the stream ended early: primesieve ran out of memory, or the work must stop. */
static inline bool prime_stream_close(struct prime_stream *stream)
{
    bool failed = stream->iterator.is_error || stop_reason();
    primesieve_free_iterator(&stream->iterator);
    return !failed;
}

#endif
