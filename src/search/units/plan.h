/* A plan: the units of work that answer a question, and what they share while they run.
 *
 * The choices say which kinds of unit take part, and which numbers each of them owns. The units
 * follow from the scope and the choices by integer arithmetic. A state folder stores both, and
 * names its units by their place in the plan. So the ways of tightening and of choosing may change
 * at any time; but what a choice means, and how it is cut into units, belongs to the state format.
 */
#ifndef ALPSP_SEARCH_PLAN_H
#define ALPSP_SEARCH_PLAN_H

#include "search/flips/ground.h"
#include "search/kernels/kernels.h"
#include "search/scope/scope.h"

/* Each kind, with its number in a plan's checksum. Its units come in this order in a plan, and a
 * number belongs to the first kind here that takes part and claims it. */
#define UNIT_KINDS(X)                                                                              \
    X(ascending, ASCENDING, 2)                                                                     \
    X(trials, TRIALS, 11)                                                                          \
    X(orders, ORDERS, 10)                                                                          \
    X(flips, FLIPS, 8)                                                                             \
    X(slices, SLICES, 9)                                                                           \
    X(stems, STEMS, 6)                                                                             \
    X(seed, SEED, 5)                                                                               \
    X(list, LIST, 4)                                                                               \
    X(triples, TRIPLES, 1)                                                                         \
    X(pairs, PAIRS, 7)                                                                             \
    X(scan, SCAN, 3)                                                                               \
    X(roots, ROOTS, 0)

#define KIND_NUMBER(name, NAME, number) UNIT_##NAME = (number),
enum unit_kind { UNIT_KINDS(KIND_NUMBER) };

#define KIND(NAME) (UINT32_C(1) << UNIT_##NAME)

/* Each choice, with its name in a job file and its largest value. */
#define PLAN_CHOICES(X)                                                                            \
    /* Each n is the seed times a cofactor, whose largest prime is the root. The seed is 1, or the \
     * M of a search for multiples. */                                                             \
    X(bool, seeded, "seeded", 1)                                                                   \
    /* Nodes keep to the window; else they start from 0. */                                        \
    X(bool, windowed, "windowed", 1)                                                               \
    /* In format 3 alone: the set of primes leaves out those that the filters forbid. */           \
    X(bool, pruned, "pruned", 1)                                                                   \
    X(uint64_t, least_root, "least-root", INT64_MAX)                                               \
    X(uint64_t, most_root, "most-root", INT64_C(1) << 45)                                          \
    /* The list takes the roots from this one up. The scan takes an n with such a root r if also   \
     * q r and q r^2 are at least the next two, where q is its third largest prime. */             \
    X(uint64_t, first_root, "first-root", INT64_MAX)                                               \
    X(uint128_t, least_product, "least-product", BOUND_LIMIT)                                      \
    X(uint128_t, least_square_product, "least-square-product", BOUND_LIMIT)                        \
    /* The pairs take an n whose q is above this. */                                               \
    X(uint64_t, pair_floor, "pair-floor", INT32_MAX)                                               \
    /* A unit takes a range from x to x (1 + 1/resolution). */                                     \
    X(uint32_t, resolution, "resolution", 1 << 20)                                                 \
    /* Into so many parts go the stems, the seed, the slices, the ascending search, or a scan. */  \
    X(uint32_t, parts, "parts", 1 << 24)                                                           \
    /* The parts of a scan take so many multipliers in turn. */                                    \
    X(uint32_t, slice_multipliers, "slice-multipliers", SCAN_MULTIPLIERS)                          \
    /* A stem ends on the first prime past so many of the set, or needs only so many more. */      \
    X(uint32_t, shared_primes, "shared-primes", 64)                                                \
    X(uint32_t, stem_needs, "stem-needs", MOST_FACTORS)                                            \
    /* The flips have one tree of classes, and not one for each number of primes. */               \
    X(bool, any_number, "any-number", 1)                                                           \
    /* The trials take an n whose search for a sequence passes so many levels, in so many parts.   \
     */                                                                                            \
    X(uint32_t, levels, "levels", 48)                                                              \
    X(uint32_t, trial_parts, "trial-parts", 1 << 24)

/* The same for the fields of struct flips_tuning. */
#define FLIPS_CHOICES(X)                                                                           \
    X(uint64_t, flips.largest_prime, "largest-free-prime", INT64_MAX)                              \
    X(uint64_t, flips.table_limit, "table-limit", INT64_MAX)                                       \
    X(uint64_t, flips.unit_cycles, "unit-cycles", INT64_MAX)                                       \
    X(uint32_t, flips.cohort_cycles, "class-cycles", UINT32_MAX)                                   \
    X(uint32_t, flips.root_cycles, "root-cycles", UINT32_MAX)                                      \
    X(uint32_t, flips.match_cycles, "match-cycles", UINT32_MAX)                                    \
    X(uint32_t, flips.step_percent, "step-percent", UINT32_MAX)                                    \
    X(uint32_t, flips.pass_tails, "pass-tails", UINT32_MAX)                                        \
    X(uint32_t, flips.pair_sets, "pair-sets", UINT32_MAX)                                          \
    X(uint32_t, flips.flip_cycles, "flip-cycles", UINT32_MAX)                                      \
    X(uint32_t, flips.list_cycles, "list-cycles", UINT32_MAX)                                      \
    X(uint32_t, flips.doubling_root, "doubling-root", UINT32_MAX)

#define CHOICE_FIELD(type, field, name, most) type field;
struct choices {
    uint32_t kinds; /* a bit for each; none if the question has no answer */
    PLAN_CHOICES(CHOICE_FIELD)
    struct flips_tuning flips;
};

/* A piece of a table. Its kind gives the meaning of the closed range [low, high]. */
struct unit {
    enum unit_kind kind;
    uint32_t part, parts; /* the work is dealt into `parts` shares, and this is one, from 0 */
    float rate;           /* 1; but a sample finds each of the unit's n with this chance */
    uint64_t low, high;
};

/* The same as a plan keeps it, for there are a million at 10^27. */
struct packed_unit {
    uint64_t low, high;
    uint32_t part, parts : 28, kind : 4;
};

struct plan {
    struct search_params params; /* this and the rules are those of its scope */
    struct prime_rules rules;
    struct choices choices;
    struct preproduct multiple, seed; /* examined; both are 1 past 10^27 */
    struct prime_set primes;
    struct packed_unit *units;
    size_t count, capacity;
    struct forest *forest; /* from plan_cut */
    /* From plan_prepare. */
    const struct kernels *kernels;
    struct descent *descent;
    struct ascent *ascent;
    struct wheels *wheels;
    struct groundwork *groundwork;
};

/* A plan with no choices yet, and so with no units. Returns NULL when memory runs out. */
struct plan *plan_new(const struct scope *scope);
void plan_free(struct plan *plan);

static inline struct unit plan_unit(const struct plan *plan, size_t index)
{
    const struct packed_unit *unit = &plan->units[index];
    return (struct unit){unit->kind, unit->part, unit->parts, 1, unit->low, unit->high};
}

/* Sets the choices, with the seed and the set of primes that follow from them. */
void plan_adopt(struct plan *plan, const struct choices *choices);

/* Then cuts the units, and then builds the tables that they need. False: out of memory. */
bool plan_cut(struct plan *plan);
bool plan_prepare(struct plan *plan, const struct kernels *kernels);

/* Offers each n of the unit once, in no particular order. */
void plan_run(const struct plan *plan, struct unit unit, struct sink *sink);

/* Turns some units of one kind, given as one, into a sample of about that share of their work.
 * Returns how many of their n each of the sample's stands for. */
double plan_sample(const struct plan *plan, struct unit *unit, double share);

/* Whether a sample of that kind is instead one piece of all its units, which unit->low chooses. */
static inline bool kind_draws_pieces(enum unit_kind kind)
{
    return kind == UNIT_FLIPS;
}

/* Whether it is instead some of their roots or slices, in which unit->rate thins the stepping and
 * the closing but not the tree. */
static inline bool kind_thins_leaves(enum unit_kind kind)
{
    return kind == UNIT_ORDERS || kind == UNIT_TRIALS;
}

/* The cycles that the units of these kinds will take, by a model that is the same on every machine.
 * It probes each doubling of the roots so many times. */
double plan_cost(const struct plan *plan, uint32_t kinds, uint32_t probes);

/* For a plan that is cut: a hash of whatever decides which unit owns a number, beside the units
 * themselves and the set of primes; or 0 if nothing does. When memory runs out, it stops the work.
 */
uint64_t plan_fingerprint(const struct plan *plan);

/* Its cycles, if those are known without probes; else 0. */
double plan_known_cost(const struct plan *plan);

/* memory.c: about how many bytes a run of the plan takes at its peak. */
struct footprint {
    double shared, per_thread;
};
struct footprint plan_footprint(const struct plan *plan);

/* The name of a kind, or NULL if there is none with that number. */
const char *kind_name(uint32_t kind);

#endif
