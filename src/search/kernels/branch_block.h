/* Branch: a block of nodes, a slice of primes, and the ranges of the quicker ways through them. */
#ifndef ALPSP_SEARCH_KERNELS_BRANCH_BLOCK_H
#define ALPSP_SEARCH_KERNELS_BRANCH_BLOCK_H

#include "search/kernels/residues.h"

/* From this prime up, three slices in four have none that divides a lambda of the block. */
#define QUICK_PRIME 12000

/* The cofactor of a child whose primes are all among the first few is at most their product. Past
 * this many, that product exceeds the limit anyway. */
#define CAPPED_PRIMES 24

/* A reduced x is within REDUCED_SHARE lambda of 0: residues.h gives 1/2 + 2^-51 of the quotient,
 * and the last quotient is below lambda. So the rest of its class is at least 1 - REDUCED_SHARE
 * away. */
#define REDUCED_SHARE (0.5 + 0x1p-51 * LAMBDA_LIMIT)

/* The scan computes x P/(s - 1) from a reciprocal, a product and a multiply-add, and a multiple of
 * lambda P/(s - 1) likewise. Each errs by 2^-52 of its size at most; this allows for sixteen. */
#define SCAN_ERROR 0x1p-48

/* Its other sums have fewer than 2^8 terms below 1, which err by less than this in all. */
#define SCAN_FLOOR 0x1p-44

/* P is left unreduced while the errors stay below this, which is then the share of false hits. */
#define BLUR 0x1p-10

/* Below this, the product of two primes is a valid factor for mulmod: x s s'/lambda < 2^50. */
#define PAIRED_PRIME_LIMIT 0x1.6p25

/* In place of x, where s divides lambda and there is no child. */
#define NO_CHILD __builtin_inf()

struct prime_slice {
    uint32_t first, count;
    double most;                     /* |s| */
    double prime[SLICE_PRIMES];      /* s, or |s| for positive cofactors */
    double reciprocal[SLICE_PRIMES]; /* 1/|s| */
    double order[SLICE_PRIMES], order_reciprocal[SLICE_PRIMES];
};

/* CHAINS vectors of a group's nodes. */
struct branch_block {
    const struct node_group *group;
    size_t at;
    double least, most; /* limit/lambda lies between these */
    bool direct;        /* x s < 2^52, and the primes can be paired as they are */
    bool sharp;         /* P/(s - 1) needs no reducing */
    struct modulus lambda[CHAINS];
    vec limit[CHAINS]; /* a child's is at most this over |s| */
    vec product[CHAINS];
    vec slots[SLICE_PRIMES][CHAINS]; /* for each prime: first a prefix product, then x */
    vec caps[CAPPED_PRIMES][CHAINS];
    uint8_t hits[SLICE_PRIMES][CHAINS]; /* lane bits */
    vec targets[SLICE_PRIMES][CHAINS];  /* in a windowed group */
};

#define NODES(field, u) vec_load(block->group->field + block->at + (u)*LANES)

INLINE struct modulus slice_order(const struct prime_slice *slice, size_t i)
{
    return (struct modulus){vec_all(slice->order[i]), vec_all(slice->order_reciprocal[i])};
}

INLINE vec reduce_preproduct(const struct branch_block *block, size_t u, struct modulus order)
{
    return block->group->wide ? reduce_split(NODES(high, u), NODES(low, u), order)
                              : reduce(NODES(low, u), order);
}

/* Whether only x > 0 is wanted. */
INLINE bool is_one_sided(const struct branch_block *block)
{
    return block->group->positive && !block->group->windowed;
}

/* Primes are taken two at a time, so an odd slice also loads the next, whose children are unread.
 */
INLINE void load_slice(struct prime_slice *slice, const int32_t *halves, bool positive)
{
    for (size_t i = 0; i < slice->count; i += LANES) {
        vec prime = load_primes(halves + slice->first + i);
        vec_store(slice->prime + i, positive ? vec_abs(prime) : prime);
        vec_store(slice->reciprocal + i, vec_reciprocal(vec_abs(prime)));
        vec_store(slice->order + i, vec_abs(prime - 1));
        vec_store(slice->order_reciprocal + i, vec_reciprocal(vec_abs(prime - 1)));
    }
    slice->most = MAX_OF(__builtin_fabs(slice->prime[slice->count - 1]),
                         __builtin_fabs(slice->prime[(slice->count - 1) | 1]));
}

INLINE void load_block(const struct prime_slice *slice, struct branch_block *block)
{
    vec least = vec_all(__builtin_inf()), most = vec_all(0);
    uint32_t large = slice->most >= PAIRED_PRIME_LIMIT,
             blurred = block->group->wide || block->group->windowed;
    EACH_CHAIN (u) {
        vec lambda = NODES(lambda, u);
        block->lambda[u] = modulus_of(lambda);
        block->limit[u] = NODES(limit, u) + (block->group->windowed ? slice->most / 2 : 0);
        vec radius = block->limit[u] * block->lambda[u].reciprocal;
        least = vec_min(least, radius);
        most = vec_min(most, -radius);
        large |= mask_bits(vec_le(vec_all(0x1p52), lambda * slice->most));
        /* Unreduced, the tolerance must stay below BLUR, and P lambda/(s - 1) below 2^50. */
        vec ratio = vec_abs(NODES(low, u)) * slice->order_reciprocal[0];
        blurred |= mask_bits(
            vec_lt(vec_all(BLUR / SCAN_ERROR * slice->order[0]), ratio * NODES(limit, u)) |
            vec_lt(vec_all(0x1p50), ratio * lambda));
    }
    block->least = least_lane(least);
    block->most = -least_lane(most);
    block->direct = !large;
    block->sharp = !blurred;
}

#endif
