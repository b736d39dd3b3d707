/* Predicts what a table costs, from some seconds of samples. */
#ifndef ALPSP_RUN_ESTIMATE_H
#define ALPSP_RUN_ESTIMATE_H

#include "search/units/plan.h"

struct estimate {
    double cpu_seconds, records, output_bytes, state_bytes, units;
    double peak_bytes; /* with so many threads; the caller sets these two */
    uint32_t threads;
};

/* For all units of a plan that is cut; an n that is not `wanted` is stored, but not printed.
 * Returns false when memory runs out. */
bool estimate_table(struct plan *plan, const struct search_params *wanted,
                    const struct kernels *kernels, struct estimate *estimate);

void scale_estimate(struct estimate *estimate, double scale);

#endif
