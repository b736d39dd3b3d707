/* The cost model of strategy.c, in processor cycles. It steers the search and never its result.
 *
 * The optimum is flat. Most of the costs of stepping and branching were about doubled or halved, on
 * samples of the tables to 10^20, 10^22 and 10^24 with AVX2, and none gained more than about 1%. */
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

/* A cofactor of two lanes costs this, and so many times what one of one lane does. */
#define WIDE_TERM_COST 25.0
#define WIDE_FACTOR 3.0

/* Branching. */
#define NODE_COST 220.0 /* to wait in a bucket and take a lane */
#define PAIR_COST 1.6   /* for each prime tried */
#define SCAN_COST 0.8   /* more for each term of the node, */
#define JOIN_COST 12.0  /* but at most this more for each prime */
#define LOOSE_COST 30.0 /* times the root of its terms: what children with a loose prime add */

/* Peeling: the cost of each prime peeled off, and of their children for each term of the node. */
#define PEEL_COST 12.0
#define PEELED_TERM_COST 8.0

/* A progression is peeled of 12 primes, or from these lengths up of 24 and 48. */
#define SHORT_PEEL_TERMS 100
#define LONG_PEEL_TERMS 1000

/* A child with at most this many terms is stepped through without asking. Its limit is then about
 * the root of 2B times this, and must be below COFACTOR_LIMIT. */
#define ALWAYS_STEP 100

/* Fewer, if no test of smoothness spares them the ladder; or if it has room for only a few primes.
 */
#define ROUGH_TERMS 24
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
#define WINDOW_FACTOR 2.5   /* times the first and the third, in a window */

#endif
