#include "base/typeset.h"

#include "base/integers.h"

#include <string.h>

static const struct mark {
    const char *typeset;
    char plain;  /* 0 for nothing */
    bool groups; /* it may stand between the groups of a number's digits */
} marks[] = {
    // clang-format off
    {"'", '\'', true}, {"’", '\'', true}, {"~", '~', true},
    {"\u00a0", ' ', true}, {"\u2007", ' ', true}, {"\u2009", ' ', true}, {"\u200a", ' ', true},
    {"\u202f", ' ', true}, {"\\,", ' ', true}, {"\\:", ' ', true}, {"\\;", ' ', true},
    {"\u200b", ' ', false}, {"\ufeff", ' ', false},
    {"‘", '\'', false}, {"“", '\'', false}, {"”", '\'', false},
    {"−", '-', false}, {"–", '-', false}, {"‐", '-', false}, {"‑", '-', false},
    {"×", '*', false}, {"·", '*', false}, {"⋅", '*', false}, {"∗", '*', false},
    {"∙", '*', false}, {"⨉", '*', false}, {"⨯", '*', false}, {"✕", '*', false}, {"✖", '*', false},
    {"\\cdot", '*', false}, {"\\times", '*', false}, {"{,}", ',', false},
    {"\\left", 0, false}, {"\\right", 0, false},
    {"⁰", '0', false}, {"¹", '1', false}, {"²", '2', false}, {"³", '3', false}, {"⁴", '4', false},
    {"⁵", '5', false}, {"⁶", '6', false}, {"⁷", '7', false}, {"⁸", '8', false}, {"⁹", '9', false},
    // clang-format on
};

/* The mark at the start of the text, which loses it; or NULL. */
static const struct mark *take_mark(struct span *text)
{
    if (!text->size ||
        !(*text->text & 0x80 || (*text->text > '"' && is_one_of(*text->text, "\\'~{"))))
        return NULL;
    for (size_t i = 0; i < LENGTH_OF(marks); i++)
        if (span_starts_with(*text, marks[i].typeset)) {
            *text = span_after(*text, strlen(marks[i].typeset));
            return &marks[i];
        }
    return NULL;
}

/* Takes a mark that may part groups, if digits follow it. LaTeX ignores spaces around its own. */
static bool take_separator(struct span *text)
{
    struct span rest = span_after_spaces(*text);
    bool command = span_starts_with(rest, "\\");
    rest = command ? rest : *text;
    const struct mark *mark = take_mark(&rest);
    rest = command ? span_after_spaces(rest) : rest;
    bool found = mark && mark->groups && rest.size && is_digit(*rest.text);
    *text = found ? rest : *text;
    return found;
}

/* Whether the text starts with one to three digits, and then has only groups of three. */
static bool starts_with_groups(struct span text)
{
    size_t digits = span_run(text, DIGITS);
    if (digits > 3)
        return false;
    for (text = span_after(text, digits); take_separator(&text); text = span_after(text, 3))
        if (span_run(text, DIGITS) != 3)
            return false;
    return true;
}

/* Copies the digits at the start of the text, and those that separators link to them. */
static char *copy_digits(char *to, struct span *text, bool join)
{
    for (;;) {
        for (; text->size && is_digit(*text->text); *text = span_after(*text, 1))
            *to++ = *text->text;
        struct span mark = span_after_spaces(*text);
        if (!take_separator(text))
            return to;
        if (!join)
            *to++ = take_mark(&mark)->plain;
    }
}

struct span untypeset(char *to, struct span text)
{
    char *at = to;
    for (bool raised = false; text.size;) {
        bool was_raised = raised;
        const struct mark *mark = take_mark(&text);
        raised = mark && is_digit(mark->plain);
        if (raised && !was_raised)
            *at++ = '^';
        if (mark && mark->plain) {
            *at++ = mark->plain;
        } else if (!mark && is_digit(*text.text)) {
            bool in_word = at > to && (is_letter(at[-1]) || is_one_of(at[-1], "._"));
            if (was_raised)
                *at++ = '*';
            at = copy_digits(at, &text, !in_word && starts_with_groups(text));
        } else if (!mark) {
            *at++ = *text.text;
            text = span_after(text, 1);
        }
    }
    return (struct span){to, (size_t)(at - to)};
}

/* Digits are a number if they start a word and either fill it or start with a decimal digit, as in
 * 0b05u64. After a number, an x is a times sign, and a new word follows it. */
struct span from_hexadecimal(char *to, struct span text)
{
    char *at = to;
    mpz_t value;
    mpz_init(value);
    while (text.size) {
        bool prefixed = text.size > 2 && text.text[0] == '0' && (text.text[1] | 32) == 'x' &&
                        is_hexadecimal(text.text[2]);
        size_t size = prefixed ? 2 : 0, count = 0;
        for (; size < text.size && is_hexadecimal(text.text[size]); size++) {
            at[count++] = text.text[size];
            size += size + 2 < text.size && text.text[size + 1] == '_' &&
                    is_hexadecimal(text.text[size + 2]);
        }
        bool ends_word = size == text.size || !is_letter(text.text[size]);
        bool number = count && (ends_word || is_digit(*text.text));
        if (number) {
            at[count] = '\0';
            mpz_set_str(value, at, 16);
            at += strlen(mpz_get_str(at, 10, value));
            text = span_after(text, size);
        }
        bool cross = number && text.size && (*text.text | 32) == 'x';
        for (bool more = true; more && text.size; text = span_after(text, 1)) {
            *at++ = *text.text;
            more = !cross && (is_letter(at[-1]) || is_digit(at[-1]) || at[-1] == '_');
        }
    }
    mpz_clear(value);
    return (struct span){to, (size_t)(at - to)};
}
