/* What all units of one search by orders share. It is read-only once made, but for its cache of
 * parts. */
#ifndef ALPSP_SEARCH_ORDERS_GROUNDWORK_H
#define ALPSP_SEARCH_ORDERS_GROUNDWORK_H

#include "search/orders/groups.h"
#include "search/orders/patterns.h"
#include "search/orders/terms.h"
#include "search/search.h"

/* Every n is `residue` modulo `modulus`. */
struct congruence {
    uint64_t residue, modulus;
};

/* What the multiple and the classes of a question ask of n. */
struct congruences {
    struct congruence list[2 * FACTORS_MAX + 1];
    uint32_t count;
    bool impossible;
};

/* No order of a small prime has so many twos. */
#define SMALL_TWOS 9

/* A prime that may be a child, under the signature of its orders. */
struct signed_place {
    uint64_t signature;
    uint32_t place;
};

/* Parts with a lower index are kept, once they are factored; see parts.h. */
#define PART_LIMIT 1024

struct part_entry {
    struct part *_Atomic part;
    _Atomic uint64_t failed_steps; /* the most that did not suffice */
};

enum closing_way { CLOSE_CHEAPEST, CLOSE_WHOLE, CLOSE_BY_CLASSES, CLOSE_BY_ALGEBRA };

/* How a test forces the ways. None of them changes an answer. */
struct orders_tuning {
    double step_scale; /* multiplies the cost of stepping */
    enum closing_way closing;
    uint32_t most_levels; /* after so many, a root with a base takes all later ones at once */
};

struct groundwork {
    const struct search_params *params;
    const struct kernels *kernels;
    struct description description;
    struct patterns patterns;
    struct congruences congruences;
    struct orders_tuning tuning;
    /* Every prime to the square root of the largest root, and to `branched`. The groups of those up
     * to that are factored. */
    struct prime_list table;
    uint64_t branched;
    uint64_t *orders;              /* by place: the lcm of those of the bases */
    struct signed_place *children; /* by signature, and then by place */
    size_t child_count;
    uint64_t allowed; /* the small primes that n may have */
    /* By symbol and by power of 2: the small primes whose order or rank has just that. For a test
     * that is not strong, all count as having none. */
    uint64_t small[64][SMALL_TWOS + 1];
    uint16_t ranks[LEVELS][SMALL_PRIMES_USED]; /* of the small primes, or 0 if they have none */
    struct part_entry (*parts)[PART_LIMIT];    /* by level */
};

/* For roots up to `most_root`, of which those up to `branched` may branch. The question must
 * outlast it. Returns NULL when memory runs out. */
struct groundwork *groundwork_new(const struct search_params *params, const struct kernels *kernels,
                                  uint64_t most_root, uint64_t branched);
void groundwork_free(struct groundwork *groundwork);

void list_congruences(struct congruences *congruences, const struct search_params *params,
                      const struct description *description);

/* Keeps the x for which `product` x meets them, and returns whether any is left. */
static inline bool meet_congruences(const struct congruences *congruences, uint128_t product,
                                    struct terms *terms)
{
    for (uint32_t i = 0; i < congruences->count; i++)
        if (!terms_thin(terms, product, congruences->list[i].residue, congruences->list[i].modulus))
            return false;
    return !congruences->impossible;
}

/* The cofactors of the question's multiple, for the n in that closed range. Returns whether there
 * are any. */
bool multiples_within(const struct search_params *params, const struct description *description,
                      const struct congruences *congruences, uint128_t low, uint128_t high,
                      struct terms *terms);

/* Whether the filters on the primes let n have it. */
static inline bool filters_allow(const struct search_params *params, uint64_t p)
{
    return p >= params->least_low &&
           (params->prime_classes.modulus == 1 || classes_have(&params->prime_classes, p));
}

/* The power of 2 that a test asks all primes to share. */
static inline uint32_t twos_of(uint64_t order, bool strong)
{
    return strong ? (uint32_t)__builtin_ctzll(order) : 0;
}

/* A hash of those, one base after another, from 0. Two that collide only prune less. */
static inline uint64_t next_signature(uint64_t signature, uint32_t twos)
{
    return (signature + twos + 1) * 0x9e3779b97f4a7c15;
}

static inline uint64_t lcm_64(uint64_t a, uint64_t b)
{
    return a / gcd_64(a, b) * b;
}

#endif
