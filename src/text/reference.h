/* The installed counts and digests. data/tables.tsv and data/columns.tsv are built into the tools,
 * so that no copy of a tool can miss them, or meet those of another release. */
#ifndef ALPSP_TEXT_REFERENCE_H
#define ALPSP_TEXT_REFERENCE_H

#include "criterion/williams.h"
#include "text/sha256.h"

extern const char installed_tables[], installed_columns[];

struct reference_row {
    uint128_t bound;
    uint64_t counts[FACTORS_MAX + 1]; /* by number of primes */
    char digest[SHA256_TEXT_SIZE];    /* "" if only the counts are known */
};

#define REFERENCE_ROWS 32

struct reference {
    struct reference_row rows[REFERENCE_ROWS]; /* ascending */
    size_t count;
};

/* The rows for the numbers of a family with `least` to `most` primes. There may be none. */
void reference_load(struct reference *reference, struct family family, uint32_t least,
                    uint32_t most);

#endif
