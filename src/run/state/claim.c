#include "run/state/old_formats.h"
#include "run/state/state.h"

/* The question as that format would store it. Returns false if it could not. */
static bool ask_in_format(struct job *job, uint32_t format)
{
    job->format = format;
    job->from_start |= format == 1;
    return format > 3 || ask_in_old_format(&job->params, format);
}

/* Every frame names its job, so a lost job file can be written again if none disagrees. The same
 * question may have been stored in each format, and as a window or as a whole table. The first try
 * is the job as it stands, which is the one that a new folder gets. */
static struct plan *write_job_file(struct state *state, const struct job *asked,
                                   struct failure *failure)
{
    struct job_file file;
    for (uint32_t way = 0; way < 2 * STATE_FORMAT; way++) {
        struct job job = *asked;
        job.from_start ^= way & 1;
        if (!ask_in_format(&job, STATE_FORMAT - way / 2) || (way & 1 && !job.params.from.capped))
            continue;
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
    fail(failure, "%.800s holds a run with a plan that this alpsp cannot make again", folder->name);
    return NULL;
}
