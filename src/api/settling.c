/* Which job answers a query: its own, or the one that a state folder names. */
#include "api/ceilings.h"
#include "api/supply.h"

#include <unistd.h>

/* Makes the job the stored one, with each given setting in place of its own. */
static bool take_stored_job(struct supply *supply, bool merge)
{
    struct alpsp *query = supply->query;
    const struct folder *folder = &supply->state.folder;
    struct search_params *params = &supply->job.params, given = query->job.params;
    char text[FILTER_TEXT_SIZE];
    if (!folder->has_job)
        return fail(&query->failure, "%.800s is missing or damaged; %s", folder->path,
                    merge ? "rerun any shard to write it again"
                          : "to start a job there, give a bound, such as -B 1e12");
    supply->job = folder->job;
    bool any_lucas = query->family == CHOICE_LUCAS && params->family.kind == FAMILY_LUCAS;
    if (query->given[SETTING_DISCRIMINANT] || (query->given[SETTING_FAMILY] && !any_lucas))
        params->family = given.family;
    given.family = params->family;
    for (size_t i = 0; i < FILTER_COUNT; i++) {
        filters[i].write(&given, text);
        if (query->given[i] &&
            !filters[i].read(params, value_of(filters[i].name, text, &query->failure)))
            return false;
    }
    params->largest_is_cut = given.largest_is_cut;
    if (query->given[SETTING_SHARD])
        supply->job.shard = query->job.shard;
    return true;
}

bool supply_settle(struct supply *supply, bool merge, struct search_params *wanted)
{
    struct failure *failure = &supply->query->failure;
    struct folder *folder = &supply->state.folder;
    struct search_params *params = &supply->job.params;
    REQUIRE(folder->name || !merge);
    if (merge && access(folder->name, R_OK) != 0)
        return fail_system(failure, "read", folder->name);
    if (folder->name && !folder_load(folder, failure))
        return false;
    if (folder->has_job && lacks_primes_of_multiple(&folder->job.params))
        return fail(
            failure,
            "%.800s holds a run that could not factor its multiple, and so searched nothing; "
            "choose another folder, and type the multiple as a product",
            folder->name);
    bool names_job = params->bound.capped || (is_finite(params) && !folder->has_job);
    if (folder->name && (merge || !names_job) && !take_stored_job(supply, merge))
        return false;
    if (!params->bound.capped)
        params->bound = highest_bound(params);
    *wanted = *params;
    if (!merge)
        return within_limits(wanted, failure);
    if (!has_exact_ranges(wanted, failure))
        return false;
    supply->job = folder->job;
    return job_covers(&folder->job, wanted, folder->name, failure);
}
