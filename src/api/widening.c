/* Each stretch ends where the whole question costs twice what it did. So the last costs at most
 * twice as much as a search to the best bound, and those before it as much again. */
#include "api/widening.h"

#include "search/units/choice.h"

#include <math.h>

#define FIRST_CYCLES 2e7
#define COST_PROBES 64

/* The width grows by this factor until it costs too much. */
#define WIDTH_STEP 4.0

/* The last step is then halved at least so many times, and until its end costs at most OVERSHOOT
 * times the budget. If that takes MOST_HALVINGS, the cost jumps there. */
#define LEAST_HALVINGS 3
#define OVERSHOOT 1.5
#define MOST_HALVINGS 48

/* A stretch with so many numbers shows their density. As that falls, the rest get this many times
 * the room that they would need at it. */
#define TELLING_COUNT 8
#define ROOM_FACTOR 3

/* In cycles. When memory runs out, it stops the work. */
static double cost_of(const struct search_params *question, double width)
{
    struct search_params part = *question;
    struct scope scope;
    part.bound = MIN_OF(question->from + (uint128_t)width, question->bound);
    tighten(&part, &scope);
    if (scope.empty)
        return 0;
    struct plan *plan = plan_new(&scope);
    if (!plan) {
        stop_for(stopped_by_memory);
        return INFINITY;
    }
    choose_cheapest(plan);
    double cost = plan_cost(plan, UINT32_MAX, COST_PROBES);
    plan_free(plan);
    return cost;
}

/* A width between the two at which the question costs about the budget, and sets that cost. Where
 * the cost jumps, it is the width just before the jump; or just after it, if `narrowest` is there
 * already. */
static double afford(const struct search_params *question, double narrowest, double widest,
                     double budget, double *cost)
{
    double low = narrowest, high = low, low_cost = 0;
    while (low < widest &&
           (*cost = cost_of(question, high = MIN_OF(WIDTH_STEP * low, widest))) <= budget)
        low = high, low_cost = *cost;
    for (uint32_t i = 0; *cost > (i < LEAST_HALVINGS ? 1 : OVERSHOOT) * budget; i++) {
        if (i == MOST_HALVINGS || high - low < 1 || stop_reason()) {
            bool gains = low >= narrowest + 2 * (high - low) + 1;
            *cost = gains ? low_cost : *cost;
            return gains ? low : high;
        }
        double middle = sqrt(low * high), between = cost_of(question, middle);
        if (between <= budget)
            low = middle, low_cost = between;
        else
            high = middle, *cost = between;
    }
    return high;
}

bool widen(struct widening *widening, const struct search_params *question, uint64_t found,
           uint64_t wanted)
{
    struct scope scope;
    tighten(question, &scope);
    const struct search_params *tight = &scope.params;
    if (scope.empty) {
        *widening = (struct widening){.start = question->from, .end = question->bound};
        return true;
    }
    uint128_t start = MAX_OF(widening->end, tight->from), most = tight->bound - start;
    double last_count = (double)(found - widening->found), left = (double)(wanted - found);
    if (last_count >= TELLING_COUNT) {
        double room =
            ROOM_FACTOR * (left + 3 * sqrt(left)) / last_count * (double)(start - widening->start);
        most = room < (double)most ? (uint128_t)room + 1 : most;
    }
    double budget = MAX_OF(2 * (widening->end ? widening->cost : cost_of(tight, 1)), FIRST_CYCLES);
    double cost = 0,
           width = afford(tight, MAX_OF((double)(start - tight->from), 1),
                          (double)(start + most - tight->from) * LIMIT_SLACK, budget, &cost);
    uint128_t end = MIN_OF(MAX_OF(tight->from + (uint128_t)width, start + 1), start + most);
    *widening = (struct widening){start, end < tight->bound ? end : question->bound,
                                  MAX_OF(cost, widening->cost), found};
    return !stop_reason();
}
