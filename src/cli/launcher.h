/* --shard auto: which part of a parallel job this process is. */
#ifndef ALPSP_CLI_LAUNCHER_H
#define ALPSP_CLI_LAUNCHER_H

#include "api/query.h"

/* From the environment that Slurm or an MPI launcher set. Dies if there is none, or it is unfit. */
struct shard shard_from_launcher(void);

#endif
