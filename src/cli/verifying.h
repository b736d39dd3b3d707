/* alpsp-count --verify: what it takes in, and what it says. */
#ifndef ALPSP_CLI_VERIFYING_H
#define ALPSP_CLI_VERIFYING_H

#include "cli/options.h"
#include "text/verifier.h"

/* Starts as {0}. */
struct verifying {
    struct verifier verifier;
    uint128_t last;
    bool differs, disordered;
};

/* Dies if no table is installed for the family. */
void start_verifying(struct verifying *verifying, const struct options *options);

/* NULL stands for a record that is too large for two words, and so past every table. */
void verify_record(struct verifying *verifying, const struct record *record);

void print_verdict(struct verifying *verifying, const struct options *options);

#endif
