/* CRC-64/XZ. */
#ifndef ALPSP_RUN_CHECKSUM_H
#define ALPSP_RUN_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

/* Continues the checksum `so_far`, which is 0 at the start. */
uint64_t checksum(uint64_t so_far, const void *bytes, size_t size);

#endif
