/* The quotas that Linux's control groups put on a process, as in a container. */
#ifndef ALPSP_RUN_QUOTA_H
#define ALPSP_RUN_QUOTA_H

#include <stdint.h>

/* In processors, rounded up; UINT32_MAX for none. `root` stands before /proc and /sys: it is "",
 * but in tests. */
uint32_t cpu_quota(const char *root);

/* The same in bytes; UINT64_MAX for none. */
uint64_t memory_quota(const char *root);

#endif
