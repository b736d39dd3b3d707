/* The inner loops of a meeting.
 *
 * The pairs that fit lie under a staircase. Outer entries that are lighter than its corner run
 * along the stock, and the stock's entries along the other outer ones, so that all runs are long.
 * Their marks are gathered in a batch. Each batch then meets the filter in a loop with no branch,
 * so that many of its words are fetched at once. */
#ifndef ALPSP_SEARCH_KERNELS_SWEEP_H
#define ALPSP_SEARCH_KERNELS_SWEEP_H

#include "search/kernels/residues.h"

#define SWEEP_BATCH 512

/* The entries of the classes so far ahead are fetched early. */
#define CLASSES_AHEAD 4

/* A stretch of a batch: one entry with those of the other list from `other` on. */
struct sweep_run {
    uint32_t start; /* in the batch */
    uint32_t own, other;
    bool along_stock;
};

struct sweep_batch {
    LANE_ARRAY(marks, SWEEP_BATCH + 2 * LANES);
    struct sweep_run runs[SWEEP_BATCH + LANES + 1];
    size_t count, run_count;
};

struct bloom_places {
    _Alignas(64) uint64_t patterns[SWEEP_BATCH + LANES];
    _Alignas(64) uint64_t slots[SWEEP_BATCH + LANES]; /* the index of a word, and later the word */
};

/* A mark's word follows from its size. Its four bits there come from the low bits of its product
 * with an irrational number. */
INLINE void place_marks(const struct bloom *bloom, const double *marks, size_t count,
                        struct bloom_places *places)
{
    vec scale = vec_all((double)(int64_t)(bloom->size - 1) / bloom->modulus);
    for (size_t i = 0; i < count; i += LANES) {
        vec mark = vec_load(marks + i);
        words hash = (words)(mark * 0x1.9e3779b97f4a7p0), one = 1 + (words){0};
        words pattern = one << (hash & 63) | one << (hash >> 6 & 63) | one << (hash >> 12 & 63) |
                        one << (hash >> 18 & 63);
        words slot = (words)vec_fma(mark, scale, vec_all(0x1p52)) & UINT32_MAX;
        memcpy(places->patterns + i, &pattern, sizeof pattern);
        memcpy(places->slots + i, &slot, sizeof slot);
    }
}

INLINE void note_batch(const struct bloom *bloom, const double *marks, size_t count)
{
    struct bloom_places places;
    uint64_t *filter = bloom->words;
    place_marks(bloom, marks, count, &places);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        filter[places.slots[i]] |= places.patterns[i];
}

KERNEL void note_kernel(const struct bloom *bloom, const double *marks, size_t count)
{
    for (size_t i = 0; i < count; i += SWEEP_BATCH)
        note_batch(bloom, marks + i, MIN_OF(count - i, SWEEP_BATCH));
}

INLINE void probe_batch(const struct sweep *sweep, struct sweep_batch *batch)
{
    struct bloom_places places;
    const uint64_t *filter = sweep->bloom.words;
    size_t count = batch->count, hits = 0;
    place_marks(&sweep->bloom, batch->marks, count, &places);
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        places.slots[i] = filter[places.slots[i]];
    const struct sweep_run *run = batch->runs;
    batch->runs[batch->run_count].start = UINT32_MAX;
    for (size_t first = 0; first < count; first += 64) {
        uint64_t passed = 0;
#pragma GCC unroll 8
        for (size_t i = 0; i < 64; i += LANES) {
            words pattern, word;
            size_t at = MIN_OF(first + i, (count - 1) / LANES * LANES);
            memcpy(&pattern, places.patterns + at, sizeof pattern);
            memcpy(&word, places.slots + at, sizeof word);
            passed |= (uint64_t)mask_bits(words_zero(pattern & ~word)) << i;
        }
        for (; passed && (hits = first + (size_t)__builtin_ctzll(passed)) < count;
             passed &= passed - 1) {
            while (run[1].start <= hits)
                run++;
            uint32_t other = run->other + (uint32_t)hits - run->start;
            sweep->hit(sweep->context, (uint64_t)(int64_t)batch->marks[hits],
                       run->along_stock ? run->own : other, run->along_stock ? other : run->own);
        }
    }
}

KERNEL __attribute__((noinline)) void empty_batch(const struct sweep *sweep,
                                                  struct sweep_batch *batch)
{
    vec_store(batch->marks + batch->count, vec_all(0));
    if (sweep->hit)
        probe_batch(sweep, batch);
    else
        note_batch(&sweep->bloom, batch->marks, batch->count);
    batch->count = batch->run_count = 0;
}

INLINE uint32_t entry_weight(uint64_t entry)
{
    return (uint32_t)(entry >> WEIGHT_SHIFT) - 1;
}

/* The first of the other entries must fit. Entries compare as doubles just as they do as words.
 * Returns how many fit. */
INLINE uint32_t run_along(const struct sweep *sweep, struct sweep_batch *batch, struct modulus m,
                          struct sweep_run run)
{
    uint64_t own = (run.along_stock ? sweep->outer : sweep->stock)[run.own];
    const uint64_t *others = run.along_stock ? sweep->stock : sweep->outer;
    vec factor = vec_all((double)(int64_t)(own % MARK_LIMIT));
    vec heavy =
        (vec)(((uint64_t)(FULL_WEIGHT + 2 - entry_weight(own)) << WEIGHT_SHIFT) + (words){0});
    uint32_t first = run.other;
    for (bool more = true; more;) {
        size_t count = run.start = (uint32_t)batch->count;
        batch->runs[batch->run_count++] = run;
        do {
            words entries;
            memcpy(&entries, others + run.other, sizeof entries);
            vec mark =
                mulmod((vec)(entries % MARK_LIMIT | (words)vec_all(0x1p52)) - 0x1p52, factor, m);
            vec_store(batch->marks + count,
                      vec_select(vec_lt(mark, vec_all(0)), mark + m.value, mark));
            uint32_t fitting = (uint32_t)__builtin_ctz(~mask_bits(vec_lt((vec)entries, heavy)));
            more = fitting == LANES;
            if (!more) {
                count += fitting, run.other += fitting;
                break;
            }
            count += LANES, run.other += LANES;
        } while (count < SWEEP_BATCH);
        batch->run_count -= count == run.start;
        if ((batch->count = count) >= SWEEP_BATCH)
            empty_batch(sweep, batch);
    }
    return run.other - first;
}

KERNEL uint64_t sweep_kernel(const struct sweep *sweep)
{
    struct sweep_batch batch;
    struct modulus m = modulus_of(vec_all(sweep->bloom.modulus));
    const uint64_t *outer = sweep->outer, *stock = sweep->stock;
    uint64_t pairs = 0;
    batch.count = batch.run_count = 0;
    for (size_t at = 0; at < sweep->count; at++) {
        const uint32_t *ahead = sweep->starts[MIN_OF(at + CLASSES_AHEAD, sweep->count - 1)];
        for (size_t line = 0; line < 32; line += 8) {
            __builtin_prefetch(outer + ahead[0] + line);
            __builtin_prefetch(stock + ahead[1] + line);
        }
        uint32_t i = sweep->starts[at][0], j = sweep->starts[at][1];
        for (; entry_weight(outer[i]) < sweep->corner &&
               entry_weight(outer[i]) + entry_weight(stock[j]) <= FULL_WEIGHT;
             i++)
            pairs += run_along(sweep, &batch, m, (struct sweep_run){0, i, j, true});
        for (; entry_weight(outer[i]) + entry_weight(stock[j]) <= FULL_WEIGHT; j++)
            pairs += run_along(sweep, &batch, m, (struct sweep_run){0, j, i, false});
    }
    if (batch.count)
        empty_batch(sweep, &batch);
    return pairs;
}

#endif
