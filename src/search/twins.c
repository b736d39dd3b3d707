#include "search/twins.h"

#include "arith/roots.h"
#include "search/prime_stream.h"

void twins_run(const struct search_params *params, uint64_t low, uint64_t high, struct sink *sink)
{
    if (params->crossover > 1 || family_only_sign(params->family) ||
        !search_wants_count(params, 2) || low > high)
        return;
    struct prime_stream stream;
    struct record record = {.count = 2};
    prime_stream_open(&stream, MAX_OF(low, 2) - 2, high);
    for (uint64_t q = 0, r; prime_stream_next(&stream, &r); q = r) {
        if (r != q + 2)
            continue;
        record.n = (uint128_t)q * r;
        record.primes[0] = q;
        record.primes[1] = r;
        sink->stats.terms++;
        search_offer(params, &record, sink);
    }
    sink->out_of_memory |= !prime_stream_close(&stream);
}

uint64_t largest_possible_prime(uint128_t bound)
{
    return root_floor(bound, 2) + 1;
}
