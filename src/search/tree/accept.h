/* The last stage of stepping: from a term that passed the ladder to a record. */
#ifndef ALPSP_SEARCH_ACCEPT_H
#define ALPSP_SEARCH_ACCEPT_H

#include "search/tree/descent.h"

/* Offers P x, if it is a pseudoprime that this term's node, in that kind of
 * unit, answers for. */
void accept_term(const struct descent *descent, enum unit_kind kind, struct sink *sink,
                 const struct progression *term, int128_t x);

#endif
