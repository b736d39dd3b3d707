#include "arith/prime.h"
#include "arith/rough.h"
#include "base/array.h"
#include "search/flips/forest.h"
#include "search/orders/groundwork.h"
#include "search/units/ascent.h"
#include "search/units/kinds.h"

/* Below this, units end on a prime, so that none is empty. */
#define SPARSE_ROOTS (1 << 20)

/* A short range is still cut into this many units, for the threads. */
#define LEAST_UNITS 16

#define SIEVE_CYCLES 2.0 /* for each integer that a table of primes covers */

#define KIND_ENTRY(name, NAME, number)                                                             \
    {UNIT_##NAME, #name,          name##_cost, name##_cut,                                         \
     name##_owns, name##_prepare, name##_run,  name##_sample},

static const struct kind {
    enum unit_kind number;
    const char *name;
    double (*cost)(const struct plan *plan, uint32_t probes);
    bool (*cut)(struct plan *plan);
    bool (*owns)(const struct plan *plan, const struct record *record);
    bool (*prepare)(struct plan *plan);
    void (*run)(const struct plan *plan, const struct unit *unit, struct sink *sink);
    double (*sample)(const struct plan *plan, struct unit *unit, double share);
} kinds[] = {UNIT_KINDS(KIND_ENTRY)};

#define EACH_KIND(kind, bits)                                                                      \
    for (const struct kind *(kind) = kinds; (kind) < kinds + LENGTH_OF(kinds); (kind)++)           \
        if ((bits) >> (kind)->number & 1)

static const struct kind *kind_numbered(uint32_t number)
{
    EACH_KIND (kind, number < 32 ? UINT32_C(1) << number : 0)
        return kind;
    return NULL;
}

const char *kind_name(uint32_t kind)
{
    return kind_numbered(kind) ? kind_numbered(kind)->name : NULL;
}

static const struct preproduct one = {.value = 1, .sign = 1, .lambda = 1, .largest = 1};

struct plan *plan_new(const struct scope *scope)
{
    struct plan *plan = calloc(1, sizeof *plan);
    if (!plan)
        return NULL;
    const struct search_params *params = &scope->params;
    plan->params = *params;
    plan->rules = scope->rules;
    plan->multiple = one;
    if (!scope->empty && params->family.kind != FAMILY_ANY && params->bound.capped <= BOUND_LIMIT) {
        plan->multiple = multiple_as_preproduct(&params->multiple);
        REQUIRE(preproduct_examine(params->family, &plan->multiple) == ADMISSIBLE);
    }
    sign_table_init(&plan->primes.signs, params->family);
    plan_adopt(plan, &plan->choices);
    return plan;
}

void plan_free(struct plan *plan)
{
    if (!plan)
        return;
    descent_free(plan->descent);
    ascent_free(plan->ascent);
    forest_free(plan->forest);
    groundwork_free(plan->groundwork);
    free(plan->wheels);
    free(plan->units);
    free(plan);
}

void plan_adopt(struct plan *plan, const struct choices *choices)
{
    plan->choices = *choices;
    plan->seed = choices->seeded ? plan->multiple : one;
    struct prime_rules rules = plan->rules;
    for (uint32_t i = 0; i < plan->seed.factors.count; i++)
        rules_remove(&rules, plan->seed.factors.primes[i]);
    prime_set_adopt(&plan->primes, &rules, &plan->params.prime_classes);
}

bool plan_cut(struct plan *plan)
{
    plan->count = 0;
    EACH_KIND (kind, plan->choices.kinds)
        if (!kind->cut(plan))
            return false;
    return true;
}

/* From the last kind back, as the roots make the tree's tables that the others then use. */
bool plan_prepare(struct plan *plan, const struct kernels *kernels)
{
    plan->kernels = kernels;
    for (size_t i = LENGTH_OF(kinds); i--;)
        if (plan->choices.kinds >> kinds[i].number & 1 && !kinds[i].prepare(plan))
            return false;
    return true;
}

double plan_cost(const struct plan *plan, uint32_t wanted, uint32_t probes)
{
    double cost = 0;
    EACH_KIND (kind, plan->choices.kinds & wanted)
        cost += kind->cost(plan, probes);
    return cost;
}

uint64_t plan_fingerprint(const struct plan *plan)
{
    return plan->forest ? flips_fingerprint(plan) : 0;
}

double plan_known_cost(const struct plan *plan)
{
    return plan->forest ? plan->forest->cycles : plan_cost(plan, KIND(ORDERS) | KIND(TRIALS), 0);
}

struct owned_sink {
    const struct plan *plan;
    enum unit_kind kind;
    const struct sink *outer;
};

/* Two kinds may both meet a number. This one rule, in exact integers, says which of them keeps it.
 */
static bool emit_if_owned(void *context, const struct record *record)
{
    const struct owned_sink *owned = context;
    EACH_KIND (kind, owned->plan->choices.kinds)
        if (kind->owns(owned->plan, record))
            return kind->number != owned->kind || owned->outer->emit(owned->outer->context, record);
    return true;
}

void plan_run(const struct plan *plan, struct unit unit, struct sink *sink)
{
    struct sink inner = {.emit = emit_if_owned,
                         .context = &(struct owned_sink){plan, unit.kind, sink}};
    kind_numbered(unit.kind)->run(plan, &unit, &inner);
    search_stats_add(&sink->stats, &inner.stats);
    sink->out_of_memory |= inner.out_of_memory;
}

double plan_sample(const struct plan *plan, struct unit *unit, double share)
{
    return kind_numbered(unit->kind)->sample(plan, unit, share);
}

bool add_unit(struct plan *plan, enum unit_kind kind, uint64_t low, uint64_t high, uint64_t parts)
{
    struct packed_unit unit = {low, high, 0, parts & 0xfffffff, kind & 0xf};
    REQUIRE(unit.parts == parts && unit.kind == kind);
    if (!ARRAY_RESERVE(plan->units, plan->capacity, plan->count + parts))
        return false;
    for (; unit.part < parts; unit.part++)
        plan->units[plan->count++] = unit;
    return true;
}

static uint64_t prime_from(uint64_t x)
{
    while (x < SPARSE_ROOTS && !is_prime_64(x))
        x++;
    return x;
}

/* The cost of a search is spread evenly, within a small factor, over the logarithm of its prime. */
bool add_range(struct plan *plan, enum unit_kind kind, uint64_t low, uint64_t high,
               uint64_t resolution, bool dealt)
{
    REQUIRE(resolution > 0);
    uint64_t widest = (high - low) / LEAST_UNITS;
    while (low <= high && (low = prime_from(low)) <= high) {
        REQUIRE(low > 0);
        uint64_t gap = 2 * bit_length_128(low) / 3; /* between primes: about log low */
        uint64_t parts = dealt ? MIN_OF(resolution * gap / low, low / 32) : 1;
        uint64_t width = MIN_OF(low / resolution, widest);
        uint64_t last =
            parts > 1 || width < gap ? low : MIN_OF(prime_from(low + width - gap), high);
        if (!add_unit(plan, kind, low, last, MAX_OF(parts, 1)) ||
            (plan->count % 4096 == 0 && must_stop()))
            return false;
        low = last + 1;
    }
    return true;
}

struct tree_question tree_question_of(const struct plan *plan, uint64_t limit)
{
    return (struct tree_question){plan->params,           &plan->primes, &plan->seed,
                                  plan->choices.windowed, limit,         true};
}

uint128_t least_rest(const struct plan *plan)
{
    uint32_t count =
        MAX_OF(plan->params.least_factors, plan->choices.kinds & KIND(TRIPLES) ? 4U : 3U);
    return prime_set_least_product(&plan->primes, count - 3, BOUND_LIMIT);
}

double count_primes(const struct plan *plan, uint64_t low, uint64_t high)
{
    double count = (double)(high - low + 1) * prime_density((double)(low + high) / 2);
    return MAX_OF(count * plan->primes.share, 1);
}

struct descent *new_sketch(const struct tree_question *asked)
{
    struct descent *sketch = descent_new(asked, NULL);
    if (!sketch)
        stop_for(stopped_by_memory);
    return sketch;
}

double prime_table_cost(uint64_t limit)
{
    return limit < LANE_PRIME_LIMIT ? SIEVE_CYCLES * (double)limit : NEVER;
}

double thin_unit(struct unit *unit, double share, double least)
{
    double width = (double)(unit->high - unit->low + 1);
    uint64_t kept = (uint64_t)MIN_OF(MAX_OF(share * width, least), width);
    unit->low += ((uint64_t)width - kept) / 2;
    unit->high = unit->low + kept - 1;
    unit->rate = (float)MIN_OF(share * width / (double)kept, 1);
    return width / (double)kept / unit->rate;
}

uint64_t root_of(const struct plan *plan, const struct record *record)
{
    const struct factors *known = &plan->seed.factors;
    uint32_t place = record->count;
    for (uint32_t i = known->count; place && i && record->primes[place - 1] == known->primes[i - 1];
         i--)
        place--;
    return place ? record->primes[place - 1] : 1;
}
