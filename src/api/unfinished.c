#include "api/unfinished.h"

#include "base/decimal.h"

#include <inttypes.h>
#include <stdlib.h>

/* Up to so many shards get a line each. */
#define NAMED_SHARDS 4

/* Tells the words, and then the shards with that status as ranges, such as 3,7-12. */
static void tell_ranges(struct alpsp *query, const char *words, const enum shard_status *statuses,
                        uint32_t shards, enum shard_status status)
{
    char *text = query->notice ? malloc(strlen(words) + 8 * (size_t)shards + 1) : NULL;
    if (!text)
        return;
    char *start = stpcpy(text, words), *end = start;
    for (uint32_t first = 1, last; first <= shards; first = last + 1) {
        for (last = first; last < shards && statuses[last + 1] == statuses[first];)
            last++;
        if (statuses[first] != status)
            continue;
        end = stpcpy(stpcpy(end, end > start ? "," : ""), DECIMAL(first));
        if (last > first)
            end = stpcpy(stpcpy(end, "-"), DECIMAL(last));
    }
    if (end > start)
        query->notice(true, text);
    free(text);
}

bool refuse_unfinished(struct alpsp *query, const struct state *state,
                       const enum shard_status *statuses)
{
    uint32_t shards = state->folder.job.shard.count, unfinished = 0;
    for (uint32_t index = 1; index <= shards; index++)
        unfinished += statuses[index] != SHARD_FINISHED;
    for (uint32_t index = 1; unfinished <= NAMED_SHARDS && index <= shards; index++) {
        if (statuses[index] == SHARD_RUNNING)
            query_tell(query, true, "shard %" PRIu32 "/%" PRIu32 " is still running; wait for it",
                       index, shards);
        if (statuses[index] == SHARD_LACKING)
            query_tell(query, true,
                       "units are missing or damaged: rerun --shard %" PRIu32 "/%" PRIu32, index,
                       shards);
    }
    if (unfinished > NAMED_SHARDS)
        tell_ranges(query, "wait for the shards that are still running: ", statuses, shards,
                    SHARD_RUNNING);
    if (shards > 1)
        tell_ranges(query, "the shards to rerun, each by its own --shard I/N, are ", statuses,
                    shards, SHARD_LACKING);
    return fail(&query->failure,
                "%.800s is incomplete, in %" PRIu32 " of its %" PRIu32 " shards; %" PRIu64
                " of its %zu units are done (%" PRIu64 "%%), and nothing was printed",
                state->folder.name, unfinished, shards, state->stored_units, state->units,
                100 * state->stored_units / state->units);
}
