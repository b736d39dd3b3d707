/* A frame's header has a checksum of its own, so a reader that meets damage can look for the next
 * header byte by byte, and loses only the frames that were hit. */
#include "run/state/journal.h"

#include "base/integers.h"
#include "run/checksum.h"
#include "run/system.h"

#include <string.h>

#define CHUNK 16384

static const char magic[8] = {'a', 'l', 'p', 's', 'p', '-', 'u', '1'};

enum { MAGIC, JOB, UNIT, CPU, SIZE, RECORDS_SUM, HEADER_SUM, HEADER_WORDS };

_Static_assert(8 * HEADER_WORDS == FRAME_HEADER_SIZE, "the header is seven words");

bool journal_write(int fd, const struct frame *frame, const uint8_t *records)
{
    uint64_t header[HEADER_WORDS] = {
        [JOB] = little_endian_64(frame->job),
        [UNIT] = little_endian_64(frame->unit),
        [CPU] = little_endian_64(frame->cpu_microseconds),
        [SIZE] = little_endian_64(frame->size),
        [RECORDS_SUM] = little_endian_64(checksum(0, records, frame->size)),
    };
    memcpy(header, magic, sizeof magic);
    header[HEADER_SUM] = little_endian_64(checksum(0, header, sizeof header - 8));
    return write_at(fd, header, sizeof header, frame->offset) &&
           write_at(fd, records, frame->size, frame->offset + sizeof header);
}

bool journal_blank(int fd, uint64_t offset, uint64_t end)
{
    static const uint8_t zeros[CHUNK];
    for (; offset < end; offset += CHUNK)
        if (!write_at(fd, zeros, MIN_OF(end - offset, CHUNK), offset))
            return false;
    return true;
}

/* JOURNAL_END here means that no good frame starts at `offset`. */
static enum journal_step read_frame(const struct journal_reader *reader, uint64_t offset,
                                    struct frame *frame)
{
    uint64_t header[HEADER_WORDS], sum = 0;
    if (reader->size - offset < sizeof header)
        return JOURNAL_END;
    if (!read_at(reader->fd, header, sizeof header, offset))
        return JOURNAL_ERROR;
    *frame = (struct frame){little_endian_64(header[JOB]), little_endian_64(header[UNIT]),
                            little_endian_64(header[CPU]), little_endian_64(header[SIZE]), offset};
    offset += sizeof header;
    if (memcmp(header, magic, sizeof magic) != 0 || frame->size > reader->size - offset ||
        little_endian_64(header[HEADER_SUM]) != checksum(0, header, sizeof header - 8))
        return JOURNAL_END;
    for (uint64_t done = 0; done < frame->size; done += CHUNK) {
        uint8_t chunk[CHUNK];
        size_t size = MIN_OF(frame->size - done, CHUNK);
        if (!read_at(reader->fd, chunk, size, offset + done))
            return JOURNAL_ERROR;
        sum = checksum(sum, chunk, size);
    }
    return sum == little_endian_64(header[RECORDS_SUM]) ? JOURNAL_FRAME : JOURNAL_END;
}

enum journal_step journal_next(struct journal_reader *reader, struct frame *frame)
{
    enum journal_step step = read_frame(reader, reader->offset, frame);
    for (uint64_t at = reader->offset; step == JOURNAL_END && at < reader->size; at += CHUNK) {
        uint8_t chunk[CHUNK];
        size_t size = MIN_OF(reader->size - at, CHUNK);
        if (!read_at(reader->fd, chunk, size, at))
            return JOURNAL_ERROR;
        for (size_t i = 0; step == JOURNAL_END && i < size; i++) {
            if (memcmp(chunk + i, magic, MIN_OF(size - i, sizeof magic)) == 0)
                step = read_frame(reader, at + i, frame);
            reader->damaged += step == JOURNAL_END && chunk[i];
        }
    }
    if (step == JOURNAL_FRAME)
        reader->offset = frame->offset + FRAME_HEADER_SIZE + frame->size;
    return step;
}
