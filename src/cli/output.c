/* Output leaves in whole lines, so a tool that is killed leaves no half record to be misread. */
#include "cli/output.h"

#include "cli/diagnostics.h"
#include "run/decimal.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char buffer[1 << 17];
static size_t held;

static bool write_out(size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(STDOUT_FILENO, buffer + done, size - done);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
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

static size_t whole_lines(void)
{
    const char *last = memrchr(buffer, '\n', held);
    return last ? (size_t)(last - buffer) + 1 : 0;
}

void output_bytes(const char *bytes, size_t size)
{
    while (size) {
        if (held == sizeof buffer)
            check(write_out(whole_lines() ? whole_lines() : held));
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

void output_record(const struct record *record)
{
    char line[(DECIMAL_DIGITS + 1) * (FACTORS_MAX + 1)], *start = line + sizeof line;
    *--start = '\n';
    for (uint32_t i = record->count; i--;) {
        start = decimal_before(start, record->primes[i]);
        *--start = ' ';
    }
    start = decimal_before(start, record->n);
    output_bytes(start, (size_t)(line + sizeof line - start));
}

void output_big_record(const struct big_record *record)
{
    output_mpz(record->n, ' ');
    for (size_t i = 0; i < record->count; i++)
        output_mpz(record->factors[i], i + 1 < record->count ? ' ' : '\n');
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
    write_out(whole_lines());
}
