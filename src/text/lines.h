/* Reads lines from a file descriptor, whatever their encoding and line ends. */
#ifndef ALPSP_TEXT_LINES_H
#define ALPSP_TEXT_LINES_H

#include "base/number.h"

#define LINE_LIMIT (1 << 20)
#define READ_SIZE 65536

enum line_status {
    LINE_READY,
    LINE_TOO_LONG, /* said as soon as it is so; the rest of that line is then skipped */
    LINE_END,
    LINE_BINARY, /* the input is not text, and nothing more is read */
    LINE_ERROR,  /* errno tells */
};

/* Start with all zero but `fd` and, if wanted, `before_read`. */
struct line_reader {
    int fd;
    void (*before_read)(struct line_reader *reader);
    uint64_t bytes_read;
    size_t unit; /* bytes a code unit: 1, 2 or 4, or 0 before the encoding is known */
    bool big_endian;
    bool ended, after_return, skipping;
    bool line_ended; /* the line just read had a line end */
    size_t raw_size; /* bytes not yet decoded */
    size_t start, searched,
        size; /* the line so far is text[start, size), with no end before `searched` */
    uint8_t raw[READ_SIZE];
    char text[LINE_LIMIT + 2 * READ_SIZE];
};

/* The line is in UTF-8, without its end, and lasts until the next call. */
enum line_status read_line(struct line_reader *reader, struct span *line);

#endif
