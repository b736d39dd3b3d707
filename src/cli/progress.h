/* Percent done and time left, on standard error. */
#ifndef ALPSP_CLI_PROGRESS_H
#define ALPSP_CLI_PROGRESS_H

#include <stdbool.h>

/* Unless `asked` for, progress appears only once a run has lasted a second. */
void progress_enable(bool asked);

/* `done` and `total` are in any unit of cost. A new `total` starts a new estimate. */
void progress_update(double done, double total);

/* Starts a new estimate, for a stage of the work whose figures then follow these words. */
void progress_stage(const char *label);

/* A time such as "45s", "3m05s", "2h10m", "14d23h" or "25 years". Lasts until the end of the
 * enclosing block. */
#define DURATION_SIZE 32
#define DURATION(seconds) duration_text((char[DURATION_SIZE]){0}, seconds)
const char *duration_text(char *buffer, double seconds);

#endif
