#include "base/typeset.h"

#include "base/wide.h"

static const struct {
    const char *typeset;
    char plain;
} marks[] = {
    {"−", '-'}, {"–", '-'},      {"‐", '-'},       {"‑", '-'}, {"×", '*'}, {"·", '*'}, {"⋅", '*'},
    {"∗", '*'}, {"\\cdot", '*'}, {"\\times", '*'}, {"⁰", '0'}, {"¹", '1'}, {"²", '2'}, {"³", '3'},
    {"⁴", '4'}, {"⁵", '5'},      {"⁶", '6'},       {"⁷", '7'}, {"⁸", '8'}, {"⁹", '9'},
};

/* The plain form of the mark at the start of the text, which loses it; or 0. */
static char take_mark(struct span *text)
{
    for (size_t i = 0; (*text->text & 0x80 || *text->text == '\\') && i < LENGTH_OF(marks); i++)
        if (span_starts_with(*text, marks[i].typeset)) {
            text->text += __builtin_strlen(marks[i].typeset);
            text->size -= __builtin_strlen(marks[i].typeset);
            return marks[i].plain;
        }
    return 0;
}

struct span untypeset(char *to, struct span text)
{
    size_t size = 0;
    for (bool raised = false; text.size;) {
        char plain = take_mark(&text);
        if (is_digit(plain) && !raised)
            to[size++] = '^';
        raised = is_digit(plain);
        if (!plain) {
            plain = *text.text++;
            text.size--;
        }
        to[size++] = plain;
    }
    return (struct span){to, size};
}
