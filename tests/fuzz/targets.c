#undef NDEBUG
#include "targets.h"

#include "criterion/record_reading.h"
#include "run/sorter.h"
#include "run/state/job_file.h"
#include "run/state/journal.h"
#include "run/system.h"
#include "text/lines.h"
#include "text/list.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int file_holding(const uint8_t *data, size_t size)
{
    FILE *file = tmpfile();
    int fd = file ? dup(fileno(file)) : -1;
    if (file)
        fclose(file);
    bool written = fd >= 0 && write_at(fd, data, size, 0);
    assert(written);
    return fd;
}

static bool multiply_in(void *product, const mpz_t factor, uint64_t times, struct span text)
{
    (void)text;
    /* For a factor of 0 or 1, `times` has no bound, so that product is left unchecked. */
    if (mpz_cmpabs_ui(factor, 1) <= 0) {
        mpz_set_ui(product, 0);
        return false;
    }
    for (; times; times--)
        mpz_mul(product, product, factor);
    return true;
}

/* An accepted number is within the limit, reads back from its own decimal form, and is the product
 * of its factors. */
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
    mpz_set_ui(again, 1);
    if (!parse_product(value, (struct span){(const char *)data, size}, multiply_in, again))
        assert(!mpz_sgn(again) || mpz_cmp(value, again) == 0);
    mpz_clears(value, again, NULL);
    return accepted;
}

struct reading {
    size_t accepted;
    uint64_t lines;
};

/* An accepted record multiplies out, and the fast parser never disagrees with the general one. */
static void check_entry(void *context, uint64_t line, const struct entry *entry)
{
    struct reading *reading = context;
    struct big_record general;
    const struct big_record *record = entry->plain ? &general : entry->record;
    assert(line >= 1 && line <= reading->lines);
    reading->accepted++;
    big_record_init(&general);
    if (entry->plain) {
        struct row row = {0};
        struct failure failure;
        struct record narrow;
        bool fits = row_scan(&row, entry->text) && parse_record(&row, &general, &failure) &&
                    big_record_to_plain(&general, &narrow);
        assert(fits && entry->plain->n == narrow.n && entry->plain->count == narrow.count);
        assert(!memcmp(entry->plain->primes, narrow.primes, narrow.count * sizeof *narrow.primes));
        row_free(&row);
    }
    mpz_t product;
    mpz_init_set_ui(product, 1);
    for (size_t i = 0; i < record->count; i++) {
        assert(mpz_cmp_ui(record->factors[i], 1) > 0);
        assert(!i || mpz_cmp(record->factors[i - 1], record->factors[i]) <= 0);
        mpz_mul(product, product, record->factors[i]);
    }
    assert(!record->count || mpz_cmp(product, record->n) == 0);
    mpz_clear(product);
    big_record_clear(&general);
}

static void check_message(void *context, uint64_t line, const char *message)
{
    assert(line >= 1 && line <= ((struct reading *)context)->lines && *message);
    for (; *message; message++)
        assert((uint8_t)*message >= ' ' && *message != 0x7f);
}

static size_t read_list(const uint8_t *data, size_t size, struct list_options options)
{
    static const struct list_events events = {check_entry, check_message, check_message};
    static struct line_reader reader;
    struct reading reading = {0};
    struct list list;
    struct span line;
    memset(&reader, 0, offsetof(struct line_reader, raw));
    reader.fd = file_holding(data, size);
    list_open(&list, options, &events, &reading);
    while (read_line(&reader, &line) == LINE_READY) {
        assert(!memchr(line.text, '\n', line.size) && !memchr(line.text, '\r', line.size));
        list_offer(&list, (struct list_line){line, ++reading.lines, reader.line_ended});
    }
    bool closed = list_close(&list);
    assert(closed);
    close_lines(&reader);
    close(reader.fd);
    return reading.accepted;
}

/* The bytes are read with `auto`, and again in a layout and column that their size chooses. */
size_t fuzz_records(const uint8_t *data, size_t size)
{
    read_list(data, size, (struct list_options){size % 5, size / 5 % 3, size % 2, size % 7 == 0});
    return read_list(data, size, (struct list_options){LAYOUT_AUTO, 0, false, false});
}

/* The bytes are read as a job file, as a journal, and, since checksums would keep a fuzzer from
 * getting that far, as bare packed records. */
size_t fuzz_state(const uint8_t *data, size_t size)
{
    struct job_file file = {.checksum = 0};
    struct job job;
    memcpy(file.text, data, MIN_OF(size, JOB_FILE_LIMIT));
    if (job_file_parse(&file, &job) == JOB_FILE_GOOD)
        assert(job.params.bound.capped && job.shard.count <= SHARD_LIMIT);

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
    uint128_t last = 0;
    for (struct record record; sorter_next(&sorter, &record, &failure) == MERGE_RECORD;
         last = record.n)
        assert(record.n >= last && record.count >= 2 && record.count <= MOST_PRIMES);
    sorter_free(&sorter);
    close(reader.fd);
    return frames;
}
