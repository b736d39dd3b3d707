/* The odd primes of a closed range, one at a time, from primesieve. */
#ifndef ALPSP_SEARCH_PRIME_STREAM_H
#define ALPSP_SEARCH_PRIME_STREAM_H

#include "base/guard.h"

#include <primesieve.h>
#include <stdbool.h>
#include <sys/mman.h>

/* primesieve 11 ends the process if it cannot allocate its sieve, so a stream first makes sure of
 * so many bytes. */
#define SIEVE_ROOM (4 << 20)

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
    void *room = mmap(NULL, SIEVE_ROOM, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    stream->iterator.is_error |= room == MAP_FAILED || munmap(room, SIEVE_ROOM) != 0;
}

static inline bool prime_stream_next(struct prime_stream *stream, uint64_t *prime)
{
    if (stream->iterator.is_error || (++stream->count % 4096 == 0 && must_stop()))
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
