/* Questions that are drawn around a known record, and the lists that plans give for them. */
#ifndef ALPSP_TESTS_QUESTIONS_H
#define ALPSP_TESTS_QUESTIONS_H

#include "search/units/choice.h"
#include "unit.h"

struct records {
    struct record *items;
    size_t count, capacity;
};

/* Fits struct sink. */
bool keep_record(void *records, const struct record *record);

/* With no choices yet. The question must not be empty. */
struct plan *plan_for(const struct search_params *question);

/* Both give the records in ascending order, and free the plan. The second takes one that is
 * prepared. */
struct records run_plan(struct plan *plan);
struct records run_units(struct plan *plan);

/* A question that the record answers, with edges on it or next to it. */
struct search_params question_around(struct search_params params, const struct record *record);

/* What was found is what the question selects from the table, which is not nothing. Frees it. */
void check_found(const struct search_params *params, const struct records *table,
                 struct records found);

#endif
