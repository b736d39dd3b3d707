#include "text/entries.h"

#include "base/array.h"
#include "base/number.h"
#include "base/tokens.h"
#include "base/typeset.h"
#include "criterion/record_reading.h"

#include <stdarg.h>
#include <stdio.h>

void entries_open(struct entries *entries, struct list_options options,
                  const struct list_events *events, void *context)
{
    *entries = (struct entries){.options = options,
                                .events = events,
                                .context = context,
                                .row.hexadecimal = options.hexadecimal};
    mpz_init(entries->index);
    big_record_init(&entries->record);
}

void entries_close(struct entries *entries)
{
    mpz_clear(entries->index);
    big_record_clear(&entries->record);
    free(entries->scratch);
    row_free(&entries->row);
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
    const struct columns *columns = &entries->columns;
    size_t room = REWRITTEN_SIZE(text.size);
    bool good =
        !columns->n || ARRAY_RESERVE(entries->scratch, entries->scratch_capacity, 3 * room + 1);
    if (good && columns->n)
        text =
            columns_select(columns, columns->delimiter ? text : untypeset(entries->scratch, text),
                           entries->scratch + room, &entries->passed);
    good = good && row_scan(&entries->row, text);
    if (good && !columns->n && entries->layout <= LAYOUT_RECORDS)
        put_product_first(&entries->row);
    entries->out_of_memory |= !good;
    return good;
}

static void give_entry(struct entries *entries, struct list_line line, struct entry entry,
                       bool has_factors)
{
    entry.text = line.text;
    entry.cut_short = !line.ended && entries->had_factors && !has_factors;
    entries->had_factors = has_factors;
    entries->events->entry(entries->context, line.number, &entry);
}

static void read_record(struct entries *entries, struct list_line line, const struct row *row)
{
    struct failure failure;
    if ((entries->layout == LAYOUT_FACTORS ? parse_factors : parse_record)(row, &entries->record,
                                                                           &failure))
        give_entry(entries, line, (struct entry){.record = &entries->record}, row->count > 1);
    else
        entries_tell(entries, true, line.number, "%s%s", failure.message,
                     has_digit_groups(*row->numbers) && span_has(*row->numbers, ",")
                         ? "; for a whole file, tr -d , drops the commas"
                     : entries->row.count > 1 && !entries->row.equals && !entries->columns.n
                         ? "; if the line is no record, name its layout with --input, or the "
                           "column of n with --column"
                         : "");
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
    row.equals = row.equals >> 1 & ~UINT64_C(1);
    read_record(entries, line, &row);
}

/* A line without a number is damage, unless it is blank or opens a bracketed list. */
static void read_words(struct entries *entries, struct list_line line)
{
    struct span word;
    struct failure failure;
    struct span text = entries->row.line;
    if (entries->columns.n
            ? holds_no_row(&entries->columns, line.text)
            : !next_token(&(struct tokens){.rest = text}, &word) ||
                  (entries->layout == LAYOUT_NUMBERS && is_opener(text.text[text.size - 1])))
        return;
    if (entries->columns.n)
        fail(&failure, "'%s' has no number in column %zu; mend it, or choose another with --column",
             EXCERPT(line.text.text, line.text.size), entries->columns.n);
    else
        refuse_number(&failure, word, parse_number(entries->record.n, word) ?: "is not a number");
    entries->events->fault(entries->context, line.number, failure.message);
}

/* No number is lost in silence. A column that the user chose against needs no note. */
static void note_passed_word(struct entries *entries, uint64_t line)
{
    struct span word =
        entries->row.passed.size || entries->options.column ? entries->row.passed : entries->passed;
    if (entries->noted_word || !word.size)
        return;
    entries->noted_word = true;
    entries_tell(entries, false, line,
                 "passed over '%s', which holds digits; later such words get no note",
                 EXCERPT(word.text, word.size));
}

/* Takes a line as the tools write it, without the general reader. */
static bool read_plain(struct entries *entries, struct list_line line)
{
    struct record plain;
    if (entries->layout > LAYOUT_RECORDS || entries->columns.n || entries->options.hexadecimal ||
        !parse_plain_record(line.text, &plain))
        return false;
    if (!plain.count)
        big_record_from_plain(&entries->record, &plain);
    give_entry(entries, line,
               (struct entry){.plain = plain.count ? &plain : NULL, .record = &entries->record},
               plain.count);
    return true;
}

void entries_read(struct entries *entries, struct list_line line)
{
    const struct row *row = &entries->row;
    if (read_plain(entries, line) || !entries_scan(entries, line.text))
        return;
    if (!row->count || (entries->columns.n && row->label.size)) {
        read_words(entries, line);
        return;
    }
    note_passed_word(entries, line.number);
    if (entries->layout == LAYOUT_BFILE)
        read_indexed(entries, line);
    else if (entries->layout == LAYOUT_NUMBERS ||
             (entries->layout == LAYOUT_AUTO && !looks_like_record(row)))
        read_numbers(entries, line);
    else
        read_record(entries, line, row);
}
