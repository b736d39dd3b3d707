/* Arithmetic as it is printed in papers and web pages, and so as it is pasted. */
#ifndef ALPSP_BASE_TYPESET_H
#define ALPSP_BASE_TYPESET_H

#include "base/span.h"

/* Writes the text to `to` with its minus and times signs in ASCII, and ^ before raised digits. The
 * result is never longer than the text. */
struct span untypeset(char *to, struct span text);

#endif
