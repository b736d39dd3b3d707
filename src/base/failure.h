/* How this layer reports trouble: one sentence, for the caller to print. */
#ifndef ALPSP_BASE_FAILURE_H
#define ALPSP_BASE_FAILURE_H

#include <stdbool.h>

struct failure {
    char message[1024];
};

/* All return false, so that a caller can return their value. fail_system adds errno's text. */
bool fail(struct failure *failure, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool fail_system(struct failure *failure, const char *action, const char *path);
bool fail_memory(struct failure *failure);

#endif
