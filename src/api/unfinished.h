/* What a merge says of a folder that lacks some units. */
#ifndef ALPSP_API_UNFINISHED_H
#define ALPSP_API_UNFINISHED_H

#include "api/query.h"
#include "run/state/state.h"

/* Tells which shards to rerun or wait for, and fails with how much is done. Returns false. */
bool refuse_unfinished(struct alpsp *query, const struct state *state,
                       const enum shard_status *statuses);

#endif
