/* Attempts run on the threads, but are taken in the order of their numbers. So what is visited, and
 * where the search gives up, depend on the query alone. */
#include "api/constructing.h"

#include "api/settings.h"
#include "arith/rough.h"
#include "base/decimal.h"
#include "run/workers.h"
#include "search/construction/attempt.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* A size that is not roomy gets so much work: a few seconds. */
#define TIGHT_WORK UINT64_C(3000000000)

/* Numbers are told apart modulo this. Their low words will not do, as --twos makes those alike. */
#define FINGERPRINT_PRIME (UINT64_MAX - 58)

struct construction {
    struct alpsp *query;
    const struct design *design;
    bool (*visit)(void *context, const struct big_record *record);
    void *context;
    uint64_t most_work, work, found;
    uint64_t idle; /* attempts since the last new number */
    bool ended, probable;
    /* A hash table of the fingerprint of each n so far, in which 0 marks a free place. */
    uint64_t *seen;
    size_t places;
};

static uint64_t *place_of(uint64_t *seen, size_t places, uint64_t word)
{
    size_t at = next_random(&(uint64_t){word}) % places;
    while (seen[at] && seen[at] != word)
        at = (at + 1) % places;
    return &seen[at];
}

static bool make_room(struct construction *run)
{
    if (run->found < run->places / 2)
        return true;
    size_t places = 2 * run->places + 64;
    uint64_t *seen = calloc(places, sizeof *seen);
    if (!seen) {
        stop_for(stopped_by_memory);
        return false;
    }
    for (size_t i = 0; i < run->places; i++)
        if (run->seen[i])
            *place_of(seen, places, run->seen[i]) = run->seen[i];
    free(run->seen);
    run->seen = seen;
    run->places = places;
    return true;
}

static void take_record(struct construction *run, const struct big_record *record)
{
    uint64_t word = mpz_fdiv_ui(record->n, FINGERPRINT_PRIME) + 1,
             *place = place_of(run->seen, run->places, word);
    if (*place)
        return;
    *place = word;
    run->idle = 0;
    run->ended =
        !run->visit(run->context, record) || ++run->found == run->query->commission.records;
}

static void *run_attempt(void *context, size_t task)
{
    const struct construction *run = context;
    uint64_t seed = next_random(&(uint64_t){run->query->commission.seed}) + task;
    return attempt(run->design, next_random(&seed), run->most_work);
}

static bool take_findings(void *context, size_t task, void *result)
{
    struct construction *run = context;
    struct alpsp *query = run->query;
    const struct findings *findings = result;
    (void)task;
    run->work += findings->work;
    run->idle++;
    run->probable |= findings->probable;
    search_stats_add(&query->stats, &findings->stats);
    for (size_t i = 0; i < findings->count && !run->ended && make_room(run); i++)
        take_record(run, &findings->records[i]);
    /* The wait for the next number has no known end, so its share only ever nears 1. */
    if (query->progress)
        query->progress(query, (double)run->found + (double)run->idle / (double)(run->idle + 8),
                        (double)query->commission.records);
    return !run->ended && run->work < run->most_work;
}

static void release_findings(void *findings)
{
    findings_free(findings);
}

static bool refuse_size(const struct construction *run)
{
    struct alpsp *query = run->query;
    uint32_t size = roomy_size(run->design, query->commission.records);
    struct wishes wishes = run->design->demands->wishes;
    bool wished = wishes.twos || wishes.selfridge;
    char wanted[96];
    snprintf(wanted, sizeof wanted, "these %s", wished ? "demands" : "tests");
    if (!size)
        return fail(&query->failure,
                    "%" PRIu32 " bits are too few for %s, and even the limit of %d bits "
                    "is not sure to do; give fewer bases%s%s",
                    run->design->bits, wanted, MOST_BITS, wishes.twos ? ", or fewer --twos" : "",
                    wishes.selfridge ? ", or an earlier --selfridge" : "");
    if (run->found)
        snprintf(wanted, sizeof wanted,
                 "%" PRIu64 " such numbers, of which only %" PRIu64 " turned up",
                 query->commission.records, run->found);
    return fail(&query->failure, "%" PRIu32 " bits are too few for %s; %" PRIu32 " bits would do",
                run->design->bits, wanted, size);
}

static bool make_numbers(struct construction *run)
{
    struct alpsp *query = run->query;
    struct tasks tasks = {SIZE_MAX, true, run_attempt, take_findings, release_findings, run};
    run->most_work = is_roomy(run->design, run->design->bits, query->commission.records)
                         ? UINT64_MAX
                         : TIGHT_WORK;
    if (run->design->fitting_count)
        run_tasks(&tasks, query_threads(query));
    free(run->seen);
    if (run->probable)
        query_tell(query, false,
                   "the primes past 3.3e24 are probable primes; that each n is composite, and "
                   "fools the tests, is certain");
    return !stop_reason() && (run->ended || refuse_size(run));
}

/* The name of the first of some tests. */
#define FIRST_TEST(tests) test_names[__builtin_ctz(tests)]

static bool refuse_wishes(struct failure *failure, const struct demands *demands)
{
    struct wishes wishes = demands->wishes;
    return fail(failure,
                "%s%s%s%s%s%s asks the primes of n for Jacobi symbols that no prime has with these "
                "tests and %s; change it, or choose another family",
                wishes.twos ? "--twos " : "", wishes.twos ? DECIMAL(wishes.twos) : "",
                wishes.twos && wishes.selfridge ? " with " : "",
                wishes.selfridge ? "--selfridge " : "", wishes.selfridge < 0 ? "-" : "",
                wishes.selfridge ? DECIMAL(abs_64(wishes.selfridge)) : "",
                FAMILY_NAME(demands->family));
}

static bool refuse_demands(struct failure *failure, const struct demands *demands,
                           enum obstacle obstacle)
{
    uint32_t plus = tests_needing(demands->tests, 1), minus = tests_needing(demands->tests, -1);
    switch (obstacle) {
    case OBSTACLE_METHOD:
        return fail(failure, "no way is known to make a number that fools %s",
                    FIRST_TEST(demands->tests->tests & UNFOOLED_TESTS));
    case OBSTACLE_TESTS:
        return fail(failure,
                    "no way is known to fool both %s, which needs each p - 1 to divide n - 1, and "
                    "%s, which picks the sign -1 and so needs each p + 1 to divide n + 1",
                    FIRST_TEST(plus), FIRST_TEST(minus));
    case OBSTACLE_WISHES:
        return refuse_wishes(failure, demands);
    case OBSTACLE_FAMILY:
        return fail(failure, "%s needs primes with the sign %s, and no prime has that for %s%s",
                    plus | minus ? FIRST_TEST(plus | minus) : "the family", plus ? "+1" : "-1",
                    FAMILY_NAME(demands->family),
                    demands->tests->pair.b ? " and these parameters at once"
                                           : "; choose another family");
    case OBSTACLE_CHANCE:
        return fail(failure,
                    "here 4 must divide n - 1 or n + 1, and then a strong test leaves to chance "
                    "each base or Q that cannot be made a non-square; there are %zu such, and the "
                    "limit is %d, so give fewer bases",
                    demands->chances, MOST_CHANCES);
    default:
        return fail_memory(failure);
    }
}

/* The default family has (5|n) for the sign, and so does not go with every wished D. The family of
 * that D, or the Carmichael numbers, then take its place. */
static enum obstacle settle_demands(struct alpsp *query, struct demands *demands,
                                    const struct test_set *set)
{
    struct wishes wishes = {(uint32_t)query->commission.twos, query->commission.selfridge};
    enum obstacle obstacle = demands_init(demands, query->job.params.family, set, wishes);
    if (obstacle != OBSTACLE_WISHES || !wishes.selfridge || query->given[SETTING_FAMILY] ||
        query->given[SETTING_DISCRIMINANT])
        return obstacle;
    demands_free(demands);
    obstacle = demands_init(demands, LUCAS_FAMILY(tests_needing(set, -1) ? wishes.selfridge : 1),
                            set, wishes);
    if (!obstacle)
        query_tell(query, false, "that D rules out the default family, so the numbers are for %s",
                   FAMILY_NAME(demands->family));
    return obstacle;
}

bool construct(struct alpsp *query, uint32_t tests,
               bool (*visit)(void *context, const struct big_record *record), void *context)
{
    struct test_set set = query->tests;
    set.tests = tests
                    ?: (uint32_t)query->given[SETTING_BASE] << TEST_STRONG |
                           (uint32_t)query->given[SETTING_PARAMETERS] << TEST_STRONG_LUCAS;
    if (!query->commission.bits)
        return fail(&query->failure, "a size is needed; give --bits (bits), such as 1024");
    if (!settle_family(query) || !tests_take_settings(query, set.tests))
        return false;
    struct demands demands;
    enum obstacle obstacle = settle_demands(query, &demands, &set);
    struct design *design =
        obstacle ? NULL : design_new(&demands, (uint32_t)query->commission.bits);
    bool good =
        design ? make_numbers(&(struct construction){query, design, visit, context, .most_work = 0})
               : refuse_demands(&query->failure, &demands, obstacle);
    design_free(design);
    demands_free(&demands);
    return good;
}
