/* The one writer of records, for both of their types and in every format. */
#ifndef ALPSP_CRITERION_RECORD_TEXT_H
#define ALPSP_CRITERION_RECORD_TEXT_H

#include "criterion/big_record.h"

/* In the order of RECORD_FORMATS. A b-file writes n alone, after an index of its own. */
enum record_format { FORMAT_RECORDS, FORMAT_NUMBERS, FORMAT_LIST, FORMAT_HEX, FORMAT_BFILE };

#define RECORD_FORMATS "records|numbers|list|hex"

/* A record of either type: just one of the two is not NULL. */
struct any_record {
    const struct record *plain;
    const struct big_record *big;
};

/* At most so many bytes are needed for the text of a record. */
size_t record_text_room(struct any_record record);

/* The same for any struct record below 10^400. */
#define PLAIN_TEXT_ROOM ((size_t)2 * NATURAL_DIGITS + (size_t)3 * MOST_PRIMES + 16)

/* Writes the text, without a line end, so that it ends just before `end`. Returns where it starts.
 */
char *record_text_before(char *end, struct any_record record, enum record_format format);

#endif
