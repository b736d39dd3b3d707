#include "run/state/job_file.h"

#include "base/decimal.h"
#include "criterion/signs.h"
#include "run/checksum.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define CHECKSUM_LINE "checksum %016" PRIx64 "\n"
#define CHECKSUM_LINE_SIZE 26

/* Format 1 has no line for what it could not ask, and knew at most this many primes. */
#define FORMAT_1_BOUND ((uint128_t)1000000000000 * 1000000000000)
#define FORMAT_1_FACTORS 18

static const char *const family_names[] = {
    [FAMILY_LUCAS] = "lucas", [FAMILY_LUCAS_CARMICHAEL] = "lucas-carmichael"};

bool job_to_format_1(struct job *job)
{
    struct search_params *params = &job->params;
    job->format = 1;
    params->from = 0;
    params->most_factors =
        MAX_OF(MIN_OF(params->most_factors, FORMAT_1_FACTORS), params->least_factors);
    return params->family.kind == FAMILY_LUCAS && params->multiple == 1 &&
           params->bound <= FORMAT_1_BOUND;
}

__attribute__((format(printf, 2, 3))) static void add_line(struct job_file *file,
                                                           const char *format, ...)
{
    size_t size = strlen(file->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(file->text + size, sizeof file->text - size, format, arguments);
    va_end(arguments);
}

static void add_settings(struct job_file *file, const struct job *job, uint32_t format)
{
    const struct search_params *params = &job->params;
    if (format > 1)
        add_line(file, "family %s\n", family_names[params->family.kind]);
    add_line(file, "discriminant %" PRId64 "\nbound %s\nfrom %s\n", params->family.discriminant,
             DECIMAL(params->bound), DECIMAL(job->from));
    if (format > 1)
        add_line(file, "searched-from %s\nmultiple-of %s\n", DECIMAL(params->from),
                 DECIMAL(params->multiple));
    add_line(file,
             "factors %" PRIu32 ":%" PRIu32 "\nlargest-prime %" PRIu64 ":%" PRIu64
             "\nshards %" PRIu32 "\n",
             params->least_factors, params->most_factors, params->largest_low, params->largest_high,
             job->shard.count);
}

void job_file_compose(struct job_file *file, const struct job *job, const struct plan *plan)
{
    REQUIRE(job->method == METHOD_DESCENDING && job->params.crossover == 1);
    *file->text = '\0';
    add_line(file, "alpsp-state %" PRIu32 "\n", job->format);
    add_settings(file, job, job->format);
    add_line(file, "plan %zu:%016" PRIx64 "\n", plan->count, plan_checksum(plan));
    file->checksum = checksum(0, file->text, strlen(file->text));
    add_line(file, CHECKSUM_LINE, file->checksum);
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
    if (at && version > STATE_FORMAT)
        return JOB_FILE_OTHER_VERSION;
    if (!version || strcmp(file->text + size - CHECKSUM_LINE_SIZE, last_line) != 0)
        return JOB_FILE_DAMAGED;
    bool lucas = version == 1 || strstr(file->text, "\nfamily lucas\n");
    bool other = version > 1 && strstr(file->text, "\nfamily lucas-carmichael\n");
    bool negative = strstr(file->text, "\ndiscriminant -");
    at = strstr(file->text, "\ndiscriminant ");
    int64_t d =
        (int64_t)field(&at, negative ? "\ndiscriminant -" : "\ndiscriminant ", DISCRIMINANT_LIMIT);
    *job = (struct job){.method = METHOD_DESCENDING, .shard.index = 1, .format = (uint32_t)version};
    job->params =
        search_everything(other ? LUCAS_CARMICHAEL_FAMILY : LUCAS_FAMILY(negative ? -d : d),
                          field(&at, "\nbound ", BOUND_LIMIT));
    job->from = field(&at, "\nfrom ", BOUND_LIMIT);
    if (version > 1) {
        job->params.from = field(&at, "\nsearched-from ", job->from);
        job->params.multiple = field(&at, "\nmultiple-of ", BOUND_LIMIT);
    }
    job->params.least_factors = (uint32_t)field(&at, "\nfactors ", UINT16_MAX);
    job->params.most_factors = (uint32_t)field(&at, ":", UINT16_MAX);
    job->params.largest_low = (uint64_t)field(&at, "\nlargest-prime ", INT64_MAX);
    job->params.largest_high = (uint64_t)field(&at, ":", UINT64_MAX);
    job->shard.count = (uint32_t)field(&at, "\nshards ", SHARD_LIMIT);
    bool good = at && (other || (lucas && is_discriminant(job->params.family.discriminant))) &&
                job->params.bound && job->params.multiple &&
                job->params.most_factors >= job->params.least_factors && job->shard.count &&
                job->params.least_factors >= 2;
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

bool job_adopt(struct job *job, const struct job *stored, const char *folder,
               struct failure *failure)
{
    struct job_file files[2] = {{.checksum = 0}, {.checksum = 0}};
    job->format = stored->format;
    if (stored->format == 1)
        job_to_format_1(job);
    job->params.from = stored->params.from;
    add_settings(&files[0], stored, STATE_FORMAT);
    add_settings(&files[1], job, STATE_FORMAT);
    return job_file_match(&files[0], &files[1], folder, failure);
}
