/* The job that a state folder names, and the settings that are given beside it. */
#ifndef ALPSP_API_STORED_H
#define ALPSP_API_STORED_H

#include "api/query.h"

/* The stored job, with the query's shard if it has one. A setting that differs is refused. */
bool resume_stored(struct alpsp *query, const char *folder, struct job *job);

/* The stored job, narrowed by the settings. One that asks for more than was stored is refused. */
bool select_stored(struct alpsp *query, const char *folder, struct job *job);

#endif
