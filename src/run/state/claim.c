#include "run/state/state.h"

/* Every frame names its job, so a lost job file can be written again if none disagrees. A window
 * may have been stored by itself, or with all below it for a b-file. The first try is the job as it
 * stands, which is the one that a new folder gets. */
static struct plan *write_job_file(struct state *state, const struct job *asked,
                                   struct failure *failure)
{
    struct job_file file;
    for (uint32_t way = 0; way <= (asked->params.from.capped > 0); way++) {
        struct job job = *asked;
        job.from_start ^= way;
        struct plan *plan = job_plan(&job);
        if (!plan) {
            fail_memory(failure);
            return NULL;
        }
        job_file_compose(&file, &job, plan);
        state->job = file.checksum;
        state->units = plan->count;
        state->foreign = false;
        bool fits = state_inspect(state, job.shard.count, failure);
        state_close(state);
        if (fits && folder_claim(&state->folder, &file, failure))
            return plan;
        plan_free(plan);
        if (!state->foreign)
            break;
    }
    return NULL;
}

struct plan *state_claim(struct state *state, struct job *job, struct failure *failure)
{
    struct folder *folder = &state->folder;
    struct plan *plan = NULL;
    if (!folder->has_job &&
        !(folder_make(folder, failure) && (plan = write_job_file(state, job, failure))))
        return NULL;
    /* Another job may have been quicker to write its file. */
    if (state->job != folder->file.checksum) {
        plan_free(plan);
        plan = NULL;
    }
    if (!job_matches(job, &folder->job, folder->name, failure)) {
        plan_free(plan);
        return NULL;
    }
    uint32_t index = job->shard.index;
    *job = folder->job;
    job->shard.index = index;
    if (!plan && !(plan = job_plan(job))) {
        fail_memory(failure);
        return NULL;
    }
    state->job = folder->file.checksum;
    state->units = plan->count;
    if (job_file_has_plan(&folder->file, plan, job->format))
        return plan;
    plan_free(plan);
    fail(failure,
         "%.800s holds a run with a plan that this alpsp cannot make again; --merge prints it if "
         "it is finished, and else resume it with the release that began it",
         folder->name);
    return NULL;
}
