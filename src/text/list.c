#include "text/list.h"

#include "base/array.h"
#include "base/tokens.h"
#include "base/typeset.h"
#include "text/lines.h"

static const char *const layout_names[] = {"auto", "records", "bfile", "factors", "numbers"};
static const char *const layout_meanings[] = {
    [LAYOUT_BFILE] = "an index and n",
    [LAYOUT_FACTORS] = "the factors of one n",
    [LAYOUT_NUMBERS] = "separate numbers",
};

void list_open(struct list *list, struct list_options options, const struct list_events *events,
               void *context)
{
    *list = (struct list){.options = options};
    entries_open(&list->entries, events, context);
}

/* A title starts with a word. A damaged first row must not pass for one: it is told by having only
 * numbers after its word. A word and one number, such as "Table 5", may be either. */
static bool is_surely_data(const struct row *row)
{
    return row->count && (!row->label.size || (row->count > 1 && !row->wordy) ||
                          is_missing_value(*row->numbers) || is_whole_record(row));
}

/* Whether a labelled row may be waited on: its number is odd, and no mere count of a few. */
static bool has_likely_entry(const struct row *row)
{
    return row->count && row->numbers->size >= 3 && span_is_digits(*row->numbers) &&
           row->numbers->text[row->numbers->size - 1] & 1;
}

static bool label_marks_data(const struct list *list, size_t at)
{
    const struct row *row = &list->rows[at];
    struct span label = row->label;
    for (size_t i = at + 1; row->count && i < list->held_count; i++) {
        const struct row *later = &list->rows[i];
        bool flag = !memchr(label.text, ':', label.size) && !memchr(label.text, '=', label.size);
        if (later->count && later->label.size &&
            ((flag && i == at + 1 && has_likely_entry(row)) ||
             (later->label.size == label.size &&
              !memcmp(later->label.text, label.text, label.size))))
            return true;
    }
    return false;
}

/* The first held line of data, or held_count if none is sure yet. */
static size_t data_start(const struct list *list)
{
    struct columns columns = list->entries.columns;
    size_t at = 0;
    for (; at < list->held_count && list->titles + at < TITLE_LIMIT; at++) {
        const struct row *row = &list->rows[at];
        if (is_surely_data(row) || label_marks_data(list, at) || (row->count && columns.delimiter))
            break;
        if (!row->count)
            columns_from_header(&columns, list->held[at].text);
    }
    return at;
}

/* Where only labelled lines came: three or more are a list, and of fewer the last is data. */
static size_t last_resort_start(const struct list *list)
{
    size_t first = list->held_count, last = first, count = 0;
    for (size_t i = list->held_count; i--;)
        if (list->rows[i].count) {
            first = i;
            last = count++ ? last : i;
        }
    return count >= 3 ? first : last;
}

static void skip_title(struct list *list, struct list_line line)
{
    entries_tell(&list->entries, false, line.number, "skipped '%s' as a title or header",
                 EXCERPT(line.text.text, line.text.size));
    if (!list->titles++) {
        list->first_title = line.number;
        excerpt(list->title, line.text.text, line.text.size);
    }
    if (list->options.layout <= LAYOUT_RECORDS)
        columns_from_header(&list->entries.columns, line.text);
}

/* Where no header names the factors, the first row shows whether they follow n. */
static void choose_columns(struct list *list, size_t first)
{
    struct entries *entries = &list->entries;
    struct columns *columns = &entries->columns;
    struct span text = list->held[first].text;
    size_t asked = list->options.column;
    if (asked && asked != columns->n)
        *columns = (struct columns){.n = asked, .delimiter = delimiter_of(text)};
    /* A title may well have the word n in it. */
    if (!asked && !columns->delimiter &&
        (is_whole_record(&list->rows[first]) || column_count(columns, text) != columns->width))
        *columns = (struct columns){0};
    if (!columns->n || columns->factors || list->options.layout > LAYOUT_RECORDS)
        return;
    columns->factors = UINT64_MAX << MIN_OF(columns->n, 63);
    if (!entries_scan(entries, text) || !is_whole_record(&entries->row))
        columns->factors = 0;
}

/* Where commas part the numbers of one row, they do in all: 1,561 is then not one number. */
static void part_at_commas(struct list *list, size_t first)
{
    bool parted = false;
    for (size_t i = first; i < list->held_count; i++)
        parted |= list->rows[i].comma_parted;
    for (size_t i = first; parted && i < list->held_count; i++) {
        list->rows[i].commas_part = true;
        list->entries.out_of_memory |= !row_scan(&list->rows[i], list->held[i].text);
    }
}

static enum layout choose_layout(struct list *list, size_t first)
{
    if (list->options.layout != LAYOUT_AUTO)
        return list->options.layout;
    if (list->entries.columns.n)
        return LAYOUT_RECORDS;
    size_t count = MIN_OF(list->held_count - first, SAMPLE_ROWS);
    part_at_commas(list, first);
    enum layout other, layout = guess_layout(list->rows + first, count, &other);
    if (list->options.several && (layout != LAYOUT_BFILE || count == 1))
        return LAYOUT_AUTO;
    if (layout != LAYOUT_RECORDS)
        entries_tell(&list->entries, false, list->held[first].number,
                     "reading each line as %s, --input=%s%s%s%s", layout_meanings[layout],
                     layout_names[layout], other ? "; --input=" : "",
                     other ? layout_names[other] : "", other ? " would fit too" : "");
    return layout;
}

static void settle(struct list *list, size_t first)
{
    for (size_t i = 0; i < first; i++)
        skip_title(list, list->held[i]);
    list->settled = first < list->held_count;
    if (list->settled) {
        choose_columns(list, first);
        enum layout layout = list->entries.layout = choose_layout(list, first);
        list->entries.row.commas_part = layout == LAYOUT_BFILE || layout == LAYOUT_FACTORS;
    }
    for (size_t i = 0; i < list->held_count; i++) {
        if (i >= first)
            entries_read(&list->entries, list->held[i]);
        free((char *)list->held[i].text.text);
        free(list->rows[i].numbers);
    }
    list->held_count = 0;
}

static void hold(struct list *list, struct list_line line)
{
    struct span token;
    if (!next_token(&(struct tokens){.rest = line.text}, &token))
        return;
    struct row row = {0};
    char *copy = malloc(line.text.size);
    if (copy)
        line.text = untypeset(copy, line.text);
    if (!copy || !row_scan(&row, line.text)) {
        list->entries.out_of_memory = true;
        free(copy);
        free(row.numbers);
        return;
    }
    list->held[list->held_count] = line;
    list->rows[list->held_count++] = row;
    size_t first = data_start(list), data = list->held_count - first;
    if (data == SAMPLE_ROWS || (data && is_whole_record(&row)) ||
        (list->held_count == 1 && !row.count))
        settle(list, first);
    else if (list->held_count == TITLE_LIMIT)
        settle(list, data ? first : last_resort_start(list));
}

static bool goes_on(struct span text)
{
    return text.size && text.text[text.size - 1] == '\\' && !memchr(text.text, '#', text.size) &&
           (text.size == 1 ||
            !(is_letter(text.text[text.size - 2]) || text.text[text.size - 2] == '\\'));
}

/* In a table, a quoted field may hold a line end. Returns whether the text ends inside one. */
static bool ends_in_quotes(const struct list *list, struct span text)
{
    char delimiter = list->entries.columns.delimiter;
    bool quoted = list->in_quotes, field_start = !quoted;
    for (size_t i = 0; delimiter && i < text.size; i++) {
        bool mark = text.text[i] == '"' && (quoted || field_start);
        quoted ^= mark;
        field_start = mark || text.text[i] == delimiter;
    }
    return quoted;
}

/* Adds a piece to the joined line. Returns whether that is now whole, and so in `line`. */
static bool join(struct list *list, struct list_line *line)
{
    bool more = list->in_quotes || goes_on(line->text);
    size_t size = line->text.size - (more && !list->in_quotes),
           start = list->joined_from ? list->joined_size : 0;
    list->joined_from = list->joined_from ? list->joined_from : line->number;
    list->joined_size = start + size;
    bool fits = list->joined_size <= LINE_LIMIT;
    if (fits && !ARRAY_RESERVE(list->joined, list->joined_capacity, list->joined_size + 1)) {
        list->entries.out_of_memory = true;
        return false;
    }
    if (fits)
        memcpy(list->joined + start, line->text.text, size);
    if (more)
        return false;
    *line = (struct list_line){{list->joined, list->joined_size}, list->joined_from, line->ended};
    list->joined_from = 0;
    if (!fits)
        entries_tell(&list->entries, true, line->number, "past the limit of 1 MiB a line");
    return fits;
}

void list_offer(struct list *list, struct list_line line)
{
    list->in_quotes = ends_in_quotes(list, line.text);
    if (list->entries.out_of_memory ||
        ((list->joined_from || list->in_quotes || goes_on(line.text)) && !join(list, &line)))
        return;
    if (list->settled)
        entries_read(&list->entries, line);
    else
        hold(list, line);
}

void list_pause(struct list *list)
{
    size_t first = data_start(list), count = list->held_count;
    if (first < count)
        settle(list, first);
    else if (count && has_likely_entry(&list->rows[count - 1]))
        settle(list, count - 1);
}

bool list_close(struct list *list)
{
    size_t first = data_start(list);
    if (list->held_count)
        settle(list, first < list->held_count ? first : last_resort_start(list));
    if (list->joined_from)
        entries_tell(&list->entries, true, list->joined_from, "the input ends %s; it was cut short",
                     list->in_quotes ? "inside quotes" : "after a backslash");
    if (list->titles && !list->settled)
        entries_tell(&list->entries, true, list->first_title,
                     "'%s' is not a number, and no data follows it", list->title);
    free(list->joined);
    entries_close(&list->entries);
    return !list->entries.out_of_memory;
}
