/* Primality, by strong tests to bases that are known to make a proof. */
#ifndef ALPSP_ARITH_PRIME_H
#define ALPSP_ARITH_PRIME_H

#include "base/integers.h"

/* 3317044064679887385961981, the least strong pseudoprime to the first 13 prime bases
 * (Sorenson and Webster, 2017). Below it every answer here is a proof. */
#define PRIME_PROOF_LIMIT ((uint128_t)1287836182261 * 2575672364521)

enum primality { NOT_PRIME, PROBABLE_PRIME, PROVED_PRIME };

/* The strong test to one base, for an odd n >= 3. */
bool strong_test(const mpz_t n, uint64_t base);

bool is_prime_64(uint64_t n);

/* Needs n < PRIME_PROOF_LIMIT. */
bool is_prime_128(uint128_t n);

/* From PRIME_PROOF_LIMIT up, the best answer is PROBABLE_PRIME, by a Baillie-PSW test. */
enum primality primality_mpz(const mpz_t n);

#endif
