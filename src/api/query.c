#include "api/query.h"

#include "run/workers.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void query_init(struct alpsp *query)
{
    *query = (struct alpsp){
        .job = {.params = search_everything(LUCAS_FAMILY(5), 0),
                .shard = {1, 1},
                .format = STATE_FORMAT},
        .discriminant = 5,
        .first = UINT64_MAX,
        .commission.records = DEFAULT_RECORDS,
        .kernels = kernels_best(),
    };
}

void query_free(struct alpsp *query)
{
    free(query->tests.bases);
    free(query->records);
}

uint32_t query_threads(struct alpsp *query)
{
    return query->threads_used = query->threads = query->threads ?: default_threads();
}

uint32_t query_threads_for(struct alpsp *query, struct footprint footprint)
{
    uint32_t wanted = query_threads(query);
    if (query->given[SETTING_THREADS] || wanted == 1)
        return wanted;
    uint32_t most = threads_that_fit(footprint.shared, footprint.per_thread);
    return query->threads_used = MIN_OF(wanted, most);
}

bool settle_family(struct alpsp *query)
{
    struct family *family = &query->job.params.family, lucas = LUCAS_FAMILY(query->discriminant);
    if (query->family == CHOICE_ANY)
        return fail(&query->failure,
                    "family=any serves only for a table of the numbers that fool a test");
    *family = query->family == CHOICE_LUCAS        ? lucas
              : query->family == CHOICE_CARMICHAEL ? CARMICHAEL_FAMILY
                                                   : LUCAS_CARMICHAEL_FAMILY;
    return !query->given[SETTING_DISCRIMINANT] || same_family(*family, lucas) ||
           fail(&query->failure,
                "family=%s contradicts -d %" PRId64 "; only the family lucas takes a discriminant",
                query->family == CHOICE_CARMICHAEL ? "carmichael" : "lucas-carmichael",
                query->discriminant);
}

void query_tell(struct alpsp *query, bool vital, const char *format, ...)
{
    struct failure told = {.kind = FAILED_VALUE};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(told.message, sizeof told.message, format, arguments);
    va_end(arguments);
    if (query->notice)
        query->notice(vital, told.message);
    else
        query->failure = told;
}
