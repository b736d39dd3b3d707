/* Logarithms and powers to about 1%, for models of cost. They use only + - * /, so unlike those of
 * the C library they give the same bits on every machine. Stored plans, the cut of
 * shards and the seeds of constructed numbers rest on those bits, so this file is FROZEN. */
#ifndef ALPSP_ARITH_ROUGH_H
#define ALPSP_ARITH_ROUGH_H

#include "base/integers.h"

#include <string.h>

static inline uint64_t double_bits(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static inline double double_of_bits(uint64_t bits)
{
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* For x >= 1. */
static inline double rough_log2(double x)
{
    uint64_t bits = double_bits(x) - double_bits(1);
    double part = (double)(int64_t)(bits << 12 >> 12) * 0x1p-52;
    return (double)(int64_t)(bits >> 52) + part + 0.344 * part * (1 - part);
}

/* For x >= 1, and a result from 1 to 2^1000. */
static inline double rough_power(double x, double exponent)
{
    double y = rough_log2(x) * exponent, part = y - (double)(int64_t)y;
    return double_of_bits(double_bits(1 + part - 0.34 * part * (1 - part)) + ((uint64_t)y << 52));
}

/* The share of the integers near x that are prime. */
static inline double prime_density(double x)
{
    return 1 / (0.693 * rough_log2(MAX_OF(x, 4)));
}

/* About how many primes are at most x. */
static inline double rough_prime_count(double x)
{
    return x / (0.693 * rough_log2(MAX_OF(x, 16)) - 1.08);
}

/* The same stream of numbers for the same seed: SplitMix64, by Steele, Lea and Flood. */
static inline uint64_t next_random(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

/* In [0, 1). */
static inline double next_fraction(uint64_t *state)
{
    return (double)(int64_t)(next_random(state) >> 11) * 0x1p-53;
}

#endif
