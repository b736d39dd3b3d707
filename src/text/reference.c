#include "text/reference.h"

#include "base/guard.h"
#include "base/span.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static struct span next_cell(const char **at)
{
    struct span cell = {*at, strcspn(*at, "\t\n")};
    *at += cell.size + (cell.text[cell.size] == '\t');
    return cell;
}

static uint128_t value_of(const char *digits)
{
    uint128_t value = 0;
    for (; is_digit(*digits); digits++)
        value = 10 * value + (uint8_t)(*digits - '0');
    return value;
}

/* Reads the row at *at by the names in the header. Returns its `k`, or 0 if it has no such column.
 */
static uint32_t read_row(const char *header, const char **at, struct reference_row *row)
{
    uint32_t k = 0;
    *row = (struct reference_row){0};
    while (**at != '\n') {
        struct span name = next_cell(&header), cell = next_cell(at);
        if (span_is(name, "bound"))
            row->bound = value_of(cell.text);
        else if (span_is(name, "sha256") && cell.size < SHA256_TEXT_SIZE)
            memcpy(row->digest, cell.text, cell.size);
        else if (span_is(name, "k"))
            k = (uint32_t)value_of(cell.text);
        else if (*name.text == 'k' || (k && span_is(name, "total")))
            row->counts[k ? k : (uint32_t)value_of(name.text + 1)] = (uint64_t)value_of(cell.text);
    }
    ++*at;
    return k;
}

static void load_rows(struct reference *reference, const char *text, const char *key, uint32_t k)
{
    reference->count = 0;
    for (const char *at = strchr(text, '\n') + 1; *at;) {
        bool wanted = strncmp(at, key, strlen(key)) == 0;
        REQUIRE(reference->count < REFERENCE_ROWS);
        reference->count += read_row(text, &at, &reference->rows[reference->count]) == k && wanted;
    }
}

void reference_load(struct reference *reference, struct family family, uint32_t least,
                    uint32_t most)
{
    char key[32] = "lucas-carmichael\t";
    if (family.kind == FAMILY_LUCAS)
        snprintf(key, sizeof key, "%" PRId64 "\t", family.discriminant);
    load_rows(reference, installed_columns, key, least);
    if (least == most && reference->count)
        return;
    load_rows(reference, installed_tables, key, 0);
    for (size_t i = 0; i < reference->count; i++)
        for (uint32_t k = 0; k <= FACTORS_MAX; k++)
            if (reference->rows[i].counts[k] && (k < least || k > most)) {
                reference->rows[i].counts[k] = 0;
                *reference->rows[i].digest = '\0';
            }
}
