/* Cuts a line, as untypeset leaves it, into tokens: the numbers and words on it. */
#ifndef ALPSP_BASE_TOKENS_H
#define ALPSP_BASE_TOKENS_H

#include "base/number.h"

/* Start with {line}. A comment ends the line, and stays in `rest`. */
struct tokens {
    struct span rest;
    const char *field_end; /* commas before this are known to part numbers */
    bool commas_part;      /* and so are all that stand outside quotes */
    bool signs_part;       /* 323 -1 is two columns, and not a difference */
};

/* Spaces, quotes, brackets and , ; : = | $ & part tokens. But an expression is one token, with its
 * own spaces and brackets. So are digits with what may be thousands separators: parse_number then
 * says that the token is ambiguous. */
bool next_token(struct tokens *tokens, struct span *token);

/* Whether the text has no token. */
bool is_blank(struct span text);

/* Whether it is meant as a number, even if a faulty one. */
bool starts_like_number(struct span token);

/* Whether it is what programs write for a number that they lack, such as NaN or #DIV/0!. */
bool is_missing_value(struct span token);

#endif
