/* Reads lines from a file descriptor, in UTF-8, UTF-16 or UTF-32, whatever their line ends. */
#ifndef ALPSP_TEXT_LINES_H
#define ALPSP_TEXT_LINES_H

#include "base/number.h"

#include <iconv.h>

#define LINE_LIMIT (1 << 20)
#define READ_SIZE 65536

enum line_status {
    LINE_READY,
    LINE_TOO_LONG, /* said as soon as it is so; the rest of that line is then skipped */
    LINE_END,
    LINE_BINARY, /* this line is not text, and nothing more is read */
    LINE_ERROR,  /* errno tells */
};

/* Start with all zero but `fd` and, if wanted, `before_read`. */
struct line_reader {
    int fd;
    void (*before_read)(struct line_reader *reader);
    uint64_t bytes_read;
    bool chosen;     /* the encoding is known */
    iconv_t decoder; /* NULL for UTF-8 */
    bool binary;     /* what follows the text so far is no text */
    bool ended, after_return, skipping;
    bool line_ended; /* the line just read had a line end */
    size_t raw_size; /* bytes not yet decoded */
    size_t start, searched,
        size; /* the line so far is text[start, size), with no end before `searched` */
    char raw[READ_SIZE];
    char text[LINE_LIMIT + 2 * READ_SIZE];
};

/* The line is in UTF-8, without its end, and lasts until the next call. */
enum line_status read_line(struct line_reader *reader, struct span *line);

/* After any status but LINE_ERROR. It leaves the descriptor open. */
void close_lines(struct line_reader *reader);

#endif
