#include "text/sha256.h"

#include "arith/prime.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* The first 32 bits after the point, in a root of p. */
static uint32_t root_bits(uint64_t p, uint32_t degree)
{
    mpz_t x;
    mpz_init_set_ui(x, p);
    mpz_mul_2exp(x, x, UINT64_C(32) * degree);
    mpz_root(x, x, degree);
    uint32_t bits = (uint32_t)mpz_get_ui(x);
    mpz_clear(x);
    return bits;
}

void sha256_init(struct sha256 *hash)
{
    hash->size = 0;
    for (uint64_t p = 2, count = 0; count < LENGTH_OF(hash->constants); p++) {
        if (!is_prime_64(p))
            continue;
        if (count < LENGTH_OF(hash->state))
            hash->state[count] = root_bits(p, 2);
        hash->constants[count++] = root_bits(p, 3);
    }
}

static uint32_t turn(uint32_t x, uint32_t places)
{
    return x >> places | x << (32 - places);
}

static void compress(struct sha256 *hash)
{
    uint32_t w[64], v[8];
    for (size_t i = 0; i < 16; i++) {
        const uint8_t *bytes = hash->block + 4 * i;
        w[i] = (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 |
               bytes[3];
    }
    for (size_t i = 16; i < 64; i++)
        w[i] = w[i - 16] + (turn(w[i - 15], 7) ^ turn(w[i - 15], 18) ^ w[i - 15] >> 3) + w[i - 7] +
               (turn(w[i - 2], 17) ^ turn(w[i - 2], 19) ^ w[i - 2] >> 10);
    memcpy(v, hash->state, sizeof v);
    /* The eight variables change their names by one place a round. */
#pragma GCC unroll 8
    for (size_t i = 0; i < 64; i++) {
        uint32_t a = v[-i % 8], b = v[(1 - i) % 8], c = v[(2 - i) % 8];
        uint32_t e = v[(4 - i) % 8], f = v[(5 - i) % 8], g = v[(6 - i) % 8];
        uint32_t sum = v[(7 - i) % 8] + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) +
                       (g ^ (e & (f ^ g))) + hash->constants[i] + w[i];
        v[(3 - i) % 8] += sum;
        v[(7 - i) % 8] = sum + (turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + ((a & b) | (c & (a | b)));
    }
    for (size_t i = 0; i < 8; i++)
        hash->state[i] += v[i];
}

void sha256_add(struct sha256 *hash, const char *bytes, size_t size)
{
    while (size) {
        size_t at = hash->size % 64, piece = MIN_OF(size, 64 - at);
        memcpy(hash->block + at, bytes, piece);
        hash->size += piece;
        bytes += piece;
        size -= piece;
        if (at + piece == 64)
            compress(hash);
    }
}

void sha256_text(struct sha256 hash, char text[SHA256_TEXT_SIZE])
{
    uint64_t length = __builtin_bswap64(little_endian_64(8 * hash.size));
    sha256_add(&hash, "\x80", 1);
    while (hash.size % 64 != 56)
        sha256_add(&hash, "", 1);
    sha256_add(&hash, (const char *)&length, sizeof length);
    for (size_t i = 0; i < 8; i++)
        snprintf(text + 8 * i, 9, "%08" PRIx32, hash.state[i]);
}
