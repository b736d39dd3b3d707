#include "run/checksum.h"

#include <pthread.h>

#define REFLECTED_POLYNOMIAL UINT64_C(0xC96C5795D7870F42)

static uint64_t table[256];

static void fill_table(void)
{
    for (uint64_t byte = 0; byte < 256; byte++) {
        table[byte] = byte;
        for (uint32_t bit = 0; bit < 8; bit++)
            table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? REFLECTED_POLYNOMIAL : 0);
    }
}

uint64_t checksum(uint64_t so_far, const void *bytes, size_t size)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_table);
    uint64_t crc = ~so_far;
    for (size_t i = 0; i < size; i++)
        crc = table[(crc ^ ((const uint8_t *)bytes)[i]) & 255] ^ crc >> 8;
    return ~crc;
}
