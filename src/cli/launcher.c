/* Ranks count from 0; the indices of a job array are the user's own. Ranks within an array task
 * multiply the shards.
 *
 * Slurm's names are those of sbatch(1) and srun(1). The others are what Open MPI's mpirun, and
 * `srun --mpi=pmi2`, are seen to set. */
#include "cli/launcher.h"

#include "base/number.h"
#include "cli/diagnostics.h"
#include "run/system.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

static int64_t variable_or(const char *name, int64_t otherwise)
{
    return getenv(name) ? variable(name) : otherwise;
}

static struct shard checked_shard(int64_t rank, int64_t count, const char *source)
{
    if (rank < 0 || rank >= count || count > SHARD_LIMIT)
        die("--shard auto: %s gives part %" PRId64 " of %" PRId64 "; give --shard I/N instead",
            source, rank + 1, count);
    return (struct shard){(uint32_t)rank + 1, (uint32_t)count};
}

/* Slurm keeps the step numbers from here up for batch scripts and the like. Some versions print
 * them as negative numbers. */
#define FIRST_SPECIAL_STEP 0xfffffff0

static bool names_special_step(const char *name)
{
    const char *text = getenv(name);
    return text && (!is_digit(*text) || strtoull(text, NULL, 10) >= FIRST_SPECIAL_STEP);
}

/* Whether one of the strings in a file of that process, such as its cmdline, holds the text; or
 * with `whole`, is it. */
static bool process_has(int64_t process, const char *file, const char *text, bool whole)
{
    static char strings[1 << 18];
    char path[64];
    snprintf(path, sizeof path, "/proc/%" PRId64 "/%s", process, file);
    size_t size = read_small_file(path, strings, sizeof strings);
    for (size_t at = 0; at < size; at += strlen(strings + at) + 1)
        if (whole ? strcmp(strings + at, text) == 0 : strstr(strings + at, text) != NULL)
            return true;
    return false;
}

/* The process of the batch script, if this task is one; else 0. Slurm runs the script from a copy
 * named slurm_script. If that has made way for us by exec, our parent's title names the batch step.
 */
static int64_t script_process(void)
{
    const char *text = getenv("SLURM_TASK_PID");
    int64_t process = text ? strtoll(text, NULL, 10) : 0;
    return process_has(process, "cmdline", "/slurm_script", false) ||
                   (process == getpid() && process_has(getppid(), "cmdline", ".batch]", false))
               ? process
               : 0;
}

/* A batch script has SLURM_PROCID=0 and the job's SLURM_NTASKS, though it runs only once. It has no
 * step, or a special one, or, if sbatch was called inside a step, the SLURM_STEP_* of that one. */
static bool in_batch_script(void)
{
    if (!getenv("SLURM_JOB_ID"))
        return false;
    if (!(getenv("SLURM_STEP_ID") || getenv("SLURM_STEPID")) ||
        names_special_step("SLURM_STEP_ID") || names_special_step("SLURM_STEPID"))
        return true;
    return variable("SLURM_PROCID") == 0 &&
           (script_process() ||
            variable_or("SLURM_STEP_NUM_TASKS", 1) > variable_or("SLURM_NTASKS", INT32_MAX));
}

static struct shard slurm_rank(void)
{
    int64_t tasks = variable_or("SLURM_NTASKS", 1);
    if (!in_batch_script())
        return checked_shard(variable("SLURM_PROCID"), variable_or("SLURM_STEP_NUM_TASKS", tasks),
                             "SLURM_PROCID");
    if (tasks > 1 && !getenv("SLURM_ARRAY_TASK_ID"))
        die("--shard auto: this job has %" PRId64 " tasks; start the tool with srun", tasks);
    return (struct shard){1, 1};
}

/* Some launchers give a rank but no size. That is of use only where Slurm's own step has set it. */
static void refuse_bare_ranks(struct shard slurm)
{
    static const char *const names[] = {"PMIX_RANK", "PALS_RANKID", "ALPS_APP_PE", "MP_CHILD"};
    const char *space = getenv("PMIX_NAMESPACE");
    bool by_slurm = space ? strncmp(space, "slurm.pmix.", 11) == 0 : slurm.count > 1;
    for (size_t i = 0; i < LENGTH_OF(names); i++)
        if (getenv(names[i]) && !(by_slurm && variable(names[i]) + 1 == slurm.index))
            die("--shard auto: the launcher sets %s, but not the number of ranks; give "
                "--shard $((%s + 1))/N instead",
                names[i], names[i]);
}

/* sbatch passes on the variables of an MPI rank that calls it, and the new job is no such rank. */
static bool is_inherited(const char *rank, const char *size)
{
    char setting[64];
    const char *job = getenv("SLURM_JOB_ID"), *step = getenv("PMI_JOBID");
    snprintf(setting, sizeof setting, "%s=%s", rank, getenv(rank));
    if (!job || process_has(script_process(), "environ", setting, true))
        return job;
    /* PMI is spoken by MPICH's launcher, which sets this too; and by a step, which names its job.
     */
    if (strcmp(rank, "PMI_RANK") != 0 || getenv("MPI_LOCALRANKID"))
        return false;
    if (step && strtoll(step, NULL, 10) != strtoll(job, NULL, 10))
        return true;
    if (!getenv("SLURM_PROCID") || in_batch_script())
        return getenv("SLURM_ARRAY_TASK_ID");
    return variable(rank) != variable("SLURM_PROCID") ||
           variable(size) != variable_or("SLURM_STEP_NUM_TASKS", variable(size));
}

/* MPI comes first, as mpirun starts its own daemons through srun. The count is 0 for no launcher.
 */
static struct shard rank_shard(void)
{
    static const char *const names[][2] = {
        {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
        {"PMI_RANK", "PMI_SIZE"},
    };
    for (size_t i = 0; i < LENGTH_OF(names); i++) {
        const char *rank = names[i][0], *size = names[i][1];
        if (!getenv(rank))
            continue;
        if (is_inherited(rank, size))
            die("--shard auto: %s seems to be left from the step that submitted this job; unset it "
                "in the job's script, or give --shard I/N",
                rank);
        return checked_shard(variable(rank), variable(size), rank);
    }
    struct shard slurm = getenv("SLURM_PROCID") ? slurm_rank() : (struct shard){0, 0};
    refuse_bare_ranks(slurm);
    return slurm;
}

static struct shard array_shard(void)
{
    int64_t count = variable("SLURM_ARRAY_TASK_COUNT"), least = variable("SLURM_ARRAY_TASK_MIN");
    int64_t step = MAX_OF(variable_or("SLURM_ARRAY_TASK_STEP", 1), 1);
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
