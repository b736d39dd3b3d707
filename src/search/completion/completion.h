/* Completing preproducts: every n = P q r with primes r > q above the largest prime of P. */
#ifndef ALPSP_SEARCH_COMPLETION_H
#define ALPSP_SEARCH_COMPLETION_H

#include "search/kernels/kernels.h"
#include "search/search.h"

/* Without a bound P may be this large; r < (P + 1)^3 is then below PRIME_PROOF_LIMIT. */
#define UNBOUNDED_PREPRODUCT_LIMIT WALK_PREPRODUCT_LIMIT

enum completion_method { METHOD_HYBRID, METHOD_CD, METHOD_DDELTA };

struct last_primes {
    uint128_t r;
    uint64_t q;
};

struct completion {
    /* The question. P = 1 needs a bound, and is asked one range of r at a time. */
    struct preproduct preproduct; /* only its value */
    uint64_t twins_low, twins_high;
    /* If not NULL, is told now and then during a long answer which share of it is done. */
    void (*report)(struct completion *completion, double share);
    void *context;
    double reported; /* for `report` to keep */
    /* The answer, by ascending n. The caller frees `found`. */
    enum admissibility verdict;
    struct last_primes *found;
    size_t count, capacity;
};

struct completer;

/* Reads the family, bound and numbers of factors. Returns NULL when memory runs out. */
struct completer *completer_new(const struct search_params *params, enum completion_method method,
                                const struct kernels *kernels);
void completer_free(struct completer *completer);

/* Must see each P before completer_run does, and not while it runs. False: out of memory. */
bool completer_prepare(struct completer *completer, uint128_t preproduct);

/* Whether P is completed by trying each q, which is fast only for GROUP_NODES of them together. */
bool completer_shares_lanes(const struct completer *completer, uint128_t preproduct);

/* The time that a P takes, roughly, in nanoseconds. */
double completer_cost(const struct completer *completer, uint128_t preproduct);

/* Answers some questions, which share vector lanes where they can. False: out of memory. */
bool completer_run(const struct completer *completer, struct completion *completions, size_t count,
                   struct search_stats *stats);

#endif
