#include "run/state/job_file.h"

#include "arith/decimal.h"
#include "criterion/signs.h"
#include "run/checksum.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define CHECKSUM_LINE "checksum %016" PRIx64 "\n"
#define CHECKSUM_LINE_SIZE 26

void job_file_compose(struct job_file *file, const struct job *job, const struct plan *plan)
{
    const struct search_params *params = &job->params;
    assert(job->method == METHOD_DESCENDING && params->crossover == 1);
    size_t size = (size_t)snprintf(
        file->text, sizeof file->text,
        "alpsp-state %d\ndiscriminant %" PRId64 "\nbound %s\nfrom %s\nfactors %" PRIu32 ":%" PRIu32
        "\nlargest-prime %" PRIu64 ":%" PRIu64 "\nshards %" PRIu32 "\nplan %zu:%016" PRIx64 "\n",
        STATE_VERSION, params->family.discriminant, DECIMAL(params->bound), DECIMAL(job->from),
        params->least_factors, params->most_factors, params->largest_low, params->largest_high,
        job->shard.count, plan->count, plan_checksum(plan));
    file->checksum = checksum(0, file->text, size);
    snprintf(file->text + size, sizeof file->text - size, CHECKSUM_LINE, file->checksum);
}

/* Reads `label`, then digits. Any fault, or a value past `limit`, sets *text to NULL. */
static uint128_t field(const char **text, const char *label, uint128_t limit)
{
    uint128_t value = 0;
    if (!*text || strncmp(*text, label, strlen(label)) != 0) {
        *text = NULL;
        return 0;
    }
    const char *start = *text + strlen(label), *at = start;
    for (; *at >= '0' && *at <= '9' && value <= limit; at++)
        value = 10 * value + (uint8_t)(*at - '0');
    *text = at > start && value <= limit ? at : NULL;
    return value;
}

enum job_file_status job_file_parse(struct job_file *file, struct job *job)
{
    const char *at = file->text;
    size_t size = strlen(at);
    char last_line[CHECKSUM_LINE_SIZE + 1];
    if (size < CHECKSUM_LINE_SIZE)
        return JOB_FILE_DAMAGED;
    file->checksum = checksum(0, at, size - CHECKSUM_LINE_SIZE);
    snprintf(last_line, sizeof last_line, CHECKSUM_LINE, file->checksum);
    uint128_t version = field(&at, "alpsp-state ", UINT32_MAX);
    if (at && version != STATE_VERSION)
        return JOB_FILE_OTHER_VERSION;
    if (strcmp(file->text + size - CHECKSUM_LINE_SIZE, last_line) != 0)
        return JOB_FILE_DAMAGED;
    bool negative = strstr(file->text, "\ndiscriminant -");
    int64_t d =
        (int64_t)field(&at, negative ? "\ndiscriminant -" : "\ndiscriminant ", DISCRIMINANT_LIMIT);
    *job = (struct job){.method = METHOD_DESCENDING, .shard.index = 1};
    job->params =
        search_everything(LUCAS_FAMILY(negative ? -d : d), field(&at, "\nbound ", BOUND_LIMIT));
    job->from = field(&at, "\nfrom ", BOUND_LIMIT);
    job->params.least_factors = (uint32_t)field(&at, "\nfactors ", UINT16_MAX);
    job->params.most_factors = (uint32_t)field(&at, ":", UINT16_MAX);
    job->params.largest_low = (uint64_t)field(&at, "\nlargest-prime ", INT64_MAX);
    job->params.largest_high = (uint64_t)field(&at, ":", UINT64_MAX);
    job->shard.count = (uint32_t)field(&at, "\nshards ", SHARD_LIMIT);
    bool good = at && is_discriminant(job->params.family.discriminant) && job->params.bound &&
                job->shard.count && job->params.least_factors >= 2;
    return good ? JOB_FILE_GOOD : JOB_FILE_DAMAGED;
}

bool job_file_match(const struct job_file *stored, const struct job_file *wanted,
                    const char *folder, struct failure *failure)
{
    for (const char *old = stored->text, *new = wanted->text; *old &&*new;) {
        int old_size = (int)strcspn(old, "\n"), new_size = (int)strcspn(new, "\n");
        if (old_size != new_size || memcmp(old, new, (size_t)old_size) != 0)
            return fail(failure, "%.500s holds a run with %.*s, not %.*s; %s", folder, old_size,
                        old, new_size, new,
                        strncmp(old, "shards", 6) == 0
                            ? "give the same number in --shard, or use --merge"
                            : "repeat its options, or choose another folder");
        old += old_size + 1;
        new += new_size + 1;
    }
    return true;
}
