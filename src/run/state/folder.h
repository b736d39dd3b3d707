/* A state folder and its job file: the first job to start in a folder owns it. */
#ifndef ALPSP_RUN_FOLDER_H
#define ALPSP_RUN_FOLDER_H

#include "run/state/job_file.h"

#include <limits.h>

struct folder {
    const char *name;
    char path[PATH_MAX]; /* of the file named last */
    bool has_job;        /* false if the job file is missing or damaged */
    struct job_file file;
    struct job job;
};

/* Sets folder->path. */
bool folder_name_file(struct folder *folder, const char *name, struct failure *failure);

/* Makes the folder, if it is not there. */
bool folder_make(struct folder *folder, struct failure *failure);

/* Reads the job file. A later format, or a stranger's file, is a failure. */
bool folder_load(struct folder *folder, struct failure *failure);

/* Writes this job file, unless a good one is there by now; and loads the one that is then there. */
bool folder_claim(struct folder *folder, const struct job_file *file, struct failure *failure);

#endif
