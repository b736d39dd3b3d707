/* Completes a list of preproducts on threads, and hands the answers back in order. */
#ifndef ALPSP_RUN_COMPLETING_H
#define ALPSP_RUN_COMPLETING_H

#include "search/completion/completion.h"

struct completing {
    struct completer *completer;
    uint128_t bound;
    uint32_t threads;
    /* On the caller's thread; returns whether to go on. P = 1 is answered in many pieces. */
    bool (*answer)(void *context, const struct completion *completion);
    /* NULL, or told that so much more is done: on any thread, but never beside another callback. */
    void (*advance)(void *context, double cost);
    void *context;
    struct search_stats stats;
};

/* The cost that `advance` will be told of, in all, for one P. */
double completing_cost(const struct completing *completing, uint128_t preproduct);

/* Returns false when memory runs out, or it was stopped. */
bool complete_all(struct completing *completing, const uint128_t *preproducts, size_t count);

#endif
