/* Predicts what a table costs, from a few seconds of samples. */
#ifndef ALPSP_RUN_ESTIMATE_H
#define ALPSP_RUN_ESTIMATE_H

#include "run/plan.h"
#include "search/kernels/kernels.h"

struct estimate {
    double cpu_seconds, records, output_bytes, state_bytes;
};

/* For the job's shard, by the descending search. Returns false when memory runs out. */
bool estimate_table(const struct job *job, const struct plan *plan, const struct kernels *kernels,
                    struct estimate *estimate);

#endif
