/* The layouts of a list, and how its first rows tell which it has. */
#ifndef ALPSP_TEXT_LAYOUT_H
#define ALPSP_TEXT_LAYOUT_H

#include "base/row.h"

/* In the order of LAYOUT_CHOICES. */
enum layout { LAYOUT_AUTO, LAYOUT_RECORDS, LAYOUT_BFILE, LAYOUT_FACTORS, LAYOUT_NUMBERS };

#define LAYOUT_CHOICES "auto|records|bfile|factors|numbers"

/* Whether the row is n with two or more factors that multiply to it. */
bool is_whole_record(const struct row *row);

/* If one number of the row is the product of the others, moves it to the front, where n belongs. */
void put_product_first(struct row *row);

/* Whether it is one, or a damaged one: its first number is a multiple of a smaller one. */
bool looks_like_record(const struct row *row);

/* From one or more rows. Sets `other` to a second layout that fits, or to LAYOUT_AUTO. */
enum layout guess_layout(const struct row *rows, size_t count, enum layout *other);

#endif
