#include "text/lines.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

static bool starts_with(const struct line_reader *reader, const char *mark, size_t size)
{
    return reader->raw_size >= size && memcmp(reader->raw, mark, size) == 0;
}

/* A byte-order mark names the encoding, and without one it is UTF-8. A mark has up to four bytes,
 * and starts with one that no other text has. Returns false if iconv lacks the encoding. */
static bool choose_encoding(struct line_reader *reader)
{
    if (reader->raw_size < 4 && !reader->ended && (uint8_t)(*reader->raw + 2) <= 2)
        return true;
    bool wide = starts_with(reader, "\xff\xfe\0\0", 4) || starts_with(reader, "\0\0\xfe\xff", 4);
    reader->chosen = true;
    if (wide || starts_with(reader, "\xff\xfe", 2) || starts_with(reader, "\xfe\xff", 2))
        reader->decoder = iconv_open("UTF-8", wide ? "UTF-32" : "UTF-16");
    return (intptr_t)reader->decoder != -1;
}

/* The text ends before the first zero, or the first bytes that are no character. */
static void decode(struct line_reader *reader)
{
    char *from = reader->raw, *start = reader->text + reader->size, *to = start;
    size_t room = sizeof reader->text - reader->size;
    if (!reader->decoder) {
        to = (char *)memcpy(to, from, reader->raw_size) + reader->raw_size;
        reader->raw_size = 0;
    } else if (iconv(reader->decoder, &from, &reader->raw_size, &to, &room) == (size_t)-1) {
        reader->binary = errno != EINVAL || reader->ended;
        memmove(reader->raw, from, reader->raw_size);
    }
    char *zero = memchr(start, 0, (size_t)(to - start));
    reader->binary |= zero != NULL;
    reader->size = (size_t)((zero ?: to) - reader->text);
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
    if (!reader->chosen && !choose_encoding(reader))
        return LINE_ERROR;
    if (reader->chosen)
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
        if (!end && reader->binary)
            return LINE_BINARY;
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

void close_lines(struct line_reader *reader)
{
    if (reader->decoder)
        iconv_close(reader->decoder);
}
