#include "text/lines.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

static bool starts_with(const struct line_reader *reader, const char *mark, size_t size)
{
    return reader->raw_size >= size && memcmp(reader->raw, mark, size) == 0;
}

/* By the byte-order mark, or by the zeros of a first character in ASCII. The mark itself is decoded
 * with the rest, and then counts as a space. Returns false for what is not text. */
static bool detect_encoding(struct line_reader *reader)
{
    const uint8_t *raw = reader->raw;
    bool little =
        starts_with(reader, "\xff\xfe", 2) || (reader->raw_size >= 2 && raw[0] && !raw[1]);
    bool big = starts_with(reader, "\xfe\xff", 2) || (reader->raw_size >= 2 && !raw[0] && raw[1]);
    reader->unit = little || big ? 2 : 1;
    reader->big_endian = big;
    if (starts_with(reader, "\xff\xfe\0\0", 4) || starts_with(reader, "\0\0\xfe\xff", 4)) {
        reader->unit = 4;
        reader->big_endian = !raw[0];
        return true;
    }
    /* gzip, compress, zip, xz, zstd, lz4, lzip, 7z, an old spreadsheet, PDF and a program. */
    static const char *const packed[] = {
        "\x1f\x8b",         "\x1f\x9d", "PK\3\4",     "\xfd\x37zXZ",      "\x28\xb5\x2f\xfd",
        "\x04\x22\x4d\x18", "LZIP\1",   "7z\xbc\xaf", "\xd0\xcf\x11\xe0", "%PDF-",
        "\177ELF",
    };
    for (size_t i = 0; i < LENGTH_OF(packed); i++)
        if (starts_with(reader, packed[i], strlen(packed[i])))
            return false;
    bool bzip2 = starts_with(reader, "BZh", 3) && reader->raw_size > 3 && is_digit((char)raw[3]);
    return !bzip2 && !starts_with(reader, "\0\0", 2);
}

/* Nothing beyond the basic plane can be part of a number, so it need only stay a non-digit. */
static void append_character(struct line_reader *reader, uint32_t code)
{
    char *at = reader->text + reader->size;
    code = MIN_OF(code, 0xffff);
    if (code >= 0x800) {
        *at++ = (char)(0xe0 | code >> 12);
        *at++ = (char)(0x80 | (code >> 6 & 0x3f));
    } else if (code >= 0x80) {
        *at++ = (char)(0xc0 | code >> 6);
    }
    *at++ = (char)(code >= 0x80 ? 0x80 | (code & 0x3f) : code);
    reader->size = (size_t)(at - reader->text);
}

static void decode(struct line_reader *reader)
{
    size_t unit = reader->unit, whole = reader->raw_size / unit * unit;
    if (unit == 1) {
        memcpy(reader->text + reader->size, reader->raw, whole);
        reader->size += whole;
    }
    for (size_t at = 0; unit > 1 && at < whole; at += unit) {
        uint32_t code = 0;
        for (size_t i = 0; i < unit; i++)
            code = code << 8 | reader->raw[at + (reader->big_endian ? i : unit - 1 - i)];
        append_character(reader, code);
    }
    memmove(reader->raw, reader->raw + whole, reader->raw_size -= whole);
    /* A file cut off inside a character must not read as a shorter number. */
    if (reader->ended && reader->raw_size)
        append_character(reader, 0xfffd);
}

static enum line_status refill(struct line_reader *reader)
{
    if (reader->start)
        memmove(reader->text, reader->text + reader->start, reader->size - reader->start);
    reader->size -= reader->start;
    reader->searched -= reader->start;
    reader->start = 0;
    if (reader->before_read)
        reader->before_read(reader);
    ssize_t count = read(reader->fd, reader->raw + reader->raw_size, READ_SIZE - reader->raw_size);
    if (count < 0 && errno == EAGAIN)
        poll(&(struct pollfd){.fd = reader->fd, .events = POLLIN}, 1, -1);
    if (count < 0)
        return errno == EINTR || errno == EAGAIN ? LINE_READY : LINE_ERROR;
    reader->ended = count == 0;
    reader->raw_size += (size_t)count;
    reader->bytes_read += (size_t)count;
    if (!reader->unit && (reader->raw_size >= 2 || reader->ended) && !detect_encoding(reader))
        return LINE_BINARY;
    if (reader->unit)
        decode(reader);
    return LINE_READY;
}

/* The first LF or CR after `searched`, or NULL. Looks a little way ahead at a time, so that input
 * with only one of the two is not searched again and again for the other. */
static const char *find_line_end(struct line_reader *reader)
{
    while (reader->searched < reader->size) {
        const char *from = reader->text + reader->searched;
        size_t size = MIN_OF(reader->size - reader->searched, 256);
        const char *feed = memchr(from, '\n', size);
        const char *end = memchr(from, '\r', feed ? (size_t)(feed - from) : size);
        if (end || feed)
            return end ? end : feed;
        reader->searched += size;
    }
    return NULL;
}

enum line_status read_line(struct line_reader *reader, struct span *line)
{
    for (;;) {
        const char *end = find_line_end(reader);
        size_t stop = end ? (size_t)(end - reader->text) : reader->size;
        *line = (struct span){reader->text + reader->start, stop - reader->start};
        bool too_long = !reader->skipping && line->size > LINE_LIMIT;
        if (end || (reader->ended && line->size)) {
            bool unwanted =
                reader->skipping || (reader->after_return && !line->size && *end == '\n');
            reader->line_ended = end;
            reader->after_return = end && *end == '\r';
            reader->start = reader->searched = stop + (end != NULL);
            reader->skipping = false;
            if (!unwanted)
                return too_long ? LINE_TOO_LONG : LINE_READY;
            continue;
        }
        if (reader->skipping || too_long)
            reader->start = reader->size;
        if (too_long) {
            reader->skipping = true;
            return LINE_TOO_LONG;
        }
        enum line_status status = reader->ended ? LINE_END : refill(reader);
        if (status != LINE_READY)
            return status;
    }
}
