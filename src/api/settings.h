/* Reads and checks the settings of a query. */
#ifndef ALPSP_API_SETTINGS_H
#define ALPSP_API_SETTINGS_H

#include "api/query.h"

/* SETTINGS if there is none of that name; the failure then lists the names. */
enum setting setting_named(const char *name, struct failure *failure);

/* NULL restores the default. On failure the query keeps its old value. */
bool query_set(struct alpsp *query, enum setting setting, const char *text);

/* Adds the items of a list that commas part. */
bool read_bases(struct value list, struct test_set *set);

/* Fails if the query has bases or parameters that none of those tests would use. */
bool tests_take_settings(struct alpsp *query, uint32_t tests);

/* Makes the query's tests a filter of its question. */
bool settle_tests(struct alpsp *query);

/* The same for a table, whose family it settles too: with tests, the default is any. */
bool settle_question(struct alpsp *query);

#endif
