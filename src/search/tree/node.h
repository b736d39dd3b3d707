/* A node of the descending search: the numbers that share a known part.
 *
 * Such an n has N = P x, where P is the preproduct and x the cofactor. The criterion puts x in one
 * class modulo lambda(P), so it is a term of a progression. The primes that x may have are given by
 * their indices in the table of primes. */
#ifndef ALPSP_SEARCH_NODE_H
#define ALPSP_SEARCH_NODE_H

#include "base/integers.h"

/* Which prime of its cofactor a node branches on. */
enum branch_kind { BRANCH_ON_LARGEST, BRANCH_ON_SECOND, BRANCH_ON_LEAST };

struct node {
    int128_t preproduct;
    /* x - centre = residue (mod lambda), and |x - centre| <= limit. The centre is 0 except in a
     * window, where a node has only the x of one sign. */
    int128_t centre;
    double lambda, residue, limit;
    /* The largest prime of n but for those of the seed, or 1 if that is unknown. If the ceiling is
     * higher, it is the second largest, and the largest is in x. */
    uint64_t root;
    uint64_t ceiling;   /* every prime of x is below this, even past the table's end */
    uint32_t low, high; /* and has an index in [low, high) */
    /* If not 0, x has exactly one prime more, of at least this index: the loose prime. It is the
     * largest, which an ancestor passed over when it branched on the second largest. */
    uint32_t loose;
    uint32_t begin, end; /* the indices of the primes that the node branches on */
    uint8_t depth;       /* the number of primes in the preproduct */
    uint8_t kind;        /* an enum branch_kind */
    int8_t sign;         /* of x, in a window */
    bool least_first;    /* it and its children take their least primes first; see strategy.c */
    /* These five are set by whoever plants a node, and no child has them. */
    bool decided; /* it branches as `kind`, `begin` and `end` say, and steps through nothing */
    bool dealt;   /* its children are dealt among the parts of the tree */
    bool capped;  /* no n is wanted whose second largest prime of x has an index from `end` up */
    bool alone;   /* the preproduct is one prime s, so the terms 1 and s need no test */
    bool twin;    /* nor does the term 2 - s: that n is a product of twin primes, found elsewhere */
    float chance; /* in a sample: with which the search comes this far */
};

/* A node in a window steps only while its limit is below this. */
#define STEPPED_LIMIT 0x1p61

/* As `high`, in a node that steps: x is 1 or a single prime. */
#define LONE_PRIME UINT32_MAX

#endif
