#undef NDEBUG
#include "targets.h"

#include "run/job_file.h"
#include "run/journal.h"
#include "run/sorter.h"
#include "run/system.h"
#include "text/lines.h"
#include "text/records.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static int file_holding(const uint8_t *data, size_t size)
{
    int fd = memfd_create("fuzz", 0);
    bool written = fd >= 0 && write_at(fd, data, size, 0);
    assert(written);
    return fd;
}

/* An accepted number is within the limit, and reads back from its own decimal form. */
size_t fuzz_number(const uint8_t *data, size_t size)
{
    mpz_t value, again;
    mpz_inits(value, again, NULL);
    bool accepted = !parse_number(value, (struct span){(const char *)data, size});
    if (accepted) {
        char *text = mpz_get_str(NULL, 10, value);
        const char *error = parse_number(again, (struct span){text, strlen(text)});
        assert(strlen(text) - (mpz_sgn(value) < 0) <= NUMBER_DIGIT_LIMIT);
        assert(!error && mpz_cmp(value, again) == 0);
        free(text);
    }
    mpz_clears(value, again, NULL);
    return accepted;
}

/* An accepted record multiplies out, and the fast parser never disagrees with the general one. */
static bool check_line(struct span line, struct big_record *record)
{
    struct failure failure;
    struct record plain, narrow;
    bool accepted = parse_record(line, record, &failure);
    if (accepted && record->count) {
        mpz_t product;
        mpz_init_set_ui(product, 1);
        for (size_t i = 0; i < record->count; i++) {
            assert(mpz_cmp_ui(record->factors[i], 1) > 0);
            assert(!i || mpz_cmp(record->factors[i - 1], record->factors[i]) <= 0);
            mpz_mul(product, product, record->factors[i]);
        }
        assert(mpz_cmp(product, record->n) == 0);
        mpz_clear(product);
    }
    if (parse_plain_record(line, &plain)) {
        bool fits = accepted && big_record_narrow(record, &narrow);
        assert(fits && plain.n == narrow.n && plain.count == narrow.count);
        assert(memcmp(plain.primes, narrow.primes, plain.count * sizeof *plain.primes) == 0);
    }
    return accepted;
}

size_t fuzz_records(const uint8_t *data, size_t size)
{
    static struct line_reader reader;
    struct big_record record;
    struct span line;
    size_t accepted = 0;
    memset(&reader, 0, offsetof(struct line_reader, raw));
    reader.fd = file_holding(data, size);
    big_record_init(&record);
    while (read_line(&reader, &line) == LINE_READY) {
        assert(!memchr(line.text, '\n', line.size) && !memchr(line.text, '\r', line.size));
        accepted += check_line(line, &record);
    }
    big_record_clear(&record);
    close(reader.fd);
    return accepted;
}

static void visit_ascending(void *context, const struct record *record)
{
    uint128_t *last = context;
    assert(record->n >= *last && record->count >= 2 && record->count <= FACTORS_MAX);
    *last = record->n;
}

/* The bytes are read as a job file, as a journal, and, since checksums would keep a fuzzer from
 * getting that far, as bare packed records. */
size_t fuzz_state(const uint8_t *data, size_t size)
{
    struct job_file file = {.checksum = 0};
    struct job job;
    memcpy(file.text, data, MIN_OF(size, JOB_FILE_LIMIT));
    if (job_file_parse(&file, &job) == JOB_FILE_GOOD)
        assert(job.params.bound <= BOUND_LIMIT && job.shard.count <= SHARD_LIMIT);

    struct journal_reader reader = {.fd = file_holding(data, size), .size = size};
    struct sorter sorter = {0};
    struct failure failure;
    struct frame frame;
    size_t frames = 0;
    for (uint64_t end = 0; journal_next(&reader, &frame) == JOURNAL_FRAME; frames++) {
        assert(frame.offset >= end && reader.offset <= size);
        end = reader.offset;
        sorter_add_extent(&sorter, (struct extent){reader.fd, end - frame.size, frame.size},
                          &failure);
    }
    if (!frames)
        sorter_add_extent(&sorter, (struct extent){reader.fd, 0, size}, &failure);
    sorter_merge(&sorter, visit_ascending, &(uint128_t){0}, &failure);
    sorter_free(&sorter);
    close(reader.fd);
    return frames;
}
