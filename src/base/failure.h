/* How this layer reports trouble: one sentence, for the caller to print. */
#ifndef ALPSP_BASE_FAILURE_H
#define ALPSP_BASE_FAILURE_H

#include <stdbool.h>

/* In the order of the ALPSP_ERROR_ constants of alpsp.h. */
enum failure_kind { FAILED_VALUE = 1, FAILED_MEMORY, FAILED_SYSTEM, FAILED_CHECK };

struct failure {
    enum failure_kind kind;
    char message[1024];
};

/* All return false, so that a caller can return their value. fail_system adds errno's text. */
bool fail(struct failure *failure, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool fail_system(struct failure *failure, const char *action, const char *path);
bool fail_memory(struct failure *failure);

/* For work that a guard has stopped, with its reason. */
bool fail_stopped(struct failure *failure, const char *reason);

#endif
