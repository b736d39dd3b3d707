#include "text/entries.h"

#include "api/records.h"
#include "base/array.h"
#include "base/number.h"
#include "base/tokens.h"
#include "base/typeset.h"

#include <stdarg.h>
#include <stdio.h>

void entries_open(struct entries *entries, const struct list_events *events, void *context)
{
    *entries = (struct entries){.events = events, .context = context};
    mpz_init(entries->index);
    big_record_init(&entries->record);
}

void entries_close(struct entries *entries)
{
    mpz_clear(entries->index);
    big_record_clear(&entries->record);
    free(entries->scratch);
    free(entries->row.numbers);
}

void entries_tell(const struct entries *entries, bool fault, uint64_t line, const char *format, ...)
{
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    (fault ? entries->events->fault : entries->events->note)(entries->context, line, message);
}

bool entries_scan(struct entries *entries, struct span text)
{
    bool good = ARRAY_RESERVE(entries->scratch, entries->scratch_capacity, 3 * text.size + 1);
    if (good) {
        text = untypeset(entries->scratch, text);
        if (entries->columns.n)
            text = columns_select(&entries->columns, text, entries->scratch + text.size);
        good = row_scan(&entries->row, text);
    }
    entries->out_of_memory |= !good;
    return good;
}

static void read_record(struct entries *entries, struct list_line line, const struct row *row)
{
    struct failure failure;
    struct entry entry = {.record = &entries->record, .text = line.text};
    if (!(entries->layout == LAYOUT_FACTORS ? parse_factors : parse_record)(row, entry.record,
                                                                            &failure)) {
        entries->events->fault(entries->context, line.number, failure.message);
        return;
    }
    entry.cut_short = !line.ended && entries->had_factors && row->count == 1;
    entries->had_factors = row->count > 1;
    entries->events->entry(entries->context, line.number, &entry);
}

static void read_numbers(struct entries *entries, struct list_line line)
{
    const struct row *row = &entries->row;
    if (row->multiplied) {
        entries_tell(entries, true, line.number,
                     "'%s' is neither a record nor separate numbers; write a product like 11*13",
                     EXCERPT(line.text.text, line.text.size));
        return;
    }
    for (size_t i = 0; i < row->count; i++) {
        line.text = row->numbers[i];
        read_record(entries, line, &(struct row){.numbers = &line.text, .count = 1});
    }
}

/* A wrong index is reported, but its n is still read. */
static void read_indexed(struct entries *entries, struct list_line line)
{
    struct row row = entries->row;
    mpz_ptr index = entries->record.n;
    mpz_add_ui(entries->index, entries->index, 1);
    if (row.count < 2 || parse_number(index, *row.numbers)) {
        entries_tell(entries, true, line.number, "'%s' is not an index and n, as in a b-file",
                     EXCERPT(line.text.text, line.text.size));
        return;
    }
    if (entries->had_index && mpz_cmp(index, entries->index) != 0)
        entries_tell(entries, true, line.number,
                     "the index %s is not one more than the last; is a line lost or doubled?",
                     EXCERPT(row.numbers->text, row.numbers->size));
    mpz_set(entries->index, index);
    entries->had_index = true;
    row.numbers++;
    row.count--;
    row.equals -= row.equals > 0;
    read_record(entries, line, &row);
}

/* A line without a number is damage, unless it is blank or opens a bracketed list. */
static void read_words(struct entries *entries, struct list_line line)
{
    struct span word;
    if (!next_token(&(struct tokens){.rest = line.text}, &word) ||
        (entries->layout == LAYOUT_NUMBERS && is_one_of(line.text.text[line.text.size - 1], "([{")))
        return;
    if (entries->columns.n)
        entries_tell(entries, true, line.number, "'%s' has no number in column %zu",
                     EXCERPT(line.text.text, line.text.size), entries->columns.n);
    else
        entries_tell(entries, true, line.number, "'%s' %s", EXCERPT(word.text, word.size),
                     parse_number(entries->record.n, word) ?: "is not a number");
}

void entries_read(struct entries *entries, struct list_line line)
{
    struct record plain;
    if (entries->layout <= LAYOUT_RECORDS && !entries->columns.n &&
        parse_plain_record(line.text, &plain)) {
        entries->had_factors = true;
        entries->events->entry(entries->context, line.number,
                               &(struct entry){.plain = &plain, .text = line.text});
        return;
    }
    const struct row *row = &entries->row;
    if (!entries_scan(entries, line.text))
        return;
    if (!row->count || (entries->columns.n && row->label.size))
        read_words(entries, line);
    else if (entries->layout == LAYOUT_BFILE)
        read_indexed(entries, line);
    else if (entries->layout == LAYOUT_NUMBERS ||
             (entries->layout == LAYOUT_AUTO && !looks_like_record(row)))
        read_numbers(entries, line);
    else
        read_record(entries, line, row);
}
