/* The last stage of stepping: from a term that passed the ladder to a record. */
#ifndef ALPSP_SEARCH_ACCEPT_H
#define ALPSP_SEARCH_ACCEPT_H

#include "search/tree/descent.h"

/* Offers P x, if it is a pseudoprime that belongs to this term's node. The root need not be known
 * to be prime. */
void accept_term(const struct descent *descent, struct sink *sink, const struct progression *term,
                 int128_t x);

#endif
