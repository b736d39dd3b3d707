/* Small wrappers of the operating system. */
#ifndef ALPSP_RUN_SYSTEM_H
#define ALPSP_RUN_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

double wall_seconds(void);
double thread_cpu_seconds(void);
double process_cpu_seconds(void);

/* The processors that this process may use. */
uint32_t available_cpus(void);

/* Both move all `size` bytes, or return false and set errno. */
bool read_at(int fd, void *bytes, size_t size, uint64_t offset);
bool write_at(int fd, const void *bytes, size_t size, uint64_t offset);

#endif
