/* The room on a thread's stack, which each system tells in a way of its own. */
#ifndef ALPSP_RUN_STACK_H
#define ALPSP_RUN_STACK_H

#include <stddef.h>

/* How many bytes of this thread's stack are free, or 0 if the system does not say. */
size_t free_stack(void);

#endif
