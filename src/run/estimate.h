/* Predicts what a table costs, from some seconds of samples. */
#ifndef ALPSP_RUN_ESTIMATE_H
#define ALPSP_RUN_ESTIMATE_H

#include "search/units/plan.h"

struct estimate {
    double cpu_seconds, records, output_bytes, state_bytes, units;
};

/* For all units of a plan that is cut; the n below `from` are stored, but not printed. Returns
 * false when memory runs out. */
bool estimate_table(struct plan *plan, uint128_t from, const struct kernels *kernels,
                    struct estimate *estimate);

void scale_estimate(struct estimate *estimate, double scale);

#endif
