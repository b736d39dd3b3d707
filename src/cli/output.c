/* Output leaves in whole lines, so a tool that is killed leaves no half record to be misread. */
#include "cli/output.h"

#include "base/array.h"
#include "base/decimal.h"
#include "cli/diagnostics.h"
#include "criterion/probable.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char buffer[1 << 17];
static size_t held;
static enum record_format format_of_records;

/* The length of the whole lines among the first `size` bytes. */
static size_t whole_lines(const char *bytes, size_t size)
{
    while (size && bytes[size - 1] != '\n')
        size--;
    return size;
}

/* Several writers may share a pipe, and only a write of at most PIPE_BUF bytes stays in one piece.
 * A longer line goes out alone. */
static size_t next_piece(const char *bytes, size_t size)
{
    if (size <= PIPE_BUF)
        return size;
    size_t piece = whole_lines(bytes, PIPE_BUF);
    const char *end = piece ? NULL : memchr(bytes, '\n', size);
    return piece ? piece : end ? (size_t)(end - bytes) + 1 : size;
}

/* After a failed write to a regular file, takes back the start of a line at its end. */
static void take_back(size_t size)
{
    int error = errno;
    struct stat status;
    off_t end = lseek(STDOUT_FILENO, 0, SEEK_CUR);
    if (size && fstat(STDOUT_FILENO, &status) == 0 && status.st_size == end &&
        ftruncate(STDOUT_FILENO, end - (off_t)size) == 0)
        lseek(STDOUT_FILENO, 0, SEEK_END);
    errno = error;
}

static bool write_out(size_t size)
{
    struct stat status;
    bool regular = size && fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode);
    for (size_t done = 0; done < size;) {
        size_t piece = regular ? size - done : next_piece(buffer + done, size - done);
        ssize_t written = write(STDOUT_FILENO, buffer + done, piece);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            if (regular)
                take_back(done - whole_lines(buffer, done));
            held = 0;
            return false;
        }
    }
    memmove(buffer, buffer + size, held -= size);
    return true;
}

static void check(bool written)
{
    if (!written)
        die("write error: %s", strerror(errno));
}

void output_bytes(const char *bytes, size_t size)
{
    while (size) {
        if (held == sizeof buffer)
            check(write_out(whole_lines(buffer, held) ? whole_lines(buffer, held) : held));
        size_t piece = MIN_OF(size, sizeof buffer - held);
        memcpy(buffer + held, bytes, piece);
        held += piece;
        bytes += piece;
        size -= piece;
    }
}

void output_text(const char *text)
{
    output_bytes(text, strlen(text));
}

void output_format(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int size = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (size < 0)
        die_of_memory();
    output_bytes(text, (size_t)size);
    free(text);
}

void output_number(uint128_t x, char after)
{
    char digits[DECIMAL_DIGITS + 1];
    digits[DECIMAL_DIGITS] = after;
    const char *start = decimal_before(digits + DECIMAL_DIGITS, x);
    output_bytes(start, (size_t)(digits + sizeof digits - start));
}

void output_choose(enum record_format chosen)
{
    format_of_records = chosen;
}

/* The text of the record, but for so many of its last bytes, and then one more character. */
static void output_cut_record(struct any_record record, size_t cut, char after)
{
    static char *line;
    static size_t capacity;
    size_t room = record_text_room(record);
    if (!ARRAY_RESERVE(line, capacity, room + 1) || !line)
        die_of_memory();
    const char *start = record_text_before(line + room, record, format_of_records);
    line[room - cut] = after;
    output_bytes(start, (size_t)(line + room - cut + 1 - start));
}

void output_record(struct any_record record)
{
    output_cut_record(record, 0, '\n');
}

void output_named_record(struct any_record record, uint32_t tests, uint64_t witness)
{
    bool list = format_of_records == FORMAT_LIST;
    output_cut_record(record, list, list ? ',' : ' ');
    output_text(list ? " [" : tests ? "#" : "# none");
    for (uint32_t left = tests; left; left &= left - 1)
        output_format(list ? "%s\"%s\"" : "%s%s",
                      !list           ? " "
                      : left == tests ? ""
                                      : ", ",
                      test_names[__builtin_ctz(left)]);
    output_text(list ? "]" : "");
    if (witness)
        output_format("%s%s", list ? ", " : " witness:", DECIMAL(witness));
    output_text(list ? "]\n" : "\n");
}

void output_flush(void)
{
    check(write_out(held));
}

void output_close(void)
{
    output_flush();
    check(close(STDOUT_FILENO) == 0 || errno == EBADF);
}

void output_salvage(void)
{
    write_out(whole_lines(buffer, held));
}
