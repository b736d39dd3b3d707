/* A state folder and its job file: the first job to start in a folder owns it. */
#ifndef ALPSP_RUN_FOLDER_H
#define ALPSP_RUN_FOLDER_H

#include "run/state/job_file.h"

#include <limits.h>

struct folder {
    const char *name;
    char path[PATH_MAX]; /* of the file named last */
};

/* Sets folder->path. */
bool folder_name_file(struct folder *folder, const char *name, struct failure *failure);

/* Makes the folder, if it is not there. */
bool folder_make(struct folder *folder, struct failure *failure);

/* A missing file reads as a damaged one. A later format, or a stranger's file, is a failure. */
bool folder_load_job(struct folder *folder, struct job_file *file, struct job *job,
                     enum job_file_status *status, struct failure *failure);

/* Writes the job file, unless a good one is there by now. Fails if that one is another job's. */
bool folder_claim(struct folder *folder, const struct job_file *file, struct failure *failure);

#endif
