/* Every candidate plan, chosen or not, against a table from the ascending search. */
#include "questions.h"

#include "arith/prime.h"
#include "base/array.h"
#include "search/completion/completion.h"
#include "search/units/kinds.h"

/* Returns the kinds that took part. */
static uint32_t check_candidates(const struct search_params *params, const struct records *table)
{
    struct choices candidates[MOST_CANDIDATES];
    struct plan *plan = plan_for(params);
    size_t count = list_candidates(plan, candidates);
    uint32_t kinds = 0;
    plan_free(plan);
    CHECK(count);
    for (struct choices *choices = candidates; choices < candidates + count; choices++) {
        if (choices->kinds == KIND(SEED) && choices->parts > 1)
            continue; /* too slow */
        /* So fine a resolution puts roots and scans into parts. */
        choices->resolution <<= random_below(4) ? 0 : 5;
        choices->parts +=
            choices->kinds & (KIND(STEMS) | KIND(SEED)) ? (uint32_t)random_below(3) : 0;
        if (choices->kinds & KIND(PAIRS) && random_below(2))
            choices->pair_floor = 1 + random_below(choices->pair_floor);
        plan = plan_for(params);
        plan_adopt(plan, choices);
        check_found(params, table, run_plan(plan));
        kinds |= choices->kinds;
    }
    return kinds;
}

void test_plans(void)
{
    const struct family families[] = {LUCAS_FAMILY(5),  CARMICHAEL_FAMILY, LUCAS_CARMICHAEL_FAMILY,
                                      LUCAS_FAMILY(-7), LUCAS_FAMILY(-3),  LUCAS_FAMILY(999999997)};
    uint64_t rounds = strtoull(getenv("QUESTIONS") ?: "12", NULL, 10);
    uint32_t kinds = 0;
    for (size_t i = 0; i < LENGTH_OF(families); i++) {
        struct search_params whole = search_everything(families[i], 3000000000);
        struct plan *plan = plan_for(&whole);
        choose_ascending(plan);
        struct records table = run_plan(plan);
        for (uint64_t round = 0; round < rounds; round++) {
            const struct record *record = &table.items[random_below(table.count)];
            while (round % 3 == 0 && record->count < 5)
                record = &table.items[random_below(table.count)];
            struct search_params params = question_around(whole, record);
            kinds |= check_candidates(&params, &table);
        }
        free(table.items);
    }
    CHECK(rounds < 12 || kinds == (KIND(ROOTS) | KIND(TRIPLES) | KIND(PAIRS) | KIND(SCAN) |
                                   KIND(LIST) | KIND(SEED) | KIND(STEMS)));
}

static struct classes any_classes(void)
{
    struct classes classes = {.modulus = 1 + (uint32_t)random_edgy(random_below(4) ? 4 : 7)};
    for (uint64_t count = 1 + random_below(classes.modulus); count--;)
        classes_include(&classes, (uint32_t)random_below(classes.modulus));
    return classes;
}

/* Moves one filter of the question, often so far that the record it was built around is lost. */
static void disturb(struct search_params *params)
{
    uint64_t *ends[] = {&params->least_low, &params->least_high, &params->largest_low,
                        &params->largest_high};
    uint64_t which = random_below(10), *end = ends[which % 4];
    if (which < 4)
        *end = random_below(2) ? (uint64_t)random_edgy(12) : MIN_OF(*end, 1 << 20) + 1;
    else if (which < 8)
        *(which % 2 ? &params->classes : &params->prime_classes) = any_classes();
    else
        params->most_factors = params->least_factors = 2 + (uint32_t)random_below(6);
}

static void check_scope(const struct search_params *question, const struct records *table,
                        uint32_t *empty)
{
    struct scope scope;
    tighten(question, &scope);
    *empty += scope.empty != NOT_EMPTY;
    for (const struct record *record = table->items; record < table->items + table->count;
         record++) {
        bool wanted = search_selects(question, record);
        CHECK(wanted == (!scope.empty && search_selects(&scope.params, record)));
        for (uint32_t i = 0; wanted && i < record->count; i++)
            CHECK(rules_allow(&scope.rules, record->primes[i],
                              family_sign(question->family, record->primes[i])));
    }
}

/* The table comes from a plan that was not tightened. */
void test_scopes(void)
{
    const struct family families[] = {LUCAS_FAMILY(5),  CARMICHAEL_FAMILY, LUCAS_CARMICHAEL_FAMILY,
                                      LUCAS_FAMILY(-3), LUCAS_FAMILY(-4),  LUCAS_FAMILY(21)};
    uint32_t rounds = 3000, empty = 0;
    for (size_t i = 0; i < LENGTH_OF(families); i++) {
        struct scope whole = {NOT_EMPTY, search_everything(families[i], 300000000), EVERY_PRIME};
        struct plan *plan = plan_new(&whole);
        choose_ascending(plan);
        struct records table = run_plan(plan);
        CHECK(table.count > 100);
        for (uint32_t round = 0; round < rounds; round++) {
            struct search_params question =
                question_around(whole.params, &table.items[random_below(table.count)]);
            for (uint64_t changes = random_below(3); changes--;)
                disturb(&question);
            check_scope(&question, &table, &empty);
        }
        free(table.items);
    }
    CHECK(empty > rounds && empty < 4 * rounds);
}

void test_many_primes(void)
{
    static const uint64_t bounds[] = {3000000000000, 40000000000000, 2000000000000000};
    for (uint32_t i = 0; i < LENGTH_OF(bounds) && kernels == kernels_best(); i++) {
        struct search_params params =
            search_everything(i % 2 ? LUCAS_FAMILY(5) : CARMICHAEL_FAMILY, bounds[i]);
        params.least_factors = 7 + i;
        struct plan *plan = plan_for(&params);
        choose_ascending(plan);
        struct records table = run_plan(plan);
        CHECK((~check_candidates(&params, &table) & (KIND(STEMS) | KIND(ROOTS))) == 0);
        free(table.items);
    }
}

/* Forces a way on the cohorts, passes on the meetings, and parts on the units. */
static void detune(struct flips_tuning *tuning)
{
    static const uint32_t step_percents[] = {1, 100, 100000, 100000000};
    tuning->step_percent = step_percents[random_below(LENGTH_OF(step_percents))];
    tuning->cohort_cycles >>= random_below(2) * 6;
    tuning->unit_cycles >>= random_below(2) * 14;
    if (random_below(2))
        tuning->pass_tails = 20, tuning->pair_sets = 1;
}

void test_flips(void)
{
    const struct family families[] = {LUCAS_FAMILY(5),  CARMICHAEL_FAMILY, LUCAS_CARMICHAEL_FAMILY,
                                      LUCAS_FAMILY(-7), LUCAS_FAMILY(-3),  LUCAS_FAMILY(65)};
    uint64_t rounds = strtoull(getenv("QUESTIONS") ?: "12", NULL, 10);
    kernels = kernels_best();
    for (size_t i = 0; i < LENGTH_OF(families); i++) {
        struct search_params whole = search_everything(families[i], 30000000000000);
        whole.least_factors = 7;
        whole.largest_high = 250;
        struct plan *plan = plan_for(&whole);
        choose_ascending(plan);
        struct records table = run_plan(plan);
        CHECK(table.count);
        for (uint64_t round = 0; round < rounds; round++) {
            struct search_params params =
                round % 4 ? question_around(whole, &table.items[random_below(table.count)]) : whole;
            struct choices choices[2];
            params.least_factors = MAX_OF(params.least_factors, whole.least_factors);
            params.largest_high = MIN_OF(params.largest_high, whole.largest_high);
            plan = plan_for(&params);
            struct choices *chosen = &choices[random_below(list_flips(plan, choices))];
            detune(&chosen->flips);
            plan_adopt(plan, chosen);
            check_found(&params, &table, run_plan(plan));
        }
        free(table.items);
    }
}

/* Windows and multiples around the numbers of a table, in one slice and in several. */
void test_slices(void)
{
    const struct family families[] = {LUCAS_FAMILY(5), CARMICHAEL_FAMILY, LUCAS_CARMICHAEL_FAMILY,
                                      LUCAS_FAMILY(-7), LUCAS_FAMILY(-4)};
    uint64_t rounds = strtoull(getenv("QUESTIONS") ?: "12", NULL, 10), searched = 0;
    kernels = kernels_best();
    for (size_t i = 0; i < LENGTH_OF(families); i++) {
        struct search_params whole = search_everything(families[i], 1000000000);
        struct plan *plan = plan_for(&whole);
        choose_ascending(plan);
        struct records table = run_plan(plan);
        for (uint64_t round = 0; round < 10 * rounds; round++) {
            struct search_params params =
                question_around(whole, &table.items[random_below(table.count)]);
            plan = plan_for(&params);
            plan_adopt(plan,
                       &(struct choices){KIND(SLICES), .parts = 1 + (uint32_t)random_below(5)});
            bool quick = plan_cost(plan, UINT32_MAX, 0) < 1e8;
            if (quick)
                check_found(&params, &table, run_plan(plan));
            else
                plan_free(plan);
            searched += quick;
        }
        free(table.items);
    }
    CHECK(searched > 20 * rounds);
}

/* The candidate with pairs, for the numbers with about the record's largest prime. The pairs take
 * the q above the floor. */
static struct plan *plan_around(struct family family, const struct record *record, uint128_t bound,
                                uint64_t pair_floor)
{
    struct choices candidates[MOST_CANDIDATES];
    struct search_params params = search_everything(family, bound);
    params.largest_low = record->primes[3] - MIN_OF(record->primes[3] / 2, 1000000);
    params.largest_high = record->primes[3] + 1000000;
    struct plan *plan = plan_for(&params);
    size_t count = list_candidates(plan, candidates), at = 0;
    while (at < count && !(candidates[at].kinds & KIND(PAIRS)))
        at++;
    CHECK(at < count);
    candidates[at].pair_floor = pair_floor;
    plan_adopt(plan, &candidates[at]);
    return plan;
}

static bool unit_finds(struct plan *plan, struct unit unit, const struct record *record)
{
    struct records found = {0};
    size_t times = 0;
    CHECK(plan_prepare(plan, kernels));
    plan_run(plan, unit, &(struct sink){.emit = keep_record, .context = &found});
    for (size_t i = 0; i < found.count; i++)
        times += found.items[i].n == record->n;
    free(found.items);
    return times == 1;
}

/* Runs the one slice of the scan that has the record's multiplier, if the scan owns it. */
static bool is_scanned(struct family family, const struct record *record)
{
    uint64_t q = record->primes[1], r = record->primes[3];
    uint64_t multiplier = (uint64_t)((record->n / r + r / 2) / r);
    struct plan *plan = plan_around(family, record, BOUND_LIMIT, q);
    bool owned = plan->choices.kinds & KIND(SCAN) && scan_owns(plan, record);
    uint32_t slice = (uint32_t)((multiplier - 1) / SCAN_MULTIPLIERS);
    CHECK(!owned || unit_finds(plan, (struct unit){UNIT_SCAN, slice, INT32_MAX, 1, q, q}, record));
    plan_free(plan);
    return owned;
}

/* The pairs find the record just when its q is above their floor. */
static void check_paired(struct family family, const struct record *record)
{
    uint64_t q = record->primes[1], l = record->primes[2];
    for (uint64_t floor = q - 1; floor <= q; floor++) {
        struct plan *plan = plan_around(family, record, record->n + 1, floor);
        CHECK(unit_finds(plan, (struct unit){UNIT_PAIRS, 0, 1, 1, l, l}, record) == (floor < q));
        plan_free(plan);
    }
}

/* The numbers come from completing products of two primes, which shares nothing with these units.
 */
void test_planted(void)
{
    const struct family families[] = {LUCAS_FAMILY(5), CARMICHAEL_FAMILY, LUCAS_CARMICHAEL_FAMILY};
    for (size_t i = 0; i < LENGTH_OF(families); i++) {
        struct search_params params = search_everything(families[i], 0);
        struct completer *completer = completer_new(&params, METHOD_HYBRID, kernels_best());
        uint32_t scanned = 0;
        for (uint64_t q = 1001, p = 3; scanned < 2; p = p < 43 ? p + 2 : (q += 2, 3U)) {
            struct completion completion = {.preproduct.value = (uint128_t)p * q};
            CHECK(q < 20000);
            if (is_prime_64(p) && is_prime_64(q))
                CHECK(completer_run(completer, &completion, 1, &(struct search_stats){0}));
            for (const struct last_primes *last = completion.found; completion.count--; last++) {
                struct record record = {
                    last->r * last->q * p * q, 4, {p, q, last->q, (uint64_t)last->r}};
                if (last->r >> 45 == 0 && last->r >> 37 && record.n < BOUND_LIMIT) {
                    check_paired(families[i], &record);
                    scanned += is_scanned(families[i], &record);
                }
            }
            free(completion.found);
        }
        completer_free(completer);
    }
}
