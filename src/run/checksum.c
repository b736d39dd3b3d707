#include "run/checksum.h"

/* The remainder of a byte is the sum of those of its bits. The last is the reflected polynomial. */
#define BIT(byte, place, remainder) ((byte) >> (place)&1 ? UINT64_C(remainder) : 0)
#define ONE(byte)                                                                                  \
    (BIT(byte, 0, 0xB32E4CBE03A75F6F) ^ BIT(byte, 1, 0xF4843657A840A05B) ^                         \
     BIT(byte, 2, 0x7BD0C384FF8F5E33) ^ BIT(byte, 3, 0xF7A18709FF1EBC66) ^                         \
     BIT(byte, 4, 0x7D9BA13851336649) ^ BIT(byte, 5, 0xFB374270A266CC92) ^                         \
     BIT(byte, 6, 0x64B62BCAEBC387A1) ^ BIT(byte, 7, 0xC96C5795D7870F42))
#define FOUR(byte) ONE(byte), ONE((byte) + 1), ONE((byte) + 2), ONE((byte) + 3)
#define SIXTEEN(byte) FOUR(byte), FOUR((byte) + 4), FOUR((byte) + 8), FOUR((byte) + 12)
#define QUARTER(byte)                                                                              \
    SIXTEEN(byte), SIXTEEN((byte) + 16), SIXTEEN((byte) + 32), SIXTEEN((byte) + 48)

static const uint64_t table[256] = {QUARTER(0), QUARTER(64), QUARTER(128), QUARTER(192)};

uint64_t checksum(uint64_t so_far, const void *bytes, size_t size)
{
    uint64_t crc = ~so_far;
    for (size_t i = 0; i < size; i++)
        crc = table[(crc ^ ((const uint8_t *)bytes)[i]) & 255] ^ crc >> 8;
    return ~crc;
}
