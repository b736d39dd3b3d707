/* One attempt to make numbers: it draws windows of h, sieves them, and tests what is left. Its
 * result depends on the design and its own seed alone. */
#ifndef ALPSP_SEARCH_CONSTRUCTION_ATTEMPT_H
#define ALPSP_SEARCH_CONSTRUCTION_ATTEMPT_H

#include "search/construction/design.h"
#include "search/search.h"

struct findings {
    struct big_record *records; /* each is of the family, and fools the tests; they may repeat */
    size_t count, capacity;
    bool probable; /* some of their primes are too large for a proof */
    uint64_t work; /* about the nanoseconds that it took, by a count of its steps */
    struct search_stats stats;
};

/* Needs a design with a fitting. It ends early once it has done the most work. When memory runs
 * out, it stops the work, and may return NULL. */
struct findings *attempt(const struct design *design, uint64_t seed, uint64_t most_work);
void findings_free(struct findings *findings);

#endif
