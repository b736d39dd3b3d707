/* Each stretch ends where the whole question costs twice what it did. So the last costs at most
 * twice as much as a search to the best bound, and those before it as much again. */
#include "search/units/widening.h"

#include "search/units/choice.h"

#include <math.h>

#define FIRST_CYCLES 2e7
#define COST_PROBES 64

/* A width is counted from the start of the question, and is held as its binary logarithm. That
 * grows by so much until it costs too much. */
#define WIDTH_STEP 2.0

/* Costing a width takes time too, so one stretch takes at most so many steps. */
#define MOST_STEPS 8

/* To the flips, a window costs as much as all below it. So once they are the cheapest, the width
 * leaps to within so many bits of the start. */
#define WINDOW_BITS 6

/* The last step is then halved at least so many times, and until its end costs at most OVERSHOOT
 * times the budget. If that takes MOST_HALVINGS, the cost jumps there. */
#define LEAST_HALVINGS 3
#define OVERSHOOT 1.2
#define MOST_HALVINGS 40

/* A stretch with so many numbers shows their density. As that falls, the rest get this many times
 * the room that they would need at it. */
#define TELLING_COUNT 8
#define ROOM_FACTOR 3

/* log2(high - low), or 0 if that is less. */
static double width_between(const struct natural *low, const struct natural *high)
{
    long exponent = 0;
    mpz_t a, b;
    mpz_inits(a, b, NULL);
    natural_to_mpz(a, low);
    natural_to_mpz(b, high);
    mpz_sub(b, b, a);
    double fraction = mpz_sgn(b) > 0 ? mpz_get_d_2exp(&exponent, b) : 1;
    mpz_clears(a, b, NULL);
    return log2(fraction) + (double)exponent;
}

/* low + 2^width, rounded up; but not above `cap`. */
static struct natural beyond(const struct natural *low, double width, const struct natural *cap)
{
    mpz_t sum, step;
    mpz_inits(sum, step, NULL);
    double shift = floor(MAX_OF(width - 60, 0));
    mpz_set_d(step, ceil(exp2(width - shift)));
    mpz_mul_2exp(step, step, (mp_bitcnt_t)shift);
    natural_to_mpz(sum, low);
    mpz_add(sum, sum, step);
    struct natural end = natural_compare_mpz(cap, sum) < 0 ? *cap : natural_from_mpz(sum);
    mpz_clears(sum, step, NULL);
    return end;
}

/* In cycles. Sets `flat` if a window of any width would cost as much. When memory runs out, it
 * stops the work. */
static double cost_of(const struct search_params *question, double width, bool *flat)
{
    struct search_params part = *question;
    struct scope scope;
    part.bound = beyond(&question->from, width, &question->bound);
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
    *flat = plan->choices.kinds == KIND(FLIPS);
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
    double leap = width_between(&(struct natural){0}, &question->from) - WINDOW_BITS;
    bool flat = false;
    for (uint32_t steps = 0; steps < MOST_STEPS && low < widest; steps++) {
        high = MIN_OF(MAX_OF(low + WIDTH_STEP, flat ? leap : 0), widest);
        if ((*cost = cost_of(question, high, &flat)) > budget)
            break;
        low = high, low_cost = *cost;
    }
    for (uint32_t i = 0; *cost > (i < LEAST_HALVINGS ? 1 : OVERSHOOT) * budget; i++) {
        if (i == MOST_HALVINGS || exp2(high) - exp2(low) < 1 || stop_reason()) {
            bool gains = low > narrowest + 4 * (high - low);
            *cost = gains ? low_cost : *cost;
            return gains ? low : high;
        }
        double middle = (low + high) / 2, between = cost_of(question, middle, &flat);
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
    bool begun = widening->end.capped;
    struct natural start = begun ? widening->end : tight->from, last = tight->bound;
    double last_count = (double)(found - widening->found), left = (double)(wanted - found);
    if (last_count >= TELLING_COUNT)
        last = beyond(&start,
                      width_between(&widening->start, &start) +
                          log2(ROOM_FACTOR * (left + 3 * sqrt(left)) / last_count),
                      &last);
    double narrowest = width_between(&tight->from, &start), cost = 0;
    double budget =
        MAX_OF(2 * (begun ? widening->cost : cost_of(tight, 0, &(bool){false})), FIRST_CYCLES);
    double width =
        afford(tight, narrowest, width_between(&tight->from, &last) + 0x1p-30, budget, &cost);
    struct natural end = beyond(&tight->from, width, &last);
    if (natural_compare(&end, &start) <= 0)
        end = beyond(&start, 0, &last);
    if (natural_compare(&end, &tight->bound) == 0)
        end = question->bound;
    *widening = (struct widening){start, end, MAX_OF(cost, widening->cost), found};
    return !stop_reason();
}
