/* The cost model of strategy.c, in processor cycles. It steers the search and never its result.
 *
 * The costs need not be exact: where two ways cost about the same, either will do. */
#ifndef ALPSP_SEARCH_TUNING_H
#define ALPSP_SEARCH_TUNING_H

/* Stepping. */
#define TERM_COST 2.0        /* to lay out a term and test its sign */
#define STRIKE_COST 0.1      /* for each sieving prime */
#define BUNDLE_COST 0.18     /* for each word of a smoothness test */
#define GCD_COST 5.0         /* at most this more, if that test allows a loose prime */
#define SMOOTH_SHARE 0.02    /* of the terms pass it */
#define LADDER_BIT_COST 0.45 /* for each bit of the bound */

/* Up to so many small primes are taken out of a term one by one, and more by a gcd. */
#define MOST_TRIED_PRIMES 30

/* A cofactor of two lanes. */
#define WIDE_TERM_COST 25.0 /* its fixed cost */
#define WIDE_FACTOR 3.0     /* and so many times the cost of a cofactor of one lane */

/* Branching. */
#define NODE_COST 220.0 /* to wait in a bucket and take a lane */
#define PAIR_COST 1.6   /* for each prime tried */
#define SCAN_COST 0.8   /* more for each term of the node, */
#define JOIN_COST 12.0  /* but at most this more for each prime */
#define LOOSE_COST 30.0 /* times the root of its terms: what children with a loose prime add */

/* Peeling. */
#define PEEL_COST 12.0       /* for each prime that is peeled off */
#define PEELED_TERM_COST 8.0 /* for the children of those primes, for each term of the node */

/* A progression is peeled of 12 primes, or from these lengths up of 24 and 48. */
#define SHORT_PEEL_TERMS 100
#define LONG_PEEL_TERMS 1000

/* A child with no test of smoothness to spare it the ladder steps through at most so many terms
 * without asking whether to branch. */
#define ROUGH_TERMS 24

/* So does a child that has room for only a few primes, up to so many terms. */
#define FEW_TERMS 6

/* A node that may take at most this many more primes has its limit cut to their product. */
#define TIGHTEN_PRIMES 5

/* In a tree that takes its least primes first, a node does so while it needs this many more. */
#define MANY_PRIMES 4

/* With at most this many primes to choose from, the largest is always the one to branch on. */
#define FEW_PRIMES 24

/* A sample keeps a node more often than its rate, by this much times the root of its terms over the
 * primes that it tries. */
#define SAMPLE_FAVOUR 2.0

/* The costs above only rank the ways of one node. These add up to the time of a whole tree, for
 * probe.c; they were fitted to the timings of tests/bench/plans. */
#define PLACE_CYCLES 100.0  /* to make a node and choose its way */
#define BRANCH_CYCLES 300.0 /* more if it branches */
#define PAIR_CYCLES 2.5     /* for each prime that it tries */
#define SPAN_CYCLES 0.3     /* more for each of its terms over that prime, */
#define LATTICE_CYCLES 12.0 /* but at most this */
#define JOIN_CYCLES 35.0    /* for each child that has a term */
#define TERM_FACTOR 1.5     /* times the cost of a term above */
#define WINDOW_FACTOR 2.5   /* in a window, times PLACE_CYCLES and PAIR_CYCLES */

#endif
