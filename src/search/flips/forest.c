#include "search/flips/forest.h"

#include "base/array.h"
#include "search/flips/stepping.h"

/* A cohort is not split here if it has less than this share of the cost, and fits a unit. */
#define LEAF_SHARE 0x1p-11

/* A question that needs more cohorts would take years. Its units are then longer. */
#define MOST_NODES (1 << 18)

struct cohort_verdict split_cohort(const struct ground *ground, struct cohort *cohort,
                                   uint32_t prime, bool in)
{
    return cohort_decide(ground, cohort, prime, in) ? judge_cohort(ground, cohort)
                                                    : (struct cohort_verdict){.way = COHORT_EMPTY};
}

struct cohort forest_cohort(const struct forest *forest, size_t place)
{
    uint32_t path[MODEL_PRIMES + 1], depth = 0;
    size_t top = place;
    for (; forest->nodes[top].parent != top; top = forest->nodes[top].parent)
        path[depth++] = (uint32_t)top;
    struct cohort cohort = whole_cohort(&forest->ground, forest->nodes[top].choice);
    while (depth--)
        cohort_decide(&forest->ground, &cohort, (uint32_t)forest->nodes[path[depth]].choice,
                      forest->nodes[path[depth]].in);
    cohort.level = forest->nodes[place].level;
    cohort.steepness = forest->nodes[place].steepness;
    return cohort;
}

/* The leaves that can be split, as a heap with the dearest on top. */
struct growth {
    struct forest *forest;
    uint32_t *heap;
    size_t count, capacity;
};

static bool is_dearer(const struct growth *growth, uint32_t a, uint32_t b)
{
    double first = growth->forest->nodes[a].verdict.cycles,
           second = growth->forest->nodes[b].verdict.cycles;
    return first > second || (first == second && a < b);
}

static uint32_t take_dearest(struct growth *growth)
{
    uint32_t *heap = growth->heap, top = *heap, moving = heap[--growth->count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < growth->count; at = child) {
        child += child + 1 < growth->count && is_dearer(growth, heap[child + 1], heap[child]);
        if (!is_dearer(growth, heap[child], moving))
            break;
        heap[at] = heap[child];
    }
    heap[at] = moving;
    return top;
}

/* An empty cohort gets no node. A leaf that has a prime to decide goes on the heap too. */
static bool add_leaf(struct growth *growth, struct cohort_node node, const struct cohort *cohort)
{
    struct forest *forest = growth->forest;
    if (node.verdict.way == COHORT_EMPTY)
        return true;
    if (!ARRAY_RESERVE(forest->nodes, forest->capacity, forest->count + 1) ||
        !ARRAY_RESERVE(growth->heap, growth->capacity, growth->count + 1))
        return false;
    uint32_t place = (uint32_t)forest->count++;
    node.leaf = true;
    node.level = cohort->level;
    node.steepness = cohort->steepness;
    forest->nodes[place] = node;
    if (node.verdict.prime == NO_PRIME)
        return true;
    size_t at = growth->count++;
    for (; at && is_dearer(growth, place, growth->heap[(at - 1) / 2]); at = (at - 1) / 2)
        growth->heap[at] = growth->heap[(at - 1) / 2];
    growth->heap[at] = place;
    return true;
}

static double sum_leaves(const struct forest *forest)
{
    double cycles = 0;
    for (size_t i = 0; i < forest->count; i++)
        cycles += forest->nodes[i].leaf ? forest->nodes[i].verdict.cycles : 0;
    return cycles;
}

/* The first guesses are far too high, so the total is summed afresh as the forest grows. Only a
 * `whole` forest must be fine enough to be cut into units. */
static bool grow(struct growth *growth, bool whole)
{
    struct forest *forest = growth->forest;
    const struct flips_tuning *tuning = &forest->ground.tuning;
    for (size_t splits = 0, due = 0; growth->count && forest->count < MOST_NODES; splits++) {
        if (splits == due) {
            forest->cycles = sum_leaves(forest);
            due += 1 + splits / 16;
            double small = MAX_OF(LEAF_SHARE * forest->cycles, 16.0 * tuning->cohort_cycles);
            if (forest->nodes[*growth->heap].verdict.cycles <
                (whole ? MIN_OF(small, (double)tuning->unit_cycles / 8) : small))
                break;
        }
        uint32_t place = take_dearest(growth), prime = forest->nodes[place].verdict.prime;
        const struct cohort parent = forest_cohort(forest, place);
        forest->nodes[place].leaf = false;
        for (uint32_t in = 0; in < 2; in++) {
            struct cohort side = parent;
            struct cohort_node node = {place, (int16_t)prime, in,
                                       .verdict = split_cohort(&forest->ground, &side, prime, in)};
            if (!add_leaf(growth, node, &side) || (splits % 256 == 0 && must_stop()))
                return false;
        }
    }
    forest->cycles = sum_leaves(forest);
    return true;
}

struct forest *forest_new(const struct search_params *params, const struct prime_set *set,
                          struct flips_tuning tuning, bool any_number, bool whole)
{
    struct forest *forest = calloc(1, sizeof *forest);
    struct growth growth = {.forest = forest};
    bool good = forest && ground_init(&forest->ground, params, set, tuning, whole);
    for (uint32_t k = params->least_factors;
         good && k <= (any_number ? params->least_factors : params->most_factors); k++) {
        struct cohort cohort = whole_cohort(
            &forest->ground, any_number ? ANY_NUMBER : (int32_t)(k - params->multiple.count));
        struct cohort_node node = {(uint32_t)forest->count, (int16_t)cohort.need,
                                   .verdict = judge_cohort(&forest->ground, &cohort)};
        good = add_leaf(&growth, node, &cohort);
    }
    good = good && grow(&growth, whole);
    free(growth.heap);
    if (good)
        return forest;
    forest_free(forest);
    return NULL;
}

void forest_free(struct forest *forest)
{
    if (!forest)
        return;
    ground_free(&forest->ground);
    free(forest->nodes);
    free(forest);
}

/* The side without the prime is a turn of the loop, so the depth is at most the primes of n. */
void search_cohort(const struct ground *ground, const struct cohort *cohort,
                   struct cohort_verdict verdict, struct share share, struct meeting *meeting,
                   struct sink *sink)
{
    struct cohort rest = *cohort;
    REQUIRE(share.parts == 1 || verdict.way == COHORT_MEET);
    while (verdict.way == COHORT_DECIDE && !sink->out_of_memory && !must_stop()) {
        struct cohort side = rest;
        search_cohort(ground, &side, split_cohort(ground, &side, verdict.prime, true), share,
                      meeting, sink);
        verdict = split_cohort(ground, &rest, verdict.prime, false);
    }
    if (verdict.way == COHORT_STEP)
        step_cohort(ground, &rest, sink);
    if (verdict.way == COHORT_MEET)
        meet_cohort(meeting, &rest, verdict.sets, share);
}
