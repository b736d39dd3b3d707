/* The cost of a tree, from random paths through it, as in D. E. Knuth, Estimating the efficiency of
 * backtrack programs (1975). A path takes the ways that the search would take, but needs no residue
 * and no kernel. It is the same on every machine. */
#ifndef ALPSP_SEARCH_PROBE_H
#define ALPSP_SEARCH_PROBE_H

#include "search/tree/descent.h"
#include "search/tree/node.h"

/* Cycles for a node and all below it; right on average over the random numbers. The node needs all
 * but its residue. */
double probe_node(const struct descent *descent, struct node node, uint64_t *random);

/* A signed number near `size` whose order is like that of a prime of the set; or 0 if none is near.
 */
int64_t mock_prime(const struct prime_set *set, double size, uint64_t *random);

#endif
