#include "cli/input.h"

#include "base/guard.h"
#include "base/tokens.h"
#include "cli/progress.h"
#include "text/lines.h"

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

/* A pipe's writer gets this long to bring more, before the answers so far are due. */
#define PATIENCE_MILLISECONDS 2

/* While it is silent, the tool asks so often whether it must stop. */
#define WAIT_MILLISECONDS 100

#define PLACE "%s%s%s %" PRIu64
#define PLACE_OF(input)                                                                            \
    (input)->file ? (input)->file : "", (input)->file ? ": " : "", (input)->noun, (input)->number

struct source {
    struct line_reader reader; /* first, so that its callback finds the rest */
    struct input *input;
    double size; /* 0 if unknown */
    struct list list;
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

bool reject_if_cut_short(const struct input *input, const struct entry *entry)
{
    if (entry->cut_short)
        reject_line(input, "'%s' has no factors and no line end; the list was cut short",
                    EXCERPT(entry->text.text, entry->text.size));
    return entry->cut_short;
}

static void on_entry(void *context, uint64_t line, const struct entry *entry)
{
    struct input *input = context;
    input->number = line;
    input->entries++;
    input->take(input, entry);
}

static void on_fault(void *context, uint64_t line, const char *why)
{
    struct input *input = context;
    input->number = line;
    input->faults++;
    reject_line(input, "%s", why);
}

static void on_note(void *context, uint64_t line, const char *what)
{
    struct input *input = context;
    input->number = line;
    note(PLACE ": %s", PLACE_OF(input), what);
}

static const struct list_events events = {on_entry, on_fault, on_note};

static bool stays_silent(int fd, int milliseconds)
{
    return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, milliseconds) == 0;
}

static void before_read(struct line_reader *reader)
{
    struct source *source = (struct source *)reader;
    if (source->size > 0 && source->input->show_progress)
        progress_update((double)reader->bytes_read, source->size);
    if (source->input->idle && stays_silent(reader->fd, PATIENCE_MILLISECONDS))
        source->input->idle(source->input);
    if (source->list.held_count > source->list.passed && isatty(reader->fd))
        note("that can be read in two ways; type more lines, end with Ctrl-D, or give --input");
    /* The tool's guard ends it, if its own reader goes away during a long wait. */
    while (stays_silent(reader->fd, WAIT_MILLISECONDS) && !must_stop())
        continue;
}

_Noreturn static void die_reading(struct input *input)
{
    int error = errno;
    if (input->idle)
        input->idle(input);
    die("cannot read %s: %s", input->file ? input->file : "standard input", strerror(error));
}

static void read_descriptor(struct input *input, struct list_options options, int fd)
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
    uint64_t answered = input->entries + input->faults;
    input->noun = "line";
    list_open(&source->list, options, &events, input);
    struct list_line line = {.number = 1};
    enum line_status result;
    for (; (result = read_line(&source->reader, &line.text)) <= LINE_TOO_LONG; line.number++) {
        line.ended = source->reader.line_ended;
        if (result == LINE_TOO_LONG)
            on_fault(input, line.number, "past the limit of 1 MiB a line");
        else
            list_offer(&source->list, line);
    }
    int error = errno;
    if (!list_close(&source->list))
        die_of_memory();
    errno = error;
    if (result == LINE_ERROR)
        die_reading(input);
    if (result == LINE_BINARY)
        on_fault(input, line.number,
                 "this is not text, and nothing more is read; unpack a compressed file, save a "
                 "spreadsheet as CSV, or convert it to UTF-8");
    if (answered == input->entries + input->faults)
        note("%s holds no number", input->file ?: "standard input");
    close_lines(&source->reader);
    free(source);
}

static void read_file(struct input *input, struct list_options options, const char *path)
{
    input->file = strcmp(path, "-") != 0 ? path : NULL;
    int fd = input->file ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    if (fd < 0)
        die_reading(input);
    read_descriptor(input, options, fd);
    if (input->file)
        close(fd);
    input->file = NULL;
}

/* What is not a number is a file, if there is one of that name or it has the looks of a path. */
static bool is_file(const char *operand, const struct row *row)
{
    struct span text = {operand, strlen(operand)};
    mpz_t value;
    mpz_init(value);
    bool number = !parse_number(value, row->line);
    mpz_clear(value);
    const char *point = strrchr(operand, '.');
    return !number &&
           (strcmp(operand, "-") == 0 || access(operand, F_OK) == 0 ||
            (point && is_letter(point[1]) && is_letter(point[2])) ||
            (strchr(operand, '/') && !starts_like_number(text) && !is_missing_value(text)));
}

/* An operand is a list of one line, which is never a title. */
static void read_operand(struct input *input, struct list_options options, struct list_line line,
                         struct row *row)
{
    struct list list;
    input->noun = "argument";
    put_product_first(row);
    if (options.several && options.layout == LAYOUT_AUTO && !row->equals && !is_whole_record(row) &&
        !memchr(line.text.text, ':', line.text.size))
        options.layout = LAYOUT_NUMBERS;
    list_open(&list, options, &events, input);
    input->number = line.number;
    if (row->count)
        list_offer(&list, line);
    else
        reject_line(input, "'%s' is not a number, and there is no such file",
                    EXCERPT(line.text.text, line.text.size));
    if (!list_close(&list))
        die_of_memory();
}

void read_input(struct input *input, const struct options *options)
{
    struct list_options list = {options->choice[KEY_INPUT], options->column, input->several,
                                options->choice[KEY_RADIX]};
    struct row row = {.hexadecimal = list.hexadecimal};
    const char *const *operands =
        options->arguments ? options->arguments : (const char *[]){"-", NULL};
    for (uint64_t i = 0; operands[i]; i++) {
        struct list_line line = {{operands[i], strlen(operands[i])}, i + 1, true};
        if (!row_scan(&row, line.text))
            die_of_memory();
        if (!input->takes_numbers || is_file(operands[i], &row))
            read_file(input, list, operands[i]);
        else
            read_operand(input, list, line, &row);
    }
    row_free(&row);
}
