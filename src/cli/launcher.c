/* Ranks count from 0; the indices of a job array are the user's own. Ranks within an array task
 * multiply the shards.
 *
 * The names are those of sbatch(1), srun(1) and Open MPI's mpirun(1), and the PMI wire protocol. */
#include "cli/launcher.h"

#include "cli/diagnostics.h"
#include "cli/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static int64_t variable(const char *name)
{
    const char *text = getenv(name);
    mpz_t value;
    mpz_init(value);
    if (!text)
        die("--shard auto: %s is not set; give --shard I/N instead", name);
    if (parse_natural(value, (struct span){text, strlen(text)}) || mpz_cmp_ui(value, INT32_MAX) > 0)
        die("--shard auto: %s is '%s', which is not a count", name, EXCERPT(text, strlen(text)));
    int64_t result = mpz_get_si(value);
    mpz_clear(value);
    return result;
}

static struct shard checked_shard(int64_t rank, int64_t count, const char *source)
{
    if (rank < 0 || rank >= count || count > SHARD_LIMIT)
        die("--shard auto: %s gives part %" PRId64 " of %" PRId64 "; give --shard I/N instead",
            source, rank + 1, count);
    return (struct shard){(uint32_t)rank + 1, (uint32_t)count};
}

/* A batch script itself has SLURM_PROCID=0 and the job's SLURM_NTASKS, though it runs only once.
 * So Slurm's rank counts only within a step of srun, which alone sets SLURM_STEP_NUM_TASKS. MPI
 * comes first, as mpirun starts its own daemons through srun. */
static struct shard rank_shard(void)
{
    static const char *const names[][2] = {
        {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
        {"PMI_RANK", "PMI_SIZE"},
        {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
    };
    for (size_t i = 0; i < LENGTH_OF(names); i++)
        if (getenv(names[i][i == 2]))
            return checked_shard(variable(names[i][0]), variable(names[i][1]), names[i][0]);
    bool in_script = !getenv("SLURM_STEP_ID") && getenv("SLURM_JOB_ID");
    if (!getenv("SLURM_PROCID") || (in_script && getenv("SLURM_ARRAY_TASK_ID")))
        return (struct shard){0, 0};
    int64_t tasks = in_script && !getenv("SLURM_NTASKS") ? 1 : variable("SLURM_NTASKS");
    if (in_script && tasks > 1)
        die("--shard auto: this job has %" PRId64 " tasks; start the tool with srun", tasks);
    return checked_shard(variable("SLURM_PROCID"), tasks, "SLURM_PROCID");
}

static struct shard array_shard(void)
{
    int64_t count = variable("SLURM_ARRAY_TASK_COUNT"), least = variable("SLURM_ARRAY_TASK_MIN");
    int64_t step =
        getenv("SLURM_ARRAY_TASK_STEP") ? MAX_OF(variable("SLURM_ARRAY_TASK_STEP"), 1) : 1;
    int64_t offset = variable("SLURM_ARRAY_TASK_ID") - least;
    if (offset % step || (getenv("SLURM_ARRAY_TASK_MAX") &&
                          variable("SLURM_ARRAY_TASK_MAX") != least + (count - 1) * step))
        die("--shard auto: the job array has gaps; give --shard $SLURM_ARRAY_TASK_ID/N instead");
    return checked_shard(offset / step, count, "SLURM_ARRAY_TASK_ID");
}

struct shard shard_from_launcher(void)
{
    struct shard rank = rank_shard();
    if (!getenv("SLURM_ARRAY_TASK_ID")) {
        if (!rank.count)
            die("--shard auto needs Slurm or an MPI launcher, and found none; give --shard I/N");
        return rank;
    }
    struct shard task = array_shard();
    if (!rank.count)
        return task;
    return checked_shard((int64_t)(task.index - 1) * rank.count + rank.index - 1,
                         (int64_t)task.count * rank.count, "the array task with its rank");
}
