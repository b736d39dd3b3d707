#include "api/preproducts.h"

#include "run/sieving.h"

struct listing {
    struct sign_table signs;
    struct sieving sieving;
    struct alpsp *query;
    uint64_t seen;
    void (*visit)(void *context, uint64_t preproduct);
    void *context;
};

/* Shards take the preproducts in turn, which evens out the cost of completing them. */
static void list(struct listing *listing, uint64_t preproduct)
{
    struct shard shard = listing->query->job.shard;
    if (shard_of(listing->seen++, shard.count) == shard.index)
        listing->visit(listing->context, preproduct);
}

static void list_segment(void *context, const uint64_t *found, size_t count, uint64_t reached)
{
    struct listing *listing = context;
    for (size_t i = 0; i < count; i++)
        list(listing, found[i]);
    if (listing->query->progress)
        listing->query->progress(listing->query, (double)(reached - listing->sieving.low),
                                 (double)(listing->sieving.high - listing->sieving.low));
}

bool list_preproducts(struct alpsp *query, uint128_t end, bool primes_only,
                      void (*visit)(void *context, uint64_t preproduct), void *context)
{
    uint128_t bound = query->job.params.bound.capped, last = end;
    if (bound)
        last = MIN_OF(end, bound / 9 + 1); /* P p^2 < B, and p >= 3 */
    if (last > PREPRODUCT_LIMIT)
        return fail(&query->failure, "--crossover is past the limit X <= 10^18 of this tool");
    struct listing listing = {
        .sieving = {.params = {&listing.signs, bound, primes_only},
                    .low = (uint64_t)MIN_OF(query->job.params.from.capped, last),
                    .high = (uint64_t)last,
                    .threads = query_threads(query),
                    .segment = list_segment,
                    .context = &listing},
        .query = query,
        .visit = visit,
        .context = context,
    };
    sign_table_init(&listing.signs, query->job.params.family);
    if (bound && query->job.params.from.capped <= 1 && end > 1 && !primes_only)
        list(&listing, 1);
    query->stats.terms = listing.sieving.high / 2 - listing.sieving.low / 2;
    return sieve_all(&listing.sieving) || fail_memory(&query->failure);
}

bool completing_open(struct completing *completing, struct alpsp *query,
                     enum completion_method method)
{
    struct search_params params =
        search_everything(query->job.params.family, query->job.params.bound.capped);
    params.least_factors = query->job.params.least_factors;
    params.most_factors = query->job.params.most_factors;
    completing->completer = completer_new(&params, method, query->kernels);
    completing->bound = params.bound.capped;
    completing->threads = query_threads(query);
    return completing->completer || fail_memory(&query->failure);
}

void completing_close(struct completing *completing)
{
    completer_free(completing->completer);
}

void completion_record(struct big_record *record, const struct completion *completion, size_t index)
{
    const struct factors *factors = &completion->preproduct.factors;
    record->count = 0;
    for (uint32_t i = 0; i < factors->count + 2; i++) {
        to_mpz_128(record->n, i < factors->count    ? factors->primes[i]
                              : i == factors->count ? completion->found[index].q
                                                    : completion->found[index].r);
        big_record_push(record, record->n);
    }
    /* P q < 2^90 with a bound or without. */
    to_mpz_128(record->n, completion->preproduct.value * completion->found[index].q);
    mpz_mul(record->n, record->n, record->factors[record->count - 1]);
}
