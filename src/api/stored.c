#include "api/stored.h"

#include "arith/prime.h"
#include "base/decimal.h"
#include "run/state/folder.h"
#include "search/twins.h"

#include <unistd.h>

/* The stored job, and that with each given setting in place of its own. */
static bool load(struct alpsp *query, const char *name, const char *advice, struct job *stored,
                 struct job *job)
{
    const struct search_params *given = &query->job.params;
    struct search_params *params = &job->params;
    struct folder folder = {.name = name};
    struct job_file file;
    enum job_file_status status = JOB_FILE_DAMAGED;
    if (!folder_load_job(&folder, &file, stored, &status, &query->failure))
        return false;
    if (status != JOB_FILE_GOOD)
        return fail(&query->failure, "%.800s is missing or damaged; %s", folder.path, advice);
    *job = *stored;
    if (query->given[SETTING_FAMILY] || query->given[SETTING_DISCRIMINANT])
        params->family = given->family;
    if (query->family == CHOICE_LUCAS && !query->given[SETTING_DISCRIMINANT] &&
        stored->params.family.kind == FAMILY_LUCAS)
        params->family = stored->params.family;
    if (query->given[SETTING_BOUND])
        params->bound = given->bound;
    if (query->given[SETTING_FROM])
        job->from = query->job.from;
    if (query->given[SETTING_MULTIPLE])
        params->multiple = given->multiple;
    if (query->given[SETTING_FACTORS]) {
        params->least_factors = given->least_factors;
        params->most_factors = given->most_factors;
    }
    if (query->given[SETTING_LARGEST_PRIME]) {
        params->largest_low = given->largest_low;
        params->largest_high = given->largest_high;
    }
    if (query->given[SETTING_SHARD])
        job->shard = query->job.shard;
    return true;
}

bool resume_stored(struct alpsp *query, const char *folder, struct job *job)
{
    struct job stored;
    return load(query, folder, "to start a job there, give a bound, such as -B 1e12", &stored,
                job) &&
           job_adopt(job, &stored, folder, &query->failure);
}

/* No n below the bound has more primes. */
static uint32_t most_primes(uint128_t bound)
{
    uint32_t count = 0;
    for (uint64_t p = 3; bound > p; p += 2)
        if (is_prime_64(p))
            bound = (bound - 1) / p + 1, count++;
    return count;
}

static bool refuse_more(struct alpsp *query, const char *folder, const char *name, uint128_t low,
                        const char *between, uint128_t high)
{
    return fail(&query->failure,
                "%.800s holds a run with %s %s%s%s; the options ask for more than was stored",
                folder, name, DECIMAL(low), between, *between ? DECIMAL(high) : "");
}

bool select_stored(struct alpsp *query, const char *folder, struct job *job)
{
    struct job stored;
    if (access(folder, R_OK) != 0)
        return fail_system(&query->failure, "read", folder);
    if (!load(query, folder, "rerun any shard to write it again", &stored, job))
        return false;
    const struct search_params *have = &stored.params, *want = &job->params;
    if (!same_family(have->family, want->family)) {
        struct job other = stored;
        other.params.family = want->family;
        return job_adopt(&other, &stored, folder, &query->failure);
    }
    if (want->bound > have->bound)
        return refuse_more(query, folder, "bound", have->bound, "", 0);
    if (job->from < have->from)
        return refuse_more(query, folder, "from", have->from, "", 0);
    if (want->multiple % have->multiple)
        return refuse_more(query, folder, "multiple-of", have->multiple, "", 0);
    if (want->least_factors < have->least_factors ||
        MIN_OF(want->most_factors, most_primes(want->bound)) > have->most_factors)
        return refuse_more(query, folder, "factors", have->least_factors, ":", have->most_factors);
    if (MAX_OF(want->largest_low, 3) < have->largest_low ||
        MIN_OF(want->largest_high, largest_possible_prime(want->bound)) > have->largest_high)
        return refuse_more(query, folder, "largest-prime", have->largest_low, ":",
                           have->largest_high);
    return true;
}
