/* Sieves a range of preproducts on threads, and hands them back in order. */
#ifndef ALPSP_RUN_SIEVING_H
#define ALPSP_RUN_SIEVING_H

#include "search/preproducts.h"

struct sieving {
    struct preproduct_params params;
    uint64_t low, high; /* the range [low, high) */
    uint32_t threads;
    /* `reached` is where the segment ends. */
    void (*segment)(void *context, const uint64_t *found, size_t count, uint64_t reached);
    void *context;
};

/* Returns false when memory runs out. */
bool sieve_all(struct sieving *sieving);

#endif
