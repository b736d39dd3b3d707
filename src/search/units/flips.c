/* The search by flips as a kind of unit. It runs alone, and passes 10^27. A
 * unit is a range of the leaves of its forest, or a part of the passes of one leaf. */
#include "arith/rough.h"
#include "search/flips/forest.h"
#include "search/units/kinds.h"

#include <stdlib.h>

/* A plan has about so many units, as far as none is shorter than LEAST_UNIT_CYCLES; and it has at
 * most about MOST_UNITS. */
#define USUAL_UNITS 256
#define LEAST_UNIT_CYCLES 1e7
#define MOST_UNITS 0x1p20

/* Each part of a meeting makes its lists again, so it must be so many times as long as that. */
#define SETUPS_PER_PART 12
#define MOST_PARTS 4096

#define CHECKED_LAYOUTS 16

/* A sample runs a piece of about this cost. */
#define PIECE_CYCLES 1e8

static struct forest *forest_of(const struct plan *plan, bool whole)
{
    return forest_new(&plan->params, &plan->primes, plan->choices.flips, plan->choices.any_number,
                      whole);
}

double flips_cost(const struct plan *plan, uint32_t probes)
{
    struct forest *own = plan->forest ? NULL : forest_of(plan, false),
                  *forest = plan->forest ?: own;
    double cycles = forest ? forest->cycles : NEVER;
    (void)probes;
    if (!forest)
        stop_for(stopped_by_memory);
    forest_free(own);
    return cycles;
}

bool flips_cut(struct plan *plan)
{
    forest_free(plan->forest);
    const struct forest *forest = plan->forest = forest_of(plan, true);
    if (!forest)
        return false;
    double longest = MAX_OF((double)plan->choices.flips.unit_cycles, forest->cycles / MOST_UNITS);
    double usual = MIN_OF(MAX_OF(forest->cycles / USUAL_UNITS, LEAST_UNIT_CYCLES), longest),
           sum = 0;
    size_t first = 0;
    for (size_t place = 0; place < forest->count; place++) {
        struct cohort_verdict verdict = forest->nodes[place].verdict;
        if (!forest->nodes[place].leaf)
            continue;
        double part = MAX_OF(usual, MIN_OF(SETUPS_PER_PART * verdict.setup, longest));
        uint64_t parts = verdict.way == COHORT_MEET
                             ? (uint64_t)MIN_OF(verdict.cycles / part + 1, MOST_PARTS)
                             : 1;
        if (sum > 0 && (parts > 1 || sum + verdict.cycles > usual)) {
            if (!add_unit(plan, UNIT_FLIPS, first, place - 1, 1))
                return false;
            sum = 0;
        }
        first = sum > 0 ? first : place;
        if (parts == 1)
            sum += verdict.cycles + 1;
        else if (!add_unit(plan, UNIT_FLIPS, place, place, parts))
            return false;
    }
    return !(sum > 0) || add_unit(plan, UNIT_FLIPS, first, forest->count - 1, 1);
}

static void mix(uint64_t *hash, uint64_t word)
{
    *hash = next_random(&(uint64_t){*hash ^ word});
}

static void mix_layout(uint64_t *hash, const struct layout *layout)
{
    mix(hash, (uint64_t)layout->stocked << 32 | layout->divisor);
    for (size_t place = 0; place < layout->count; place++) {
        struct flip flip = layout->flips[place];
        mix(hash, (uint64_t)(uint32_t)flip.enters << 32 | (uint32_t)flip.leaves);
        mix(hash, (uint64_t)flip.price << 32 |
                      (uint32_t)(place < 2 * (size_t)layout->stocked ? layout->slack
                                                                     : reach_of(layout, place)));
    }
}

/* It covers every cohort, and the layouts of the first few that have parts. */
uint64_t flips_fingerprint(const struct plan *plan)
{
    const struct forest *forest = plan->forest;
    struct layout *layout = calloc(1, sizeof *layout);
    uint64_t hash = 0;
    bool good = layout;
    for (const struct cohort_node *node = forest->nodes; node < forest->nodes + forest->count;
         node++)
        mix(&hash, (uint64_t)node->parent << 32 | (uint64_t)(uint16_t)node->choice << 1 | node->in);
    for (size_t i = 0, left = CHECKED_LAYOUTS; good && left && i < plan->count; i++) {
        if (plan->units[i].part != 1)
            continue;
        struct cohort cohort = forest_cohort(forest, plan->units[i].low);
        good = lay_out(layout, &forest->ground, &cohort,
                       forest->nodes[plan->units[i].low].verdict.sets);
        mix_layout(&hash, layout);
        left--;
    }
    if (!good)
        stop_for(stopped_by_memory);
    free(layout ? layout->flips : NULL);
    free(layout);
    return hash;
}

bool flips_owns(const struct plan *plan, const struct record *record)
{
    (void)plan, (void)record;
    return true;
}

bool flips_prepare(struct plan *plan)
{
    return plan->forest;
}

/* A piece of the search that is drawn at random, by its cost. */
struct piece {
    struct cohort cohort;
    struct cohort_verdict verdict;
    struct share share;
    double weight; /* how many such pieces make up the whole */
};

static void draw_piece(const struct forest *forest, uint64_t random, struct piece *piece)
{
    double left = next_fraction(&random) * forest->cycles;
    size_t place = 0;
    for (size_t i = 0; i < forest->count && left >= 0; i++)
        if (forest->nodes[i].leaf)
            left -= forest->nodes[place = i].verdict.cycles;
    struct cohort_verdict verdict = forest->nodes[place].verdict;
    piece->cohort = forest_cohort(forest, place);
    piece->weight = forest->cycles / verdict.cycles;
    while (verdict.way != COHORT_EMPTY && verdict.prime != NO_PRIME &&
           verdict.cycles > PIECE_CYCLES) {
        struct cohort sides[2] = {piece->cohort, piece->cohort};
        struct cohort_verdict verdicts[2] = {
            split_cohort(&forest->ground, &sides[0], verdict.prime, false),
            split_cohort(&forest->ground, &sides[1], verdict.prime, true)};
        double both = verdicts[0].cycles + verdicts[1].cycles;
        bool in = next_fraction(&random) * both < verdicts[1].cycles;
        piece->cohort = sides[in];
        verdict = verdicts[in];
        piece->weight *= verdict.way == COHORT_EMPTY ? 0 : both / verdict.cycles;
    }
    double passes = verdict.cycles - verdict.setup;
    piece->verdict = verdict;
    piece->share.parts =
        verdict.way == COHORT_MEET
            ? (uint32_t)MIN_OF(passes / MAX_OF(PIECE_CYCLES, 2 * verdict.setup) + 1, 64)
            : 1;
    piece->share.part = (uint32_t)(next_random(&random) % piece->share.parts);
    if (piece->share.parts > 1)
        piece->weight *= verdict.cycles / (verdict.setup + passes / piece->share.parts);
}

void flips_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    const struct forest *forest = plan->forest;
    struct meeting *meeting = meeting_new(&forest->ground, plan->kernels, sink);
    struct piece piece;
    sink->out_of_memory |= !meeting;
    if (meeting && unit->rate < 1) {
        draw_piece(forest, unit->low, &piece);
        search_cohort(&forest->ground, &piece.cohort, piece.verdict, piece.share, meeting, sink);
    }
    for (size_t place = unit->low;
         unit->rate == 1 && place <= unit->high && !sink->out_of_memory && !must_stop(); place++) {
        if (!forest->nodes[place].leaf)
            continue;
        piece.cohort = forest_cohort(forest, place);
        search_cohort(&forest->ground, &piece.cohort, forest->nodes[place].verdict,
                      (struct share){unit->part, unit->parts}, meeting, sink);
    }
    meeting_free(meeting);
}

/* Its cohorts differ too much to be thinned evenly. So a sample is one piece of the whole search,
 * which unit->low chooses. */
double flips_sample(const struct plan *plan, struct unit *unit, double share)
{
    struct piece piece;
    (void)share;
    unit->rate = 0;
    draw_piece(plan->forest, unit->low, &piece);
    return piece.weight;
}
