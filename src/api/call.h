/* One call of the library, as a guest in the caller's process: it runs under a guard, in the
 * floating-point environment that the kernels need, and gives the caller's own back. */
#ifndef ALPSP_API_CALL_H
#define ALPSP_API_CALL_H

#include "api/query.h"

#include <fenv.h>

struct call {
    struct alpsp *query;
    int64_t (*body)(struct call *call); /* returns the result of the call, or -1 with a message */
    /* Its arguments, as far as it has them. */
    const char *name, *text;
    alpsp_visitor visitor;
    void *context;
    size_t size;
    /* Set by call_run. */
    int64_t result;
    fenv_t environment; /* the caller's */
    double due;         /* when the watcher is next told */
};

/* Forgets the outcome of the last call, and runs this one. */
int64_t call_run(struct call *call);

/* Calls the visitor in the caller's environment. Returns whether to go on. */
bool call_visitor(struct call *call, const char *record);

#endif
