/* Each stretch ends where the whole question costs twice what it did. So the last costs at most
 * twice as much as a search to the best bound, and those before it as much again. */
#include "api/widening.h"

#include "search/units/choice.h"

#include <math.h>

#define FIRST_CYCLES 2e7
#define COST_PROBES 64

/* The width grows by this factor until it costs too much, and the last step is then halved so many
 * times. */
#define WIDTH_STEP 4.0
#define HALVINGS 3

/* A stretch with so many numbers shows their density. As that falls, the rest get this many times
 * the room that they would need at it. */
#define TELLING_COUNT 8
#define ROOM_FACTOR 3

/* In cycles; NaN when memory runs out. */
static double cost_of(const struct search_params *question, double width)
{
    struct plan *plan = plan_new(question);
    if (!plan)
        return NAN;
    plan->params.bound = MIN_OF(question->from + (uint128_t)width, question->bound);
    choose_cheapest(plan);
    double cost = plan_cost(plan, UINT32_MAX, COST_PROBES);
    plan_free(plan);
    return cost;
}

bool widen(struct widening *widening, const struct search_params *question, uint64_t found,
           uint64_t wanted)
{
    uint128_t start = MAX_OF(widening->end, question->from), most = question->bound - start;
    double last_count = (double)(found - widening->found), left = (double)(wanted - found);
    if (last_count >= TELLING_COUNT) {
        double room =
            ROOM_FACTOR * (left + 3 * sqrt(left)) / last_count * (double)(start - widening->start);
        most = room < (double)most ? (uint128_t)room + 1 : most;
    }
    double widest = (double)(start + most - question->from) * LIMIT_SLACK;
    double low = MAX_OF((double)(start - question->from), 1), high = low, cost = 0;
    double budget =
        MAX_OF(2 * (widening->end ? widening->cost : cost_of(question, 1)), FIRST_CYCLES);
    while (low < widest &&
           (cost = cost_of(question, high = MIN_OF(WIDTH_STEP * low, widest))) <= budget)
        low = high;
    for (uint32_t i = 0; i < HALVINGS && cost > budget; i++) {
        double middle = sqrt(low * high), between = cost_of(question, middle);
        if (between <= budget)
            low = middle;
        else
            high = middle, cost = between;
    }
    uint128_t end = MAX_OF(question->from + (uint128_t)high, start + 1);
    *widening =
        (struct widening){start, MIN_OF(end, start + most), MAX_OF(cost, widening->cost), found};
    return !isnan(cost) && !stop_reason();
}
