/* The largest prime is at most the bound over the least admissible product of the others. That
 * product comes from branch and bound: decide a prime that clashes within the least candidate,
 * until none does. */
#include "search/flips/largest.h"

#include "search/flips/cohort.h"
#include "search/scope/scope.h"

#include <stdlib.h>

/* After so many cohorts, those that are left count with their lower bounds. */
#define MOST_BRANCHES 200000

/* Tightening may move the end of an open range down from INT64_MAX by up to this. */
#define TRIMMED_RANGE (INT64_C(1) << 40)

struct branch {
    struct cohort cohort;
    int32_t left; /* of its allowance, at most, beside its least product */
    uint128_t contested;
};

static void weigh(const struct ground *ground, struct branch *branch, bool alive)
{
    branch->left =
        alive ? branch->cohort.allowance - cohort_least(ground, &branch->cohort, &branch->contested)
              : -1;
}

/* The most allowance that an admissible product leaves, or -1. Each level of the stack decides one
 * masked prime, and the side with the better bound lies on top. */
static int32_t most_left(const struct ground *ground, uint32_t need,
                         struct branch stack[MASKED_PRIMES + 1])
{
    int32_t most = -1;
    stack->cohort = whole_cohort(ground, (int32_t)need);
    weigh(ground, stack, true);
    for (uint32_t count = 1, branches = 0; count;) {
        struct branch *top = &stack[--count];
        if (top->left <= most)
            continue;
        if (!top->contested || ++branches > MOST_BRANCHES) {
            most = top->left;
            continue;
        }
        uint32_t index = first_bit(top->contested);
        struct branch other = *top;
        weigh(ground, top, cohort_decide(ground, &top->cohort, index, false));
        weigh(ground, &other, cohort_decide(ground, &other.cohort, index, true));
        top[1] = other.left > top->left ? other : *top;
        if (other.left <= top->left)
            *top = other;
        count += 2;
    }
    return most;
}

uint64_t largest_prime_of(const struct search_params *params, const struct prime_set *set)
{
    struct ground ground;
    struct branch *stack = malloc((MASKED_PRIMES + 1) * sizeof *stack);
    uint32_t known = params->multiple.count,
             others = MAX_OF(params->least_factors, known + 1) - 1 - known;
    struct flips_tuning tuning = {.largest_prime = params->largest_high};
    int32_t left = 0;
    if (ground_init(&ground, params, set, tuning, false) && stack)
        left = most_left(&ground, others, stack);
    else
        stop_for(stopped_by_memory);
    ground_free(&ground);
    free(stack);
    return MIN_OF(antilog_ceiling(left), params->largest_high);
}

/* Tightening takes every prime to be below 2^63. So it gets the question without the lower ends
 * that only larger primes might meet. */
bool may_have_huge_prime(const struct search_params *question)
{
    const struct multiple *multiple = &question->multiple;
    if (question->largest_high < INT64_MAX ||
        natural_compare(&multiple->value, &question->bound) >= 0)
        return false;
    if (multiple->count ? multiple->primes[multiple->count - 1] > INT64_MAX - TRIMMED_RANGE
                        : multiple->value.capped > 1)
        return true;
    struct {
        struct search_params relaxed;
        struct scope scope;
        struct prime_set set;
    } *work = malloc(sizeof *work);
    if (!work) {
        stop_for(stopped_by_memory);
        return true;
    }
    work->relaxed = *question;
    work->relaxed.from = natural_of(0);
    work->relaxed.largest_low = 0;
    work->relaxed.least_low = MIN_OF(question->least_low, INT64_MAX / 2);
    tighten(&work->relaxed, &work->scope);
    const struct search_params *tight = &work->scope.params;
    bool huge = !work->scope.empty && tight->largest_high > INT64_MAX - TRIMMED_RANGE;
    if (huge) {
        prime_set_init(&work->set, tight->family);
        prime_set_adopt(&work->set, &work->scope.rules, &tight->prime_classes);
        huge = largest_prime_of(tight, &work->set) == tight->largest_high;
    }
    free(work);
    return huge;
}
