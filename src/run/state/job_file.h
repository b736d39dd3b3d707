/* The file `job` of a state folder: its format, its question, and the scope and choices of its
 * plan. */
#ifndef ALPSP_RUN_JOB_FILE_H
#define ALPSP_RUN_JOB_FILE_H

#include "run/filters.h"
#include "run/job.h"

#define JOB_FILE_LIMIT (12288 + 4 * FILTER_TEXT_SIZE)

struct job_file {
    char text[JOB_FILE_LIMIT + 1]; /* a string */
    uint64_t checksum;             /* names the job in every frame */
};

enum job_file_status { JOB_FILE_GOOD, JOB_FILE_DAMAGED, JOB_FILE_LATER };

void job_file_compose(struct job_file *file, const struct job *job, const struct plan *plan);

/* Checks file->text and reads the job from it, as shard 1. */
enum job_file_status job_file_parse(struct job_file *file, struct job *job);

/* Whether the file names this plan. */
bool job_file_has_plan(const struct job_file *file, const struct plan *plan, uint32_t format);

/* Whether the job asks what the stored one does, in as many shards. If not, names the first setting
 * in which they differ. */
bool job_matches(const struct job *job, const struct job *stored, const char *folder,
                 struct failure *failure);

/* Whether every n of the question is among those of the stored job. If not, says why. */
bool job_covers(const struct job *stored, const struct search_params *wanted, const char *folder,
                struct failure *failure);

#endif
