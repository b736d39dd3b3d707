/* The external sort, with enough records to spill to a file. */
#include "unit.h"

#include "run/sorter.h"

struct digest {
    uint128_t last, sum;
    uint64_t count;
};

static void digest_record(void *context, const struct record *record)
{
    struct digest *digest = context;
    digest->sum += record->n ^ record->primes[record->count - 1];
    digest->count++;
}

void test_sorting(void)
{
    struct failure failure;
    for (uint32_t round = 0; round < 2; round++) {
        struct sorter sorter = {0};
        struct digest in = {0}, out = {0};
        for (uint32_t i = 0; i < 700; i++) {
            struct batch batch = {0};
            for (uint64_t left = random_below(round ? 2000 : 20); left; left--) {
                uint64_t p = 2 + (uint64_t)random_edgy(63), q = p + (uint64_t)random_edgy(62);
                struct record record = {.n = (uint128_t)p * q, .count = 2, .primes = {p, q}};
                CHECK(batch_add(&batch, &record));
                digest_record(&in, &record);
            }
            CHECK(batch_sort(&batch) && sorter_add_batch(&sorter, &batch, &failure));
            batch_free(&batch);
        }
        struct record record;
        for (; sorter_next(&sorter, &record, &failure) == MERGE_RECORD; out.last = record.n) {
            CHECK(record.n >= out.last);
            digest_record(&out, &record);
        }
        CHECK(out.count == in.count && out.sum == in.sum && sorter.spilled == round);
        sorter_free(&sorter);
    }
}
