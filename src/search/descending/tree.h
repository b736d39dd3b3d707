/* The parts of the descending search, as they see each other. descending.c gives the plan. */
#ifndef ALPSP_SEARCH_TREE_H
#define ALPSP_SEARCH_TREE_H

#include "search/descending/descending.h"
#include "search/prime_table.h"

#include <string.h>

/* Which prime of its cofactor a node branches on. */
enum branch_kind { BRANCH_ON_LARGEST, BRANCH_ON_SECOND, BRANCH_ON_LEAST };

/* The n with delta(n) n = preproduct x, where x = residue (mod lambda), |x| <= limit, and the
 * primes of x have an index in [low, high) and lie below `ceiling`.
 *
 * If `loose` is not 0, then x has exactly one prime more, of index at least `loose` and below
 * `ceiling`: one that an ancestor passed over. */
struct node {
    int128_t preproduct;
    double lambda, residue, limit;
    uint64_t root;    /* the largest prime of n */
    uint64_t ceiling; /* past the table's end, `high` is its length and only this is binding */
    uint32_t low, high, loose;
    uint32_t begin, end; /* the primes that it branches on */
    uint8_t depth;       /* the number of primes in the preproduct */
    uint8_t kind;        /* an enum branch_kind */
    bool twin;           /* a root whose term 2 - root is a prime */
};

/* As `high`, in a node that steps: x is 1 or a single prime. */
#define LONE_PRIME UINT32_MAX

/* The first ROUGH_SIEVES strike multiples of ever more small primes. The next SMOOTH_SIEVES ask for
 * smoothness, with ever more primes allowed; and as many again allow a loose prime besides. */
#define ROUGH_SIEVES 8
#define SMOOTH_SIEVES 15
#define LOOSE_SIEVE (ROUGH_SIEVES + SMOOTH_SIEVES)
#define SIEVES (LOOSE_SIEVE + SMOOTH_SIEVES)
#define MOST_ROUGH_PRIMES 64
#define MOST_SMOOTH_WORDS 96
#define MOST_SMOOTH_PRIMES 512 /* more than fit in that many words */

struct sieve_set {
    struct sieve sieves[SIEVES];
    double cost[SIEVES]; /* cycles a term, with its share of the ladder */
    uint8_t by_low[MOST_ROUGH_PRIMES + 1];
    uint8_t by_high[MOST_SMOOTH_PRIMES + 1]; /* 0 where no smoothness sieve applies */
    uint8_t word_counts[MOST_SMOOTH_PRIMES];
    struct pruning pruning; /* of no lanes */
    double reciprocals[MOST_ROUGH_PRIMES], words[MOST_SMOOTH_WORDS];
};

/* Limits are looked up by the exponent and 5 more bits of their double. */
#define LIMIT_KEY_SHIFT 47
#define LIMIT_KEYS (82 << (52 - LIMIT_KEY_SHIFT))

struct descent {
    struct search_params params;
    struct search_params tree_params; /* the same, less what twins and triples supply */
    const struct kernels *kernels;
    struct lucas_pair lucas;
    struct sign_table signs;
    struct prime_table table;
    struct sieve_set sieves;
    /* A product of j primes within a limit has one of index below least_prime_end[j][its key]. */
    uint32_t least_prime_end[MOST_FACTORS][LIMIT_KEYS];
};

/* The progressions that wait for one sieve. */
#define QUEUE_PROGRESSIONS 128

struct term_queue {
    uint32_t count, terms;
    struct progression progressions[QUEUE_PROGRESSIONS];
};

/* Nodes wait in buckets until GROUP_NODES of them are alike enough to share lanes. */
#define LENGTH_CLASSES 104
#define DENSITY_CLASSES 8
#define BUCKETS (LENGTH_CLASSES * DENSITY_CLASSES)

struct bucket {
    struct node *nodes;
    size_t count, capacity;
};

/* One thread's work on one unit. */
struct tree {
    struct pair_queue pairs;
    struct term_list terms;
    struct ladder_queue ladder;
    struct term_queue queues[SIEVES];
    struct progression on_ladder[LADDER_CAPACITY]; /* `first` is the term */
    size_t ladder_count;
    const struct descent *descent;
    const struct unit *unit;
    struct sink *sink;
    struct bucket buckets[BUCKETS];
    uint16_t *ready; /* a stack with one entry for each full group in a bucket */
    size_t ready_count, ready_capacity;
};

/* strategy.c: steps through a node or makes it wait to branch, whichever is cheaper. */
void strategy_init(struct descent *descent);
void place_node(struct tree *tree, struct node *node);

/* branching.c */
void await_branch(struct tree *tree, const struct node *node);
void branch_full_groups(struct tree *tree);
void branch_everything(struct tree *tree);

/* sieves.c */
void sieves_init(struct descent *descent);

static inline uint32_t choose_sieve(const struct sieve_set *set, uint32_t low, uint32_t high,
                                    uint32_t loose)
{
    uint32_t smooth = set->by_high[MIN_OF(high, MOST_SMOOTH_PRIMES)];
    if (smooth)
        return loose ? smooth + SMOOTH_SIEVES : smooth;
    return set->by_low[MIN_OF(low, MOST_ROUGH_PRIMES)];
}

/* stepping.c */
void step_node(struct tree *tree, const struct node *node);
void sift_queue(struct tree *tree, uint32_t sieve);
void finish_stepping(struct tree *tree);

/* The place for a progression of `count` <= SIFT_CAPACITY terms. The caller sets the other fields.
 */
static inline struct progression *queue_progression(struct tree *tree, uint32_t count, uint32_t low,
                                                    uint32_t high, uint32_t loose)
{
    uint32_t sieve = choose_sieve(&tree->descent->sieves, low, high, loose);
    struct term_queue *queue = &tree->queues[sieve];
    if (queue->count == QUEUE_PROGRESSIONS || queue->terms + count > SIFT_CAPACITY)
        sift_queue(tree, sieve);
    struct progression *progression = &queue->progressions[queue->count++];
    queue->terms += count;
    progression->count = count;
    progression->low = low;
    progression->high = high;
    progression->loose = loose;
    return progression;
}

static inline uint64_t double_bits(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

#endif
