/* A shard's journal: one checksummed frame for each finished unit. doc/state.md has its layout. */
#ifndef ALPSP_RUN_JOURNAL_H
#define ALPSP_RUN_JOURNAL_H

#include <stdbool.h>
#include <stdint.h>

#define FRAME_HEADER_SIZE 56

struct frame {
    uint64_t job; /* the checksum of the job file */
    uint64_t unit;
    uint64_t cpu_microseconds;
    uint64_t size;   /* of the packed records, which follow the header */
    uint64_t offset; /* of the header; not stored */
};

struct journal_reader {
    int fd;
    uint64_t size;
    uint64_t offset;  /* the end of the last good frame */
    uint64_t damaged; /* nonzero bytes met outside good frames */
};

enum journal_step { JOURNAL_FRAME, JOURNAL_END, JOURNAL_ERROR };

/* Finds the next good frame, past any damage. JOURNAL_ERROR sets errno. */
enum journal_step journal_next(struct journal_reader *reader, struct frame *frame);

/* Both return false and set errno on failure. */
bool journal_write(int fd, const struct frame *frame, const uint8_t *records);
bool journal_blank(int fd, uint64_t offset, uint64_t end);

#endif
