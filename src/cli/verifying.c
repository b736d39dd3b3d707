#include "cli/verifying.h"

#include "cli/diagnostics.h"
#include "cli/output.h"

#include <inttypes.h>

void start_verifying(struct verifying *verifying, const struct options *options)
{
    const struct search_params *params = &options->query->job.params;
    if (options->given[KEY_FORMAT] || options->given[KEY_BY] || options->given[KEY_POWERS])
        die("--verify prints no table; leave out --format, --by and --powers-of");
    reference_load(&verifying->verifier.reference, params->family, params->least_factors,
                   params->most_factors);
    if (!verifying->verifier.reference.count)
        die("no table is installed for %s; alpsp-check can test each record",
            FAMILY_NAME(params->family));
    verifier_start(&verifying->verifier);
}

/* After the first difference the order is still watched, since a list that is out of order seems to
 * lack numbers. Disorder is then what is reported. */
void verify_record(struct verifying *verifying, const struct record *record)
{
    if (!record) {
        verifying->verifier.total++;
        return;
    }
    bool descends = record->n < verifying->last;
    if (!verifying->differs || (descends && !verifying->disordered)) {
        verifying->verifier.last = verifying->last;
        verifying->differs = !verifier_add(&verifying->verifier, record);
    }
    verifying->disordered |= descends;
    verifying->last = record->n;
}

void print_verdict(struct verifying *verifying, const struct options *options)
{
    const struct search_params *params = &options->query->job.params;
    struct verifier *verifier = &verifying->verifier;
    const struct reference_row *rows = verifier->reference.rows;
    if (verifying->differs || !verifier_end(verifier, params->bound.capped)) {
        reject("%s (%s; the installed table ends at %s)", verifier->failure.message,
               FAMILY_NAME(params->family), BOUND_TEXT(rows[verifier->reference.count - 1].bound));
        return;
    }
    output_format("%s: ", FAMILY_TITLE(params->family));
    if (verifier->agreed)
        output_format("the %" PRIu64 " records below %s agree with the installed counts%s.\n",
                      verifier->agreed_total, BOUND_TEXT(rows[verifier->agreed - 1].bound),
                      *rows[verifier->agreed - 1].digest ? " and SHA-256" : "");
    else
        output_text("the bound is too low to compare anything.\n");
    if (verifier->total > verifier->agreed_total)
        output_format("The %" PRIu64 " after those were not compared.\n",
                      verifier->total - verifier->agreed_total);
    output_format("The installed table ends at %s.\n",
                  BOUND_TEXT(rows[verifier->reference.count - 1].bound));
}
