/* Output leaves in whole lines, so a tool that is killed leaves no half record to be misread. */
#include "cli/output.h"

#include "cli/diagnostics.h"
#include "text/record_line.h"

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

void output_mpz(const mpz_t x, char after)
{
    if (wide_fits(x)) {
        output_number(wide_from_mpz(x), after);
        return;
    }
    char *digits = mpz_get_str(NULL, 10, x);
    output_text(digits);
    output_bytes(&after, 1);
    free(digits);
}

void output_choose(enum record_format chosen)
{
    format_of_records = chosen;
}

void output_record(const struct record *record)
{
    if (format_of_records == FORMAT_NUMBERS) {
        output_number(record->n, '\n');
    } else if (format_of_records == FORMAT_LIST) {
        output_text("[");
        output_number(record->n, ',');
        for (uint32_t i = 0; i < record->count; i++) {
            output_text(i ? " " : " [");
            output_number(record->primes[i], i + 1 < record->count ? ',' : ']');
        }
        output_text("]\n");
    } else {
        char line[RECORD_LINE_SIZE];
        const char *start = record_before(line + sizeof line, record);
        output_bytes(start, (size_t)(line + sizeof line - start));
    }
}

/* Without its end: a line, or a list, that has `after` next. One factor is no factorisation. */
static void open_big_record(const struct big_record *record, char after)
{
    size_t count = format_of_records == FORMAT_NUMBERS || record->count < 2 ? 0 : record->count;
    if (format_of_records != FORMAT_LIST) {
        for (size_t i = 0; i <= count; i++)
            output_mpz(i ? record->factors[i - 1] : record->n, i < count ? ' ' : after);
        return;
    }
    output_text("[");
    output_mpz(record->n, ',');
    output_text(count ? " [" : " []");
    for (size_t i = 0; i < count; i++) {
        output_text(i ? " " : "");
        output_mpz(record->factors[i], i + 1 < count ? ',' : ']');
    }
}

void output_big_record(const struct big_record *record)
{
    open_big_record(record, '\n');
    if (format_of_records == FORMAT_LIST)
        output_text("]\n");
}

void output_named_record(const struct big_record *record, const char *names, uint32_t bits)
{
    bool list = format_of_records == FORMAT_LIST, first = true;
    open_big_record(record, ' ');
    output_text(list ? ", [" : bits ? "#" : "# none");
    for (size_t size; bits; bits >>= 1, names += size + (names[size] == '|')) {
        size = strcspn(names, "|");
        if (bits & 1)
            output_format(list ? "%s\"%.*s\"" : "%s%.*s",
                          !list   ? " "
                          : first ? ""
                                  : ", ",
                          (int)size, names);
        first &= !(bits & 1);
    }
    output_text(list ? "]]\n" : "\n");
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
