/* A table: searched, resumed or merged, and then read in order. */
#ifndef ALPSP_API_TABULATING_H
#define ALPSP_API_TABULATING_H

#include "api/query.h"
#include "run/estimate.h"

/* Where a table comes from, and what it is for. NULL stands for {0}. With a folder and no bound,
 * the job is the one that the folder names. */
struct tabulation {
    const char *folder; /* a state folder, or NULL */
    bool merge;         /* only read the folder */
    bool numbered;      /* table_index must count the records below `from` too */
};

struct table;

/* Does all the searching; or for the first so many numbers, that of the first stretch. Returns NULL
 * on a failure, which it leaves in the query. */
struct table *table_open(struct alpsp *query, const struct tabulation *tabulation);

/* After a pause, the next call searches another stretch. */
enum table_step { TABLE_RECORD, TABLE_PAUSE, TABLE_END, TABLE_FAILED };

enum table_step table_next(struct table *table, struct record *record);
void table_close(struct table *table);

/* The place of the last record in its sequence, from 1. */
uint64_t table_index(const struct table *table);

/* Sets counts[k] to the number of records with k primes. Without a folder or `first`, it neither
 * keeps nor sorts them. */
bool table_count(struct alpsp *query, const struct tabulation *tabulation,
                 uint64_t counts[MOST_PRIMES + 1]);

bool estimate_tabulation(struct alpsp *query, const struct tabulation *tabulation,
                         struct estimate *estimate);

#endif
