/* Small wrappers of the operating system. */
#ifndef ALPSP_RUN_SYSTEM_H
#define ALPSP_RUN_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

double wall_seconds(void);
double thread_cpu_seconds(void);
double process_cpu_seconds(void);

/* Reads the start of a file as a string, and returns its size: 0 if it cannot be read. */
size_t read_small_file(const char *path, char *text, size_t room);

/* Put a file's bytes, or a folder's names, on the disk. Both set errno on failure. */
bool sync_data(int fd);
bool sync_folder(const char *path);

/* Both move all `size` bytes, or return false and set errno. */
bool read_at(int fd, void *bytes, size_t size, uint64_t offset);
bool write_at(int fd, const void *bytes, size_t size, uint64_t offset);

#endif
