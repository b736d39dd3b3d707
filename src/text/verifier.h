/* Compares a sorted list with a reference, as each bound of that is passed. */
#ifndef ALPSP_TEXT_VERIFIER_H
#define ALPSP_TEXT_VERIFIER_H

#include "base/failure.h"
#include "text/reference.h"

struct verifier {
    struct reference reference;
    struct sha256 hash;
    uint64_t counts[FACTORS_MAX + 1], total;
    uint128_t last;
    size_t agreed;         /* rows */
    uint64_t agreed_total; /* the records below the last of those */
    struct failure failure;
};

/* Load the reference first. */
void verifier_start(struct verifier *verifier);

/* Both fail, and say why, at the first difference. At the end, the list must be whole below
 * `bound`; or, if that is 0, below the next bound of the reference. */
bool verifier_add(struct verifier *verifier, const struct record *record);
bool verifier_end(struct verifier *verifier, uint128_t bound);

/* Such as "10^20" or "2^64". It lasts until the end of the enclosing block. */
#define BOUND_TEXT(bound) bound_text((char[48]){0}, bound)
const char *bound_text(char *buffer, uint128_t bound);

#endif
