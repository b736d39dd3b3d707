/* Cuts a line into tokens: the numbers and words on it. */
#ifndef ALPSP_BASE_TOKENS_H
#define ALPSP_BASE_TOKENS_H

#include "base/number.h"

/* Start with {line}. A comment ends the line. */
struct tokens {
    struct span rest;
    const char *field_end; /* commas before this are known to part numbers */
    bool commas_part;      /* and so are all that stand outside quotes */
};

/* Spaces, quotes, brackets and , ; : = | $ & part tokens. Spaces around * and ^ do not, nor does
 * what may be a thousands separator: parse_number then says that the token is ambiguous. */
bool next_token(struct tokens *tokens, struct span *token);

/* Whether it is meant as a number, even if a faulty one. */
bool starts_like_number(struct span token);

/* Whether it is what programs write for a number that they lack, such as NaN or #DIV/0!. */
bool is_missing_value(struct span token);

#endif
