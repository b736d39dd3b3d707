/* Where the records of a table come from: the search of a job, or the folder that holds it. Each
 * function leaves its failure in the query. */
#ifndef ALPSP_API_SUPPLY_H
#define ALPSP_API_SUPPLY_H

#include "api/query.h"
#include "run/state/state.h"

/* Set the first two and, for a state folder, state.folder.name; and the rest to 0. */
struct supply {
    struct alpsp *query;
    struct job job;
    uint64_t *counts; /* if not NULL, a search only counts, by the number of primes */
    struct plan *plan;
    struct state state;
    struct sorter sorter;
};

/* settling.c: makes the job the one that is to be searched or merged, which may be a stored one.
 * Sets `wanted` to the question that is then to be answered. */
bool supply_settle(struct supply *supply, bool merge, struct search_params *wanted);

/* Makes the job's plan, which a search needs. */
bool supply_plan(struct supply *supply);

/* These fill the sorter: with one shard; with all that the folder holds; or with all, once they
 * have been finished. */
bool supply_search(struct supply *supply, struct shard shard);
bool supply_gather(struct supply *supply);
bool supply_finish(struct supply *supply);

/* The first lets go of the plan, and the second of the records too. */
void supply_drop_plan(struct supply *supply);
void supply_empty(struct supply *supply);

#endif
