#include "cli/input.h"

#include "cli/progress.h"
#include "text/lines.h"
#include "text/tokens.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* More lines of text than this before the data are not a title, but the wrong file. */
#define TITLE_LIMIT 20

/* A pipe's writer gets this long to bring more, before the answers so far are due. */
#define PATIENCE_MILLISECONDS 2

#define PLACE "%s%s%s %" PRIu64
#define PLACE_OF(input)                                                                            \
    (input)->file ? (input)->file : "", (input)->file ? ": " : "", (input)->unit, (input)->number

struct source {
    struct line_reader reader; /* first, so that its callback finds the rest */
    struct input *input;
    double size; /* 0 if unknown */
    bool has_data;
    uint64_t titles, first_title;
    char title[EXCERPT_SIZE];
};

void reject_line(const struct input *input, const char *format, ...)
{
    char why[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why, sizeof why, format, arguments);
    va_end(arguments);
    reject(PLACE ": %s", PLACE_OF(input), why);
}

static void before_read(struct line_reader *reader)
{
    struct source *source = (struct source *)reader;
    if (source->size > 0 && source->input->show_progress)
        progress_update((double)reader->bytes_read, source->size);
    if (source->input->idle &&
        poll(&(struct pollfd){.fd = reader->fd, .events = POLLIN}, 1, PATIENCE_MILLISECONDS) == 0)
        source->input->idle(source->input);
}

static bool starts_like_number(struct span token)
{
    size_t at = 0;
    while (at < token.size && token.text[at] && strchr("+-.( ", token.text[at]))
        at++;
    const char *text = token.text + at;
    bool full_width =
        token.size - at >= 3 && memcmp(text, "\xef\xbc", 2) == 0 && (text[2] & 0xf0) == 0x90;
    return at < token.size && (is_digit(*text) || full_width);
}

/* A title or header starts with a word. A damaged first row of data must not pass for one: it is
 * told by a missing value, or by having only numbers after its word. "Table 5" may come first. */
static bool is_title(struct span line, bool is_first)
{
    struct tokens tokens = {.rest = line};
    struct span token;
    size_t numbers = 0;
    if (!next_token(&tokens, &token) || starts_like_number(token) || is_missing_value(token))
        return false;
    for (; next_token(&tokens, &token); numbers++)
        if (!starts_like_number(token))
            return true;
    return numbers < (is_first ? 2 : 1);
}

static void offer_line(struct source *source, struct span line)
{
    struct input *input = source->input;
    struct span first;
    if (!(line.size && is_digit(*line.text)) && !next_token(&(struct tokens){.rest = line}, &first))
        return;
    if (source->has_data || source->titles == TITLE_LIMIT || !is_title(line, !source->titles)) {
        source->has_data = true;
        input->take(input, line);
        return;
    }
    note(PLACE ": skipped '%s' as a title or header", PLACE_OF(input),
         EXCERPT(line.text, line.size));
    if (!source->titles++) {
        source->first_title = input->number;
        excerpt(source->title, line.text, line.size);
    }
}

_Noreturn static void die_reading(struct input *input)
{
    int error = errno;
    if (input->idle)
        input->idle(input);
    die("cannot read %s: %s", input->file ? input->file : "standard input", strerror(error));
}

static void read_descriptor(struct input *input, int fd)
{
    struct source *source = calloc(1, sizeof *source);
    struct stat status;
    if (!source)
        die_of_memory();
    source->input = input;
    source->reader.fd = fd;
    source->reader.before_read = before_read;
    source->size = fstat(fd, &status) == 0 && S_ISREG(status.st_mode) ? (double)status.st_size : 0;
    if (isatty(fd))
        note("reading %s from the terminal; end with Ctrl-D, or see --help", input->wanted);
    input->unit = "line";
    struct span line;
    enum line_status result;
    for (input->number = 1; (result = read_line(&source->reader, &line)) <= LINE_TOO_LONG;
         input->number++) {
        if (result == LINE_TOO_LONG)
            reject_line(input, "past the limit of 1 MiB a line");
        else
            offer_line(source, line);
    }
    if (result == LINE_ERROR)
        die_reading(input);
    if (result == LINE_BINARY)
        reject_line(input,
                    "this is not text; unpack a compressed file, or save a spreadsheet as CSV");
    input->number = source->first_title;
    if (source->titles && !source->has_data)
        reject_line(input, "'%s' is not a number, and no data follows it", source->title);
    free(source);
}

void read_arguments(struct input *input, const char *const *arguments)
{
    if (!arguments) {
        read_descriptor(input, STDIN_FILENO);
        return;
    }
    for (uint64_t i = 0; arguments[i]; i++) {
        struct span line = {arguments[i], strlen(arguments[i])}, token;
        input->unit = "argument";
        input->number = i + 1;
        if (strcmp(line.text, "-") == 0)
            read_descriptor(input, STDIN_FILENO);
        else if (!next_token(&(struct tokens){.rest = line}, &token))
            reject_line(input, "no number");
        else if (!starts_like_number(token) && access(line.text, F_OK) == 0)
            reject_line(input, "'%s' is not a number; to read that file, put < before its name",
                        EXCERPT(line.text, line.size));
        else
            input->take(input, line);
    }
}

void read_files(struct input *input, const char *const *paths)
{
    for (size_t i = 0; paths ? paths[i] != NULL : i == 0; i++) {
        input->file = paths && strcmp(paths[i], "-") != 0 ? paths[i] : NULL;
        int fd = input->file ? open(input->file, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
        if (fd < 0)
            die_reading(input);
        read_descriptor(input, fd);
        if (input->file)
            close(fd);
    }
}
