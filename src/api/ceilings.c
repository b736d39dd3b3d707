#include "api/ceilings.h"

#include "search/flips/largest.h"
#include "search/orders/description.h"

#include <inttypes.h>

#define LEAST_MANY 14
#define MOST_MANY 150

/* The odd primes up to this multiply to 10^415. But any n leaves out dozens of them, as they clash
 * with its own, and so is below 10^400. */
#define FINITE_PRIME 1000

static bool check_sizes(const struct search_params *params, const char *more,
                        struct failure *failure)
{
    const char *limits =
        params->bound.capped > BOUND_LIMIT            ? "the bound is outside the limits: 1 <= B"
        : params->from.capped > BOUND_LIMIT           ? "from is outside the limits: 0 <= A"
        : params->multiple.value.capped > BOUND_LIMIT ? "multiple-of is outside the limits: 1 <= M"
                                                      : NULL;
    return !limits || fail(failure, "%s <= 10^27%s", limits, more);
}

bool within_two_words(const struct search_params *params, struct failure *failure)
{
    return check_sizes(params, "; only a tabulation can go further", failure);
}

bool is_finite(const struct search_params *params)
{
    return params->family.kind != FAMILY_ANY && params->largest_high <= FINITE_PRIME;
}

static bool goes_further(const struct search_params *params)
{
    return is_finite(params) ||
           (params->family.kind != FAMILY_ANY && params->least_factors >= LEAST_MANY &&
            params->least_factors <= MOST_MANY);
}

bool has_exact_ranges(const struct search_params *params, struct failure *failure)
{
    return params->family.kind != FAMILY_ANY || !params->largest_is_cut ||
           params->bound.capped <= UINT64_MAX ||
           fail(failure,
                "--largest-prime is past the limit of 2^63 for an end that is not left open");
}

static bool can_search_orders(const struct search_params *params, struct failure *failure)
{
    const struct test_filter *tests = &params->tests;
    if (!tests->tests)
        return fail(
            failure,
            "--family=any needs a test, such as --test=strong; else every composite would do");
    if (tests_bound_orders(tests))
        return check_sizes(params, " without a family", failure) &&
               has_exact_ranges(params, failure);
    if (tests->tests & PAIRED_TESTS)
        return fail(failure,
                    "--parameters %" PRId64 ",%" PRId64
                    " is degenerate: the quotient of its roots is a root of unity, so a fixed "
                    "share of all n pass; add another test, or a family",
                    tests->pair.a, tests->pair.b);
    return fail(failure, "lucas-v sets no condition on an order, so it cannot be searched alone; "
                         "add another test, or a family, or use seq | alpsp-test");
}

bool within_limits(const struct search_params *params, struct failure *failure)
{
    if (params->family.kind == FAMILY_ANY)
        return can_search_orders(params, failure);
    return goes_further(params) ||
           check_sizes(params,
                       "; it may reach 10^400 only once -k (factors) asks for 14 to 150 primes, or "
                       "--largest-prime ends at 1000 or less",
                       failure);
}

/* Trial division has shown that an unsplit multiple has a prime above FINITE_PRIME. */
bool lacks_primes_of_multiple(const struct search_params *params)
{
    return params->multiple.unsplit && !is_finite(params) &&
           natural_compare(&params->multiple.value, &params->bound) < 0;
}

bool primes_fit(const struct search_params *params, struct failure *failure)
{
    if (lacks_primes_of_multiple(params))
        return fail(failure, "multiple-of: that number is too hard to factor; type it as the "
                             "product of its primes, as in 3*11*17, with each below 2^63");
    return params->bound.capped <= BOUND_LIMIT || !may_have_huge_prime(params) ||
           fail(failure, "such an n could have a prime near 2^64 or above, which is past the "
                         "limit; lower the bound, raise -k, or give --largest-prime an upper end");
}

bool needs_bound(const struct alpsp *query)
{
    return !query->job.params.bound.capped && !query->given[SETTING_FIRST] &&
           !is_finite(&query->job.params);
}

struct natural highest_bound(const struct search_params *params)
{
    return goes_further(params) ? natural_limit() : natural_of(BOUND_LIMIT);
}
