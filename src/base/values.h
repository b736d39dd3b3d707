/* The values of settings: numbers within limits, ranges, lists and choices. A message starts with
 * the setting's name, as in "bound: ...". */
#ifndef ALPSP_BASE_VALUES_H
#define ALPSP_BASE_VALUES_H

#include "base/natural.h"
#include "base/number.h"

#include <string.h>

/* A value, or a piece of one. */
struct value {
    const char *name;
    struct span span;
    struct failure *failure;
};

static inline struct value value_of(const char *name, const char *text, struct failure *failure)
{
    return (struct value){name, {text, strlen(text)}, failure};
}

/* Quotes the value, and adds the two texts. Returns false. */
bool refuse_value(struct value value, const char *why, const char *more);

/* Anything beyond 2^100 comes back as that, which is past every limit. */
bool read_integer(struct value value, int128_t *x);

/* `limits` words them. */
bool read_within(struct value value, uint128_t least, uint128_t most, const char *limits,
                 uint128_t *number);

/* The same, up to the limit of a natural. Unless `take` is NULL, it gets the factors as they were
 * typed. */
bool read_natural(struct value value, uint64_t least, const char *limits, struct natural *number,
                  factor_taker *take, void *context);

/* LO, LO:HI, LO: or :HI, up to `most`. An end above `cap` then comes back as that. */
bool read_range(struct value value, uint64_t least, uint128_t most, uint64_t cap,
                const char *limits, uint64_t ends[2]);

/* Sets the place of the value in "first|second". */
bool read_choice(struct value value, const char *choices, uint32_t *place);

/* Cuts a value at `mark`. Without one, both sides are the whole, and the result is false. */
bool split_value(struct value value, const char *mark, struct value sides[2]);

/* Without the spaces at its ends. */
struct value trimmed(struct value value);

/* Takes the next item off a list that commas part. After the last, the list's text is NULL. */
struct value next_item(struct value *list);

#endif
