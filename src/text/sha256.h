/* SHA-256, as in FIPS 180-4. */
#ifndef ALPSP_TEXT_SHA256_H
#define ALPSP_TEXT_SHA256_H

#include <stddef.h>
#include <stdint.h>

struct sha256 {
    uint32_t constants[64], state[8];
    uint8_t block[64];
    uint64_t size;
};

void sha256_init(struct sha256 *hash);
void sha256_add(struct sha256 *hash, const char *bytes, size_t size);

/* The digest of what was added so far, in hexadecimal. More may be added afterwards. */
#define SHA256_TEXT_SIZE 65
void sha256_text(struct sha256 hash, char text[SHA256_TEXT_SIZE]);

#endif
