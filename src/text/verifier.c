#include "text/verifier.h"

#include "base/decimal.h"
#include "criterion/record_text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

const char *bound_text(char *buffer, uint128_t bound)
{
    const char *digits = DECIMAL(bound);
    size_t zeros = strlen(digits) - 1;
    if (*digits == '1' && strspn(digits + 1, "0") == zeros)
        snprintf(buffer, 48, "10^%zu", zeros);
    else
        snprintf(buffer, 48, "%s", bound == (uint128_t)1 << 64 ? "2^64" : digits);
    return buffer;
}

void verifier_start(struct verifier *verifier)
{
    sha256_init(&verifier->hash);
}

/* `advice` follows a count that is too low. */
static bool compare_row(struct verifier *verifier, const char *advice)
{
    const struct reference_row *row = &verifier->reference.rows[verifier->agreed];
    char digest[SHA256_TEXT_SIZE];
    for (uint32_t k = 0; k <= FACTORS_MAX; k++)
        if (verifier->counts[k] != row->counts[k])
            return fail(&verifier->failure,
                        "the first difference is below %s, for k = %" PRIu32
                        ": the list has %" PRIu64 ", and the installed table %" PRIu64 "%s",
                        BOUND_TEXT(row->bound), k, verifier->counts[k], row->counts[k],
                        verifier->counts[k] < row->counts[k] ? advice : "");
    sha256_text(verifier->hash, digest);
    if (*row->digest && strcmp(digest, row->digest) != 0)
        return fail(&verifier->failure,
                    "the first difference is below %s: the counts agree for every k, but the "
                    "SHA-256 does not; alpsp-check finds a wrong record",
                    BOUND_TEXT(row->bound));
    verifier->agreed++;
    verifier->agreed_total = verifier->total;
    return true;
}

static bool compare_up_to(struct verifier *verifier, uint128_t bound)
{
    while (verifier->agreed < verifier->reference.count &&
           verifier->reference.rows[verifier->agreed].bound <= bound)
        if (!compare_row(verifier, ""))
            return false;
    return true;
}

bool verifier_add(struct verifier *verifier, const struct record *record)
{
    char line[PLAIN_TEXT_ROOM + 1];
    if (record->n < verifier->last)
        return fail(&verifier->failure, "the list is not ascending at %s; put it through sort -n",
                    DECIMAL(record->n));
    if (record->n == verifier->last)
        return fail(&verifier->failure,
                    "%s is repeated, so the first difference is below 10^%zu, for k = %" PRIu32,
                    DECIMAL(record->n), strlen(DECIMAL(record->n)), record->count);
    if (!compare_up_to(verifier, record->n))
        return false;
    line[PLAIN_TEXT_ROOM] = '\n';
    const char *start = record_text_before(line + PLAIN_TEXT_ROOM,
                                           (struct any_record){.plain = record}, FORMAT_RECORDS);
    sha256_add(&verifier->hash, start, (size_t)(line + sizeof line - start));
    verifier->last = record->n;
    verifier->counts[record->count]++;
    verifier->total++;
    return true;
}

bool verifier_end(struct verifier *verifier, uint128_t bound)
{
    if (bound)
        return compare_up_to(verifier, bound);
    return verifier->agreed == verifier->reference.count ||
           compare_row(verifier,
                       "; if the list is meant to stop short of that, give its bound with -B");
}
