/* Reads and checks the values of settings. A message starts with the name, as in "bound: ...". */
#ifndef ALPSP_API_SETTINGS_H
#define ALPSP_API_SETTINGS_H

#include "api/query.h"

/* SETTINGS if there is none of that name; the failure then lists the names. */
enum setting setting_named(const char *name, struct failure *failure);

/* NULL restores the default. On failure the query keeps its old value. */
bool query_set(struct alpsp *query, enum setting setting, const char *text);

/* Each adds the items of a list that commas part: a bit for each test, or the bases. */
bool read_tests(const char *text, uint32_t *tests, struct failure *failure);
bool read_bases(const char *text, struct test_set *set, struct failure *failure);

/* For the options that only the tools have. `range` words the limits. A choice is given by its
 * place in "first|second". */
bool read_number(const char *name, const char *text, uint128_t least, uint128_t most,
                 const char *range, uint128_t *number, struct failure *failure);
bool read_choice(const char *name, const char *text, const char *choices, uint32_t *place,
                 struct failure *failure);

#endif
