/* The inside of the library's handle. The tools fill in the same one from their options. */
#ifndef ALPSP_API_QUERY_H
#define ALPSP_API_QUERY_H

#include "api/alpsp.h"
#include "base/failure.h"
#include "criterion/probable.h"
#include "run/filters.h"
#include "run/job.h"
#include "search/completion/completion.h"

/* The bound and the filters have their numbers from their table; settings.c names the others. */
#define FILTER_SETTING(NAME, name, text, preset) SETTING_##NAME,
enum setting {
    FILTERS(FILTER_SETTING) SETTING_FAMILY,
    SETTING_DISCRIMINANT,
    SETTING_SHARD,
    SETTING_THREADS,
    SETTING_FIRST,
    SETTING_BASE,
    SETTING_PARAMETERS,
    SETTING_BITS,
    SETTING_RECORDS,
    SETTING_SEED,
    SETTING_TWOS,
    SETTING_SELFRIDGE,
    SETTINGS
};

static inline bool is_filter(enum setting setting)
{
    return setting < SETTING_FAMILY;
}

/* In the order of ALL_FAMILY_CHOICES. */
enum family_choice { CHOICE_LUCAS, CHOICE_CARMICHAEL, CHOICE_LUCAS_CARMICHAEL, CHOICE_ANY };

#define FAMILY_CHOICES "lucas|carmichael|lucas-carmichael"
#define ALL_FAMILY_CHOICES FAMILY_CHOICES "|any"

#define DEFAULT_RECORDS 1

/* Of numbers that are to be constructed. */
struct commission {
    uint64_t bits; /* 0 when none is given */
    uint64_t records, seed;
    uint64_t twos;     /* 0 when none is given */
    int32_t selfridge; /* the same */
};

struct alpsp {
    struct job job; /* the bound is 0 when none is given; the family is set by settle_family */
    enum family_choice family;
    int64_t discriminant;
    uint32_t threads;      /* 0 for the default; see query_threads */
    uint32_t threads_used; /* by the last search, or 0 */
    uint64_t first;        /* only so many records are wanted; UINT64_MAX for all */
    struct test_set tests; /* the query owns its bases */
    struct commission commission;
    bool given[SETTINGS];
    const struct kernels *kernels;
    /* Callbacks, which may be NULL. A notice that is not `vital` may be silenced. */
    void (*progress)(void *query, double done, double total);
    void (*notice)(bool vital, const char *message);
    /* Before each stretch of `first`: all `found` numbers below its start have been given. */
    void (*stretch)(const struct alpsp *query, const struct natural *start, uint64_t found);
    alpsp_watcher watcher;
    void *watcher_context;
    _Atomic double share_done; /* for the watcher */
    struct table *open_table;  /* of alpsp_open */
    /* The outcome of the last call. */
    struct failure failure;
    int error; /* for alpsp_error */
    struct search_stats stats;
    uint64_t stored_units; /* that a state folder had, and the CPU time that they took */
    double stored_seconds;
    char *records;
    size_t records_size, records_capacity;
};

void query_init(struct alpsp *query);
void query_free(struct alpsp *query);

/* The default is found only when it is needed, as that reads some files. */
uint32_t query_threads(struct alpsp *query);

/* The same for a plan. The default is then kept within the memory. */
uint32_t query_threads_for(struct alpsp *query, struct footprint footprint);

/* Sets job.params.family. Fails if the family and the discriminant contradict each other, or the
 * family is any. */
bool settle_family(struct alpsp *query);

/* Passes a message to query->notice, or with none leaves it in query->failure. */
void query_tell(struct alpsp *query, bool vital, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
