/* A table: searched, resumed or merged, and then visited in order. */
#ifndef ALPSP_API_TABULATING_H
#define ALPSP_API_TABULATING_H

#include "api/query.h"
#include "run/estimate.h"

struct tabulation {
    const char *folder; /* a state folder, or NULL */
    bool merge;         /* only read the folder */
    bool numbered;      /* `index` must count the records below `from` too */
    /* Returns whether to go on. */
    bool (*visit)(void *context, uint64_t index, const struct record *record);
    void *context;
    /* The outcome. */
    uint64_t visited, stored_units;
    double stored_seconds;
};

/* With a folder and no bound, both take the job that the folder names. */
bool tabulate(struct alpsp *query, struct tabulation *tabulation);
bool estimate_tabulation(struct alpsp *query, const struct tabulation *tabulation,
                         struct estimate *estimate);

#endif
