/* Reads the record on a line. */
#ifndef ALPSP_CRITERION_RECORD_READING_H
#define ALPSP_CRITERION_RECORD_READING_H

#include "base/failure.h"
#include "base/row.h"
#include "criterion/big_record.h"

/* Any form of alpsp(5). The factors come back ascending, each above 1, with n as their product. A
 * bare n has none; but if it is written as a product, its factors become the record's hints. */
bool parse_record(const struct row *row, struct big_record *record, struct failure *failure);

/* The same for a row of factors alone, which need not be prime. Both need a row with a number. */
bool parse_factors(const struct row *row, struct big_record *record, struct failure *failure);

/* The fast path: true only for a line as the tools write it, with n < 10^38. It has no factors; or
 * two or more, strictly ascending, below 10^19, and with the right product. */
bool parse_plain_record(struct span line, struct record *record);

#endif
