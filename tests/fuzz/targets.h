/* Properties that hold for any bytes. libFuzzer drives them in fuzz.c, and seeded mutations in the
 * unit tests. A broken property aborts. */
#ifndef ALPSP_TESTS_TARGETS_H
#define ALPSP_TESTS_TARGETS_H

#include <stddef.h>
#include <stdint.h>

/* Each returns how many items it accepted, so that a caller can see that it was exercised. */
size_t fuzz_number(const uint8_t *data, size_t size);
size_t fuzz_records(const uint8_t *data, size_t size);
size_t fuzz_state(const uint8_t *data, size_t size);

/* An open, nameless file with these bytes. */
int file_holding(const uint8_t *data, size_t size);

#endif
