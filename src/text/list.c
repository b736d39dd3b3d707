#include "text/list.h"

#include "base/array.h"
#include "base/tokens.h"
#include "run/checksum.h"
#include "text/lines.h"

static const char *const layout_words[][2] = {
    [LAYOUT_BFILE] = {"bfile", "an index and n"},
    [LAYOUT_FACTORS] = {"factors", "the factors of one n"},
    [LAYOUT_NUMBERS] = {"numbers", "separate numbers"},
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
    return !row->label.size || (row->count > 1 && !row->wordy) || is_missing_value(*row->numbers) ||
           is_whole_record(row);
}

/* A label marks data if a later row has the same, but for its digits; or if it is a mere flag
 * before a long odd number, and the next row has a label too. */
static bool label_marks_data(const struct list *list, size_t at)
{
    const struct row *row = &list->rows[at];
    struct span label = row->label, number = *row->numbers;
    bool flag = !span_has(label, ":=") && number.size >= 3 && span_is_digits(number) &&
                number.text[number.size - 1] & 1;
    size_t stem = span_find(label, DIGITS);
    for (const struct row *later = row + 1; later < list->rows + list->held_count;
         later++, flag = false)
        if (later->count && later->label.size &&
            (flag || (later->label.size >= stem && !memcmp(later->label.text, label.text, stem))))
            return true;
    return false;
}

/* The first held line of data, or held_count if none is sure yet. */
static size_t data_start(const struct list *list)
{
    bool named = list->entries.columns.delimiter && !list->entries.options.column;
    size_t at = 0;
    while (at < list->held_count && list->titles + at < TITLE_LIMIT + MIN_OF(at, list->passed) &&
           !(list->rows[at].count &&
             (named || is_surely_data(&list->rows[at]) || label_marks_data(list, at))))
        at++;
    return at;
}

/* If no line is sure: three labelled lines or more are a list, and of fewer the last is data. */
static size_t last_resort_start(const struct list *list)
{
    size_t first = list->held_count, last = first, count = 0;
    for (size_t i = list->held_count; i--;)
        if (list->rows[i].count) {
            first = i;
            last = count++ ? last : i;
        }
    return data_start(list) < list->held_count ? data_start(list) : count >= 3 ? first : last;
}

static void skip_title(struct list *list, struct list_line line)
{
    entries_tell(&list->entries, false, line.number, "skipped '%s' as a title or header",
                 EXCERPT(line.text.text, line.text.size));
    list->title_sums[list->titles % TITLE_LIMIT] = checksum(0, line.text.text, line.text.size);
    if (!list->titles++) {
        list->first_title = line.number;
        excerpt(list->title, line.text.text, line.text.size);
    }
}

/* Where files were joined, their titles come again. */
static void read_data(struct list *list, struct list_line line)
{
    bool worded = line.text.size && !is_digit(*line.text.text);
    for (size_t i = 0; worded && i < MIN_OF(list->titles, TITLE_LIMIT); i++)
        if (list->title_sums[i] == checksum(0, line.text.text, line.text.size))
            return;
    entries_read(&list->entries, line);
}

/* Skips the held lines before `first`, and reads the others before `end`. */
static void pass_lines(struct list *list, size_t first, size_t end)
{
    for (; list->passed < end; list->passed++)
        (list->passed < first ? skip_title : read_data)(list, list->held[list->passed]);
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
        ((is_whole_record(&list->rows[first]) && entries_scan(entries, text) &&
          !is_whole_record(&entries->row)) ||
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
                     "reading each line as %s, --input=%s%s%s%s", layout_words[layout][1],
                     layout_words[layout][0], other ? "; --input=" : "",
                     other ? layout_words[other][0] : "", other ? " would fit too" : "");
    return layout;
}

static void settle(struct list *list, size_t first)
{
    pass_lines(list, first, first);
    list->settled = first < list->held_count;
    if (list->settled) {
        choose_columns(list, first);
        enum layout layout = list->entries.layout = choose_layout(list, first);
        list->entries.row.commas_part = layout == LAYOUT_BFILE || layout == LAYOUT_FACTORS;
    }
    pass_lines(list, first, list->held_count);
    for (list->passed = 0; list->held_count; row_free(&list->rows[list->held_count]))
        free((char *)list->held[--list->held_count].text.text);
}

/* Whether no later line could change the layout that this first row of data has. */
static bool fixes_layout(struct list_options options, struct row row)
{
    if (options.layout != LAYOUT_AUTO || options.column)
        return true;
    if (!options.several)
        return row.count == 2 && (span_is(*row.numbers, "0") || span_is(*row.numbers, "1"));
    row.numbers++, row.count--, row.equals >>= 1; /* as if it began with an index */
    return row.count > 1 && !looks_like_record(&row);
}

static void hold(struct list *list, struct list_line line)
{
    struct entries *entries = &list->entries;
    struct columns *columns = &entries->columns;
    struct row row = {.hexadecimal = entries->options.hexadecimal};
    char *copy = malloc(line.text.size + 1);
    bool good = copy && row_scan(&row, line.text);
    /* With --column, the line that was taken for the header may have been a title. */
    bool tabled = good && columns_are_tabled(columns) && !holds_no_row(columns, line.text) &&
                  (!entries->options.column || span_has(line.text, DIGITS));
    entries->out_of_memory |= !good;
    if (!good || (!tabled && is_blank(row.line))) {
        free(copy);
        row_free(&row);
        return;
    }
    put_product_first(&row);
    line.text.text = memcpy(copy, line.text.text, line.text.size);
    list->held[list->held_count] = line;
    list->rows[list->held_count++] = row;
    size_t count = list->held_count, first = data_start(list);
    bool header =
        first == count && !row.count &&
        (entries->options.layout <= LAYOUT_RECORDS || entries->options.column) &&
        columns_from_header(columns, row.line, entries->options.column, entries->options.several);
    first = MIN_OF(first, count - (tabled && !header));
    bool due = first < count; /* it is data, and no line with a number waits before it */
    for (size_t i = list->passed; i + 1 < count; i++)
        due &= i < first && !list->rows[i].count;
    if (count - first == SAMPLE_ROWS || (first < count && is_whole_record(&row)) || tabled ||
        (header && columns->delimiter) || (count == 1 && !row.count) ||
        (due && first + 1 == count && fixes_layout(entries->options, row)))
        settle(list, first);
    else if (count == TITLE_LIMIT)
        settle(list, last_resort_start(list));
    else if (due && row.count == 1 && !columns->n && !has_digit_groups(*row.numbers))
        pass_lines(list, first, count); /* one number reads the same in every layout */
}

/* Whether the line ends in a backslash that breaks a number or a list, and not in one that ends a
 * path, a word or a row of LaTeX. */
static bool goes_on(const struct list *list, struct span text)
{
    if (!text.size || text.text[--text.size] != '\\' || span_has(text, "#") ||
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
    if (span_starts_with(line.text, "\ufeff"))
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
    (list->settled ? read_data : hold)(list, line);
}

bool list_close(struct list *list)
{
    if (list->held_count)
        settle(list, last_resort_start(list));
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
