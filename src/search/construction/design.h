/* How the shapes fit a size, and whether that size is sure to do. It is read-only once made, and
 * the same on every machine. */
#ifndef ALPSP_SEARCH_CONSTRUCTION_DESIGN_H
#define ALPSP_SEARCH_CONSTRUCTION_DESIGN_H

#include "search/construction/shapes.h"

#define LEAST_BITS 64
#define MOST_BITS 8192

/* One shape yields only a few numbers of a small size, so a smaller size needs more shapes. A
 * design for b bits has SHAPE_BITS/b of them: 1024 for 64 bits, and 8 for 8192. */
#define SHAPE_BITS (1 << 16)
#define MOST_SHAPES (SHAPE_BITS / LEAST_BITS)

struct fitting {
    struct shape shape;
    mpz_t low, high; /* each h in this closed range gives an n of the size */
    /* The first so many ruling primes join the modulus of h. Each of the others is left to chance,
     * and passes about one h in four. */
    size_t ruled;
    /* The first so many conditions have no other odd prime. Each holds for all h of a drawn class,
     * or for none. */
    size_t settled;
    uint32_t window; /* so many h of a class are sieved at once */
};

struct design {
    const struct demands *demands;
    uint32_t bits;
    struct shape shapes[MOST_SHAPES];
    struct fitting fittings[MOST_SHAPES]; /* of those that have a chance at this size */
    size_t shape_count, fitting_count;
    uint32_t *sieving_primes;
    size_t sieving_count, sieving_capacity;
};

/* The demands must outlast it. Returns NULL when memory runs out, or the work must stop. */
struct design *design_new(const struct demands *demands, uint32_t bits);
void design_free(struct design *design);

/* Whether that size surely has so many numbers, and they come at the usual speed. */
bool is_roomy(const struct design *design, uint32_t bits, uint64_t records);

/* A round size above the design's that is roomy; or 0 if there is none. */
uint32_t roomy_size(const struct design *design, uint64_t records);

#endif
