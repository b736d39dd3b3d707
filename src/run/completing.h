/* Completes a list of preproducts on threads, and hands the answers back in order. */
#ifndef ALPSP_RUN_COMPLETING_H
#define ALPSP_RUN_COMPLETING_H

#include "search/completion/completion.h"

struct completing {
    struct completer *completer;
    uint128_t bound;
    uint32_t threads;
    /* P = 1 is answered in many pieces. */
    void (*answer)(void *context, const struct completion *completion);
    void (*advance)(void *context, double cost); /* NULL, or told that so much more is done */
    void *context;
    const bool *stopped; /* if not NULL: `answer` may set this to end the work */
    struct search_stats stats;
};

/* The cost that `advance` will be told of, in all, for one P. */
double completing_cost(const struct completing *completing, uint128_t preproduct);

/* Returns false when memory runs out, or it was stopped. */
bool complete_all(struct completing *completing, const uint128_t *preproducts, size_t count);

#endif
