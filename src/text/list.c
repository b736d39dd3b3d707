#include "text/list.h"

#include "base/array.h"
#include "base/tokens.h"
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
    *list = (struct list){.leading = '['};
    entries_open(&list->entries, options, events, context);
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
    bool named = list->entries.columns.delimiter && !list->entries.options.column;
    size_t at = 0;
    for (; at < list->held_count && list->titles + at < TITLE_LIMIT; at++) {
        const struct row *row = &list->rows[at];
        if (is_surely_data(row) || label_marks_data(list, at) || (row->count && named))
            break;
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
}

/* Where no header names the factors, the first row shows whether they follow n. */
static void choose_columns(struct list *list, size_t first)
{
    struct entries *entries = &list->entries;
    struct columns *columns = &entries->columns;
    struct span text = list->held[first].text;
    size_t asked = entries->options.column;
    if (asked && (asked != columns->n ||
                  (columns->delimiter && !memchr(text.text, columns->delimiter, text.size))))
        *columns = columns_like(text, asked);
    /* A title may well have the word n in it. */
    if (!asked && !columns->delimiter &&
        (is_whole_record(&list->rows[first]) ||
         column_count(columns, list->rows[first].line) != columns->width))
        *columns = (struct columns){0};
    if (!columns->n || columns->factors || list->entries.options.layout > LAYOUT_RECORDS)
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
    if (list->entries.options.layout != LAYOUT_AUTO)
        return list->entries.options.layout;
    if (list->entries.columns.n)
        return LAYOUT_RECORDS;
    size_t count = MIN_OF(list->held_count - first, SAMPLE_ROWS);
    part_at_commas(list, first);
    enum layout other, layout = guess_layout(list->rows + first, count, &other);
    if (list->entries.options.several && (layout != LAYOUT_BFILE || count == 1))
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
        row_free(&list->rows[i]);
    }
    list->held_count = 0;
}

/* Under a table's header, a line is data if it has a number where n belongs, whatever is before. */
static bool is_table_row(struct entries *entries, struct span text)
{
    return columns_are_tabled(&entries->columns) && entries_scan(entries, text) &&
           entries->row.count && !entries->row.label.size;
}

static void hold(struct list *list, struct list_line line)
{
    struct entries *entries = &list->entries;
    struct row row = {.hexadecimal = entries->options.hexadecimal};
    char *copy = malloc(line.text.size + 1);
    bool good = copy && row_scan(&row, line.text),
         tabled = good && is_table_row(entries, line.text);
    entries->out_of_memory |= !good;
    if (!good || (!tabled && is_blank(row.line))) {
        free(copy);
        row_free(&row);
        return;
    }
    line.text.text = memcpy(copy, line.text.text, line.text.size);
    list->held[list->held_count] = line;
    list->rows[list->held_count++] = row;
    size_t first = MIN_OF(data_start(list), list->held_count - tabled),
           data = list->held_count - first;
    bool header = !data && !row.count &&
                  (entries->options.layout <= LAYOUT_RECORDS || entries->options.column) &&
                  columns_from_header(&entries->columns, row.line, entries->options.column);
    if (data == SAMPLE_ROWS || (data && is_whole_record(&row)) || tabled ||
        (header && entries->columns.delimiter) || (list->held_count == 1 && !row.count))
        settle(list, first);
    else if (list->held_count == TITLE_LIMIT)
        settle(list, data ? first : last_resort_start(list));
}

/* Whether the line ends in a backslash that breaks a number or a list, and not in one that ends a
 * path, a word or a row of LaTeX. */
static bool goes_on(const struct list *list, struct span text)
{
    if (!text.size || text.text[--text.size] != '\\' || memchr(text.text, '#', text.size) ||
        columns_are_tabled(&list->entries.columns))
        return false;
    size_t start = text.size;
    while (start && (is_digit(text.text[start - 1]) || is_letter(text.text[start - 1])))
        start--;
    if (start == text.size)
        return !start || !is_one_of(text.text[start - 1], "\\:/.");
    return (!start || text.text[start - 1] != '\\') &&
           (list->entries.options.hexadecimal ? is_hexadecimal : is_digit)(text.text[start]);
}

/* Whether the input opens an object of JSON: brackets, the last of them a brace, and a quoted key.
 */
static bool opens_object(struct list *list, struct span text)
{
    for (; list->leading && text.size; text = span_after(text, 1)) {
        if (is_one_of(*text.text, "[{"))
            list->leading = *text.text;
        if (is_one_of(*text.text, "[{ \t"))
            continue;
        const char *close = list->leading == '{' && *text.text == '"'
                                ? memchr(text.text + 1, '"', text.size - 1)
                                : NULL;
        list->leading = 0;
        return close &&
               span_starts_with(
                   span_after_spaces(span_after(text, (size_t)(close + 1 - text.text))), ":");
    }
    return false;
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
    bool more = list->in_quotes || goes_on(list, line->text);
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
    if (line.number == 1 && span_starts_with(line.text, "\ufeff"))
        line.text = span_after(line.text, strlen("\ufeff"));
    if (list->leading && opens_object(list, line.text)) {
        list->refused = true;
        entries_tell(&list->entries, true, line.number,
                     "this is JSON with objects; pick its numbers out first, as with jq -r '.n' or "
                     "jq -r '.[].n'");
    }
    list->in_quotes = ends_in_quotes(list, line.text);
    if (list->entries.out_of_memory || list->refused ||
        ((list->joined_from || list->in_quotes || goes_on(list, line.text)) && !join(list, &line)))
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
