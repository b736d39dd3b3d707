/* Numbers as they are printed in papers, web pages and dumps, turned into the plain grammar. */
#ifndef ALPSP_BASE_TYPESET_H
#define ALPSP_BASE_TYPESET_H

#include "base/span.h"

/* Each of the two writes to `to`, and needs at most this much room there. */
#define REWRITTEN_SIZE(size) (2 * (size) + 2)

/* Gives the text ASCII spaces, quotes, minus and times signs, and ^ before raised digits. Groups of
 * three digits that an apostrophe, a thin space or a no-break space parts are joined. */
struct span untypeset(char *to, struct span text);

/* Rewrites each number in bare hexadecimal digits in decimal. */
struct span from_hexadecimal(char *to, struct span text);

#endif
