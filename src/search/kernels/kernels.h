/* The vector kernels, behind one dispatch.
 *
 * Lanes are doubles that hold integers. A fused multiply-add gives the exact low half of a
 * product, so a modular product costs six instructions for any modulus in range. Each kernel is
 * written once, in a header named for it, and compiled per instruction set by avx512.c, avx2.c and
 * portable.c. The ranges stated here are asserted by the callers; doc/algorithms.md shows why the
 * search stays inside them. */
#ifndef ALPSP_SEARCH_KERNELS_H
#define ALPSP_SEARCH_KERNELS_H

#include "arith/lucas.h"
#include "base/aligned.h"
#include "criterion/signs.h"

#include <stddef.h>

/* Clang names only the first of these, so configure also tries the arithmetic itself. */
#if defined __FAST_MATH__ || defined __ASSOCIATIVE_MATH__ || defined __RECIPROCAL_MATH__ ||        \
    __FINITE_MATH_ONLY__
#error "the kernels need exact IEEE arithmetic: compile without -ffast-math and its parts"
#endif

#define LAMBDA_LIMIT 0x1p46   /* the modulus of a node that branches is below this */
#define COFACTOR_LIMIT 0x1p49 /* and a term that is stepped through is below this */
/* Kernels read a signed prime s from a table of the halves (s - 1)/2, in 32 bits. Below this prime,
 * a tag fits 32 bits too. */
#define LANE_PRIME_LIMIT 2750000000

/* Real-valued limits are multiplied by this whenever they are rounded, so that they only err
 * upwards. Whatever they let through meets an exact test of n < B. */
#define LIMIT_SLACK (1 + 0x1p-40)

/* Kernels work on whole blocks, so every array has this much room past its last item. */
#define KERNEL_BLOCK 64
#define ALIGNED _Alignas(BLOCK_ALIGNMENT)
#define LANE_ARRAY(name, length) ALIGNED double(name)[(length) + KERNEL_BLOCK]

#define GROUP_NODES 32  /* four AVX-512 vectors hide the latency of a modular product */
#define SLICE_PRIMES 96 /* 24 KiB of prefix products, which stay in the first-level cache */
#define PAIR_CAPACITY (GROUP_NODES * SLICE_PRIMES + 512)
#define HALF_SPLIT 45 /* a number below 2^90 takes two lanes, cut at this bit */

/* Nodes that branch side by side, one a lane. The signed cofactor x of a node has
 * x = residue (mod lambda) and |x| <= limit. */
struct node_group {
    LANE_ARRAY(lambda, 0);
    LANE_ARRAY(residue, 0);
    LANE_ARRAY(limit, 0);
    LANE_ARRAY(high, 0); /* the signed P is high 2^HALF_SPLIT + low */
    LANE_ARRAY(low, 0);
    LANE_ARRAY(begin, 0); /* the node tries the primes with index in [begin, end) */
    LANE_ARRAY(end, 0);
    LANE_ARRAY(cap, 0); /* a child's limit is at most this times the primes before its own */
    /* In a windowed group the cofactor is centre + x, so that x is small in a narrow window. A
     * child's centre is the integer nearest centre/s. Both numbers are in two halves, like P. */
    LANE_ARRAY(centre_high, 0);
    LANE_ARRAY(centre_low, 0);
    LANE_ARRAY(index_high, 0); /* N - 1 at the centre */
    LANE_ARRAY(index_low, 0);
    bool windowed;
    uint32_t count; /* the lanes after these are idle, but hold a valid node */
    bool positive;  /* all cofactors are, and a child's is x/|s|; give P the sign of P s */
    bool wide;      /* whether any high is nonzero; it must be when |P| >= 2^50 */
};

/* (node, next prime s) pairs. `branch` adds to the queue, and `join` turns it into children. */
struct pair_queue {
    size_t count;
    bool windowed;                      /* as in the group */
    bool positive;                      /* no child has a negative term */
    LANE_ARRAY(tag, PAIR_CAPACITY);     /* the prime's index times GROUP_NODES, plus the lane */
    LANE_ARRAY(lambda, PAIR_CAPACITY);  /* the node's; then the child's */
    LANE_ARRAY(residue, PAIR_CAPACITY); /* the node's over s; then the child's */
    LANE_ARRAY(limit, PAIR_CAPACITY);   /* the child's */
    LANE_ARRAY(order, PAIR_CAPACITY);   /* |s - 1| */
    LANE_ARRAY(reduced, PAIR_CAPACITY); /* P mod |s - 1| */
    LANE_ARRAY(target, PAIR_CAPACITY);  /* P x must be this modulo |s - 1|; if not windowed, 1 */
    LANE_ARRAY(first, PAIR_CAPACITY);   /* from `join`: the child's least term */
    LANE_ARRAY(terms, PAIR_CAPACITY);   /* and how many it has */
};

/* A small d, in the form in which a kernel tests whether it divides some |a| < COFACTOR_LIMIT. The
 * quotient is rounded to the bits of `mask` after the point, and those are 0 just if d divides a.
 */
struct divisor {
    double value, scale;
    uint64_t mask;
};

#define POWER_ABOVE(d) (UINT64_C(1) << (64 - __builtin_clzll(d)))
#define DIVISOR(d)                                                                                 \
    {                                                                                              \
        (double)(d), (double)POWER_ABOVE(d) / (double)(d), POWER_ABOVE(d) - 1                      \
    }

/* For d < 2^32. It divides nothing if it is 0. */
static inline struct divisor divisor_of(uint64_t d)
{
    return d ? (struct divisor)DIVISOR(d) : (struct divisor){0, 0, UINT64_MAX};
}

#define DIGIT_BITS 49

/* A product of primes, as digits of DIGIT_BITS bits. The highest comes first. */
struct product {
    const double *digits;
    uint32_t count;
};

/* Children with more terms than this are left to `sift`, whose lanes are all busy. */
#define PRUNE_TERMS 12

struct sieve;
struct term_list;

/* Up to last_index, the primes before index i divide products[counts[i]]. The children of
 * `smooth_lanes` have only such primes. Past it, those of `bare_lanes` need only the sieve `bare`,
 * which has no product and no loose prime. */
struct pruning {
    uint64_t smooth_lanes, bare_lanes;
    uint32_t last_index;
    const struct sieve *bare; /* its signs serve all */
    const uint8_t *counts;
    const struct product *products;
    void (*keep)(void *context, const struct term_list *terms,
                 size_t count); /* `owner` is the tag */
    void *context;
};

/* Children whose cofactor is the last prime. */
struct division {
    const double *preproducts; /* by lane; signed, and rounded if need be */
    const int32_t *halves;
    void (*hit)(void *context, uint32_t tag, int64_t cofactor);
    void *context;
};

/* The terms x = first + i step for i < count. Kernels read those fields, and the preproduct P. */
struct progression {
    double first, step;
    uint32_t count;
    uint32_t low, high, loose; /* these and the rest are as in its node */
    int128_t preproduct;
    uint64_t root, ceiling;
};

#define SIFT_CAPACITY 1024

/* What `sift` asks of a term x. */
struct sieve {
    const struct sign_table *signs; /* x has the sign that this gives to |x|; NULL for no test */
    struct product product;         /* x divides it, unless it has no digits */
    const struct divisor *primes;   /* none of these divides x */
    uint32_t prime_count;
    /* If this is not 0, x may have one large prime, and `product` and `primes` change their
     * meaning: they hold its small primes. Take those out of |x|, by a gcd with `product` if that
     * has digits, and else by dividing by each of `primes`. What is left, r, must be at most
     * `loose`; and either r is 1, or r - 1 or r + 1 divides P x - 1. */
    double loose;
};

struct term_list {
    LANE_ARRAY(cofactor, SIFT_CAPACITY + KERNEL_BLOCK); /* the long division has longer blocks */
    LANE_ARRAY(owner, SIFT_CAPACITY + KERNEL_BLOCK);    /* the index of its progression */
};

#define LADDER_CAPACITY 1024
#define SCREEN_PRIMES 16

/* Small primes, and a common multiple of their orders that is below 2^49. */
struct screen {
    uint32_t count;
    double modulus;
    struct divisor primes[SCREEN_PRIMES], orders[SCREEN_PRIMES];
};

/* A ladder tests a number modulo one cofactor m, by raising a sequence to the index |N - 1|. */
enum ladder_kind {
    /* V_index(A^2/B - 2, 1) = 2 modulo m/gcd(m, B). Either answer may come if that is not prime to
     * B. */
    LADDER_LUCAS,
    /* g = gcd(V_index(A, 1) - 2, m) is above 1, for the A in `trace`; or m = 1. The modulus becomes
       m/g. */
    LADDER_GCD,
    /* 2^index = 1 modulo m. */
    LADDER_FERMAT,
};

struct ladder {
    enum ladder_kind kind;
    struct lucas_pair pair; /* of LADDER_LUCAS */
};

struct ladder_queue {
    LANE_ARRAY(place, LADDER_CAPACITY);                   /* from `screen`: where the item was */
    LANE_ARRAY(trace, LADDER_CAPACITY);                   /* below 2^20 */
    LANE_ARRAY(modulus, LADDER_CAPACITY);                 /* odd and positive */
    ALIGNED uint64_t low[LADDER_CAPACITY + KERNEL_BLOCK]; /* the index: even, below 2^96 */
    ALIGNED uint64_t high[LADDER_CAPACITY + KERNEL_BLOCK];
};

/* Cofactors that outgrow a lane take two, cut at this bit, and are multiplied in Montgomery's way.
 */
#define LIMB_BITS 49
#define WIDE_CAPACITY 64

/* low + high 2^LIMB_BITS, with |low| <= 2^48. */
struct wide_numbers {
    LANE_ARRAY(low, WIDE_CAPACITY);
    LANE_ARRAY(high, WIDE_CAPACITY);
};

struct wide_queue {
    struct wide_numbers modulus;        /* odd, positive and below 2^90 */
    LANE_ARRAY(inverse, WIDE_CAPACITY); /* -1/modulus, as a low limb */
    struct wide_numbers one, trace;     /* for a ladder: 1 and t, times 2^98; below the modulus */
    ALIGNED uint64_t low[WIDE_CAPACITY], high[WIDE_CAPACITY]; /* the index, which is even */
    /* The answer, times a power of 2. It is below the modulus in size, so 0 only as (0, 0). */
    struct wide_numbers miss;
};

#define WALK_PREPRODUCT_LIMIT 140000000
#define WALK_NARROW_LIMIT 23000000 /* below this, 2 P^2 < 2^50 and products are exact */

/* The completions of one preproduct that belong to some values of D; see walk.h. */
struct walk {
    int64_t preproduct; /* signed, with 3 <= |P| <= WALK_PREPRODUCT_LIMIT */
    uint64_t lambda;
    uint64_t least_order;    /* q - delta(q) is at least this */
    double order_scale;      /* and at most order_scale sqrt(D) + 2 */
    bool both_ends;          /* false for the CD method */
    const uint64_t *skipped; /* primes of P; their multiples D have no solution */
    uint32_t skipped_count;
    void (*hit)(void *context, int64_t multiplier, int64_t order);
    void *context;
};

#define SCAN_PRIMES 64      /* side by side */
#define SCAN_MULTIPLIERS 48 /* for one inversion; the parts of a unit take such slices in turn */
#define SCAN_WHEELS 3
#define SCAN_ORDER_LIMIT 0x1p45

/* A root's u = s - 1 and its cofactor x = 1 + D u each have a sign. A side is one of the four
 * choices. */
enum { SIDE_NEGATIVE_U = 1, SIDE_NEGATIVE_X = 2, SIDES = 4 };

/* Some primes q, and some consecutive |D|; see scan.h. Needs |D| < 2^31. */
struct multiplier_scan {
    const int32_t *halves;
    uint32_t prime_count;         /* from 1 to SCAN_PRIMES */
    uint32_t count;               /* at most SCAN_MULTIPLIERS */
    uint64_t first;               /* |D| */
    uint32_t wheels[SCAN_WHEELS]; /* the first is 1; each is at most 64, and prime to every q */
    struct {
        double low, high; /* |u| is in this closed range of integers, below SCAN_ORDER_LIMIT */
        uint32_t wheel;   /* an index into `wheels` */
        const uint64_t *classes; /* by side: a bit for each wanted |u|/2 modulo the wheel */
    } ranges[SCAN_MULTIPLIERS];
    void (*hit)(void *context, uint32_t lane, uint32_t place, uint32_t side, int64_t order);
    void *context;
};

/* The third primes c of some pairs of primes; ../triples.c has the notation. */
struct thirds {
    double signed_p;
    double limit;      /* q r is below this */
    int32_t only_sign; /* as from family_only_sign */
    void (*hit)(void *context, int64_t g, int64_t b, int64_t c);
    void *context;
};

/* Two progressions of integers below 2^50 in size, with `count` terms each. */
struct quotients {
    double dividend, dividend_step, divisor, divisor_step;
    uint64_t count;
    void (*hit)(void *context, int64_t dividend, int64_t divisor);
    void *context;
};

/* An entry of a list that meets is one word: 1 + its weight from this bit up, and below that its
 * mark, which is a residue below MARK_LIMIT. Entries ascend by weight within a class. Each class
 * ends on one that is heavier than FULL_WEIGHT, and a list on KERNEL_BLOCK more. */
#define WEIGHT_SHIFT 52
#define MARK_LIMIT (UINT64_C(1) << 49)
#define FULL_WEIGHT 1023

/* A Bloom filter of marks, which are below the modulus. */
struct bloom {
    uint64_t *words;
    size_t size; /* below 2^31 */
    double modulus;
};

/* A pair of an outer entry and one of the stock fits if their weights add up to at most
 * FULL_WEIGHT. Its mark is the product of theirs. */
struct sweep {
    const uint64_t *outer, *stock;
    const uint32_t (
        *starts)[2]; /* of a class of the outer list, and of the stock's that goes with it */
    size_t count;
    uint32_t corner; /* any weight; the outer entries below it run along the stock */
    struct bloom bloom;
    /* If not NULL, it is called for each pair whose mark the filter has, and for a few others. If
     * NULL, each mark is put into the filter. */
    void (*hit)(void *context, uint64_t mark, uint32_t outer, uint32_t stock);
    void *context;
};

/* What a test raises to a power: a base; or, if that is 0, the quotient of the roots of a sequence.
 * Its power is 1 when the term V of its trace A^2/B - 2 is 2. */
struct element {
    uint64_t base;
    struct lucas_pair pair;
};

#define POWER_MODULUS_LIMIT 0x1p48
#define POWER_CAPACITY 1024

/* Moduli from 1 up, each with an exponent in two words. */
struct power_queue {
    LANE_ARRAY(modulus, POWER_CAPACITY);
    ALIGNED uint64_t low[POWER_CAPACITY + KERNEL_BLOCK];
    ALIGNED uint64_t high[POWER_CAPACITY + KERNEL_BLOCK];
};

/* A pattern is a row of bits with an odd period p, so a shift by whole bytes gives it any phase. It
 * is stored for p + PATTERN_TAIL bytes. */
#define STRIKE_TERMS 8192 /* in one call */
#define PATTERN_TAIL (STRIKE_TERMS / 8)
#define MOST_ROWS 160

/* The patterns that sieve a progression, with a bit for each term. */
struct strike {
    uint64_t mask; /* repeats in every word */
    /* A term is kept if each row has its bit set. But the first `summed` rows are in groups, each
     * up to a row with `ends`. The exclusive or of a group and of that row's `flip` must be set. */
    uint32_t rows, summed;
    bool dense; /* many terms are kept */
    const uint8_t *patterns[MOST_ROWS];
    uint64_t flips[MOST_ROWS];
    bool ends[MOST_ROWS];
    /* In bytes: where a row is read, its period, and how far one call moves it. */
    ALIGNED uint32_t phases[MOST_ROWS + 16], periods[MOST_ROWS + 16], moves[MOST_ROWS + 16];
};

struct kernels {
    const char *name;

    /* Queues each pair of a node and one of `count` <= SLICE_PRIMES signed primes, from index
     * `first`, whose child has a term; it may queue others. The queue must have room for all. */
    void (*branch)(const struct node_group *group, const int32_t *halves, uint32_t first,
                   uint32_t count, struct pair_queue *pairs);

    /* Replaces the pairs by those of their children that have a term, in order. */
    void (*join)(struct pair_queue *pairs);

    /* Takes those children out that have few terms, and keeps the order of the rest. Hands each of
     * their terms that passes its tests to pruning->keep, and perhaps others. Returns how many
     * terms it tested. */
    uint64_t (*prune)(const struct pruning *pruning, struct pair_queue *pairs);

    /* Calls division->hit for each term x of a child with x - 1 dividing P s - 1, and perhaps for
     * others. Returns how many terms it tried. */
    uint64_t (*divide)(const struct division *division, struct pair_queue *children);

    /* Lists, in order, the terms that pass the sieve, of at most SIFT_CAPACITY. Returns how many.
     */
    size_t (*sift)(const struct sieve *sieve, const struct progression *progressions, size_t count,
                   struct term_list *terms);

    /* Drops each item whose modulus has one of the primes, if the order of that does not divide its
     * index. Keeps the order of the rest, but not `trace`. Returns how many. */
    size_t (*screen)(const struct screen *screen, struct ladder_queue *queue, size_t count);

    /* Lists the places that pass, in order. Returns how many. */
    size_t (*ladder)(struct ladder ladder, struct ladder_queue *queue, size_t count,
                     uint32_t *passed);

    /* Both work on whole blocks, so every place must hold a valid item. The first sets `miss` to
     * the product of at most 128 words; the second to 2^index - 1, or else to V_index(t, 1) - 2. */
    void (*wide_product)(const double *words, uint32_t word_count, struct wide_queue *queue,
                         size_t count);
    void (*wide_ladder)(bool fermat, struct wide_queue *queue, size_t count);

    /* Calls scan->hit once for each wanted even |u| with q dividing x = 1 + D u, and the order of
     * q dividing u (x + D); but only within the first q times that order times the wheel of the
     * range, after which the hits repeat. It may call for others. Returns the values tried. */
    uint64_t (*scan)(const struct multiplier_scan *scan);

    /* For each signed q in `cofactor`, with its g in `owner`: calls thirds->hit once for each c
     * that divides W with W/c = -Z (mod a b), has |g c q| within the limit and |W/c| <= p + 1, and
     * has the only sign if there is one. It may call for other divisors of W, and if a and b share
     * a prime it need not call. Needs |W| < 2^48. Returns the divisions tried. */
    uint64_t (*thirds)(const struct thirds *thirds, struct term_list *terms, size_t count);

    /* Calls quotients->hit for each place at which the divisor is not 0, and divides. */
    void (*quotients)(const struct quotients *quotients);

    /* Calls walk->hit for each solution with D in [begin, end). Returns the divisions tried. */
    uint64_t (*walk)(const struct walk *walk, uint32_t begin, uint32_t end);

    /* Takes each pair that fits, in each two classes that go together. Returns how many. */
    uint64_t (*sweep)(const struct sweep *sweep);

    /* Puts marks into a filter, as the sweep does. It may read KERNEL_BLOCK more. */
    void (*note)(const struct bloom *bloom, const double *marks, size_t count);

    /* Lists the places at which the element to that exponent is 1, in order, and returns how many.
     * No modulus is above `largest`. One that shares a prime with the pair's B may go either way.
     */
    size_t (*powers)(const struct element *element, struct power_queue *queue, size_t count,
                     double largest, uint32_t *passed);

    /* The same for one exponent, and moduli above 64 that need pass only if they are prime. It
     * writes to the KERNEL_BLOCK places after them. */
    size_t (*prime_powers)(const struct element *element, uint64_t exponent, double *moduli,
                           size_t count, double largest, uint32_t *passed);

    /* Writes first + t step for each t below `count` that is kept, and returns how many. It may
     * write KERNEL_BLOCK more. `count` is at most STRIKE_TERMS; if it is that, the phases move on
     * to the next. */
    size_t (*strike)(struct strike *strike, size_t count, double first, double step, double *kept);
};

/* The kernels of that name, or NULL if there are none or this processor cannot run them. */
const struct kernels *kernels_named(const char *name);

/* The fastest that this processor can run. */
const struct kernels *kernels_best(void);

extern const struct kernels kernels_avx512, kernels_avx2, kernels_portable;

#endif
