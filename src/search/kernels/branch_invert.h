/* Branch: x = residue/s modulo lambda for every prime s of a slice, from one inversion.
 *
 * The primes go in twos, which halves the chain of dependent products. In the `masked` form, a lane
 * takes 1 in place of a prime that divides its lambda, and marks that by a prefix product of 0. */
#ifndef ALPSP_SEARCH_KERNELS_BRANCH_INVERT_H
#define ALPSP_SEARCH_KERNELS_BRANCH_INVERT_H

#include "search/kernels/branch_block.h"

INLINE vec pair_factor(bool direct, const struct prime_slice *slice, vec first, vec second,
                       struct modulus lambda)
{
    return direct || slice->most < PAIRED_PRIME_LIMIT
               ? first * second
               : mulmod(reduce(first, lambda), second, lambda);
}

INLINE lane_mask is_prime_to(const struct prime_slice *slice, size_t i, vec lambda)
{
    struct modulus size = {vec_abs(vec_all(slice->prime[i])), vec_all(slice->reciprocal[i])};
    return vec_ne(reduce(lambda, size), vec_all(0));
}

/* Stores the product of the primes before each pair, and leaves residue/(the product of all) in
 * block->product. Returns false if it met a prime that divides a lambda, and was not masked. */
INLINE bool multiply_forward(bool masked, bool direct, const struct prime_slice *slice,
                             struct branch_block *block)
{
    vec product[CHAINS], gcd[CHAINS];
    struct modulus lambda[CHAINS];
    EACH_CHAIN (u) {
        product[u] = vec_all(1);
        lambda[u] = block->lambda[u];
        gcd[u] = lambda[u].value;
    }
    for (size_t i = 0, count = slice->count; i < count; i += 2)
        EACH_CHAIN (u) {
            vec factor[2] = {vec_all(slice->prime[i]), vec_all(slice->prime[i + 1])};
            if (masked)
                EACH_OF (j, 2) {
                    lane_mask usable = is_prime_to(slice, i + j, lambda[u].value);
                    factor[j] = vec_select(usable, factor[j], vec_all(1));
                    block->slots[i + j][u] = vec_select(usable, product[u], vec_all(0));
                }
            else
                block->slots[i][u] = product[u];
            product[u] = mulmod(
                product[u], pair_factor(direct, slice, factor[0], factor[1], lambda[u]), lambda[u]);
        }
    extended_gcd(CHAINS, product, gcd);
    EACH_CHAIN (u)
        block->product[u] = mulmod(product[u],
                                   vec_select(vec_ne(vec_all(block->group->windowed), vec_all(0)),
                                              vec_all(1), NODES(residue, u)),
                                   lambda[u]);
    return all_ones(CHAINS, gcd);
}

/* Peels the pairs off again, and replaces each prefix product by x. */
INLINE void divide_backward(bool masked, bool direct, const struct prime_slice *slice,
                            struct branch_block *block)
{
    vec product[CHAINS];
    struct modulus lambda[CHAINS];
    EACH_CHAIN (u) {
        product[u] = block->product[u];
        lambda[u] = block->lambda[u];
    }
    for (size_t i = (slice->count + 1) & ~1U; i;) {
        i -= 2;
        EACH_CHAIN (u) {
            vec factor[2] = {vec_all(slice->prime[i]), vec_all(slice->prime[i + 1])};
            vec before = block->slots[i][u];
            lane_mask usable[2];
            if (masked) {
                EACH_OF (j, 2) {
                    usable[j] = vec_ne(block->slots[i + j][u], vec_all(0));
                    factor[j] = vec_select(usable[j], factor[j], vec_all(1));
                }
                before = vec_select(usable[0], before, block->slots[i + 1][u]);
            }
            vec over_both = mulmod(product[u], before, lambda[u]);
            product[u] = mulmod(
                product[u], pair_factor(direct, slice, factor[0], factor[1], lambda[u]), lambda[u]);
            EACH_OF (j, 2) {
                vec x = mulmod_if(direct, over_both, factor[!j], lambda[u]);
                if (masked)
                    x = vec_select(usable[j], x, vec_all(NO_CHILD));
                block->slots[i + j][u] = x;
            }
        }
    }
}

INLINE void invert_slice_in(bool direct, const struct prime_slice *slice,
                            struct branch_block *block)
{
    if (slice->order[0] >= QUICK_PRIME && multiply_forward(false, direct, slice, block)) {
        divide_backward(false, direct, slice, block);
        return;
    }
    multiply_forward(true, direct, slice, block);
    divide_backward(true, direct, slice, block);
}

/* In a windowed group the slots hold 1/s so far. Write centre = a s + b with |b| < |s|/2. The child
 * has the centre a, and x = (b + residue)/s. Modulo s - 1, P x must be P b less the index at the
 * centre. */
INLINE void shift_slice(const struct prime_slice *slice, struct branch_block *block)
{
    for (size_t i = 0; i < ((slice->count + 1) & ~1U); i++) {
        struct modulus size = {vec_abs(vec_all(slice->prime[i])), vec_all(slice->reciprocal[i])};
        struct modulus order = slice_order(slice, i);
        /* Where |s| stands for s = -|s|, the group has -P. */
        double sign = slice->order[i] > slice->prime[i] && slice->prime[i] > 0 ? -1 : 1;
        vec b[CHAINS], index[CHAINS];
        EACH_CHAIN (u)
            b[u] = reduce(reduce_split(NODES(centre_high, u), NODES(centre_low, u), size), size);
        EACH_CHAIN (u)
            index[u] = reduce_split(NODES(index_high, u), NODES(index_low, u), order);
        EACH_CHAIN (u)
            block->targets[i][u] =
                mulmod(reduce_preproduct(block, u, order), sign * b[u], order) - index[u];
        EACH_CHAIN (u) {
            lane_mask usable = vec_lt(block->slots[i][u], vec_all(NO_CHILD));
            vec x = mulmod(vec_select(usable, block->slots[i][u], vec_all(0)),
                           b[u] + NODES(residue, u), block->lambda[u]);
            block->slots[i][u] = vec_select(usable, x, vec_all(NO_CHILD));
        }
    }
}

KERNEL void invert_slice(const struct prime_slice *slice, struct branch_block *block)
{
    if (block->direct)
        invert_slice_in(true, slice, block);
    else
        invert_slice_in(false, slice, block);
    if (block->group->windowed)
        shift_slice(slice, block);
}

#endif
