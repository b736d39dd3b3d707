/* Strike: sieves a progression by periodic patterns, with a bit for each term.
 *
 * A few vectors of terms stay in registers while the rows pass over them, and are dropped once no
 * bit is left. So a sieve of many symbols costs only the dozen or so that it takes to empty them.
 */
#ifndef ALPSP_SEARCH_KERNELS_STRIKE_H
#define ALPSP_SEARCH_KERNELS_STRIKE_H

#include "search/kernels/residues.h"

#define CHUNK_WORDS (CHAINS * LANES)

/* So many rows pass between two looks at what is left. */
#define ROWS_AT_ONCE 4

INLINE words load_pattern(const struct strike *strike, uint32_t row, size_t byte)
{
    words bits;
    memcpy(&bits, strike->patterns[row] + strike->phases[row] + byte, sizeof bits);
    return bits;
}

/* Returns whether any term of the chunk that starts at that byte is left. */
INLINE bool strike_chunk(const struct strike *strike, size_t byte, words left[CHAINS])
{
    words sum[CHAINS];
    EACH_CHAIN (u) {
        left[u] = strike->mask + (words){0};
        sum[u] = (words){0};
    }
    uint32_t row = 0;
    for (; row < strike->summed; row++)
        EACH_CHAIN (u) {
            sum[u] ^= load_pattern(strike, row, byte + u * sizeof(words));
            if (strike->ends[row]) {
                left[u] &= sum[u] ^ strike->flips[row];
                sum[u] = (words){0};
            }
        }
    while (row < strike->rows) {
        for (uint32_t end = MIN_OF(row + ROWS_AT_ONCE, strike->rows); row < end; row++)
            EACH_CHAIN (u)
                left[u] &= load_pattern(strike, row, byte + u * sizeof(words));
        if (mask_bits(words_zero(left[0] | left[1] | left[2] | left[3])) == (1U << LANES) - 1)
            return false;
    }
    return true;
}

_Static_assert(CHAINS == 4, "strike_chunk looks at four vectors");

KERNEL size_t strike_kernel(struct strike *strike, size_t count, double first, double step,
                            double *kept)
{
    double *to = kept;
    for (size_t chunk = 0; chunk < count; chunk += 64 * CHUNK_WORDS) {
        words left[CHAINS];
        if (!strike_chunk(strike, chunk / 8, left))
            continue;
        uint64_t bits[CHUNK_WORDS];
        memcpy(bits, left, sizeof bits);
        for (size_t i = 0, at = chunk; i < CHUNK_WORDS && at < count; i++, at += 64) {
            uint64_t word = little_endian_64(bits[i]) & UINT64_MAX >> (64 - MIN_OF(count - at, 64));
            double start = first + (double)(int64_t)at * step;
            if (!strike->dense) {
                for (; word; word &= word - 1)
                    *to++ = start + __builtin_ctzll(word) * step;
                continue;
            }
            vec terms = start + vec_steps() * step;
            EACH_OF (place, 64 / LANES) {
                uint32_t lanes = (uint32_t)(word >> place * LANES) & ((1U << LANES) - 1);
                vec_pack(to, lanes, terms);
                to += lane_count(lanes);
                terms += LANES * step;
            }
        }
    }
    for (uint32_t row = 0; count == STRIKE_TERMS && row < strike->rows; row += 2 * LANES) {
        fractions phase, period, move;
        memcpy(&phase, strike->phases + row, sizeof phase);
        memcpy(&period, strike->periods + row, sizeof period);
        memcpy(&move, strike->moves + row, sizeof move);
        phase = fractions_min(phase + move, phase + move - period);
        memcpy(strike->phases + row, &phase, sizeof phase);
    }
    return (size_t)(to - kept);
}

#endif
