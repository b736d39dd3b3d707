/* The file `job` of a state folder: its format version, and the question that it answers. */
#ifndef ALPSP_RUN_JOB_FILE_H
#define ALPSP_RUN_JOB_FILE_H

#include "base/failure.h"
#include "run/plan.h"

#define JOB_FILE_LIMIT 512

struct job_file {
    char text[JOB_FILE_LIMIT + 1]; /* a string */
    uint64_t checksum;             /* names the job in every frame */
};

enum job_file_status { JOB_FILE_GOOD, JOB_FILE_DAMAGED, JOB_FILE_OTHER_VERSION };

void job_file_compose(struct job_file *file, const struct job *job, const struct plan *plan);

/* Checks file->text and reads the job from it, as shard 1. */
enum job_file_status job_file_parse(struct job_file *file, struct job *job);

/* Whether two good files are the same. If not, names the first setting in which they differ. */
bool job_file_match(const struct job_file *stored, const struct job_file *wanted,
                    const char *folder, struct failure *failure);

/* Fails likewise unless the job asks the stored question. It then takes the stored way of
 * answering: the format, and where the search starts. */
bool job_adopt(struct job *job, const struct job *stored, const char *folder,
               struct failure *failure);

/* Makes it the job that format 1 would have stored. Returns false if that could not ask it. */
bool job_to_format_1(struct job *job);

#endif
