/* Heap blocks for vectors. aligned_alloc will not do: glibc's cannot reuse a freed block for the
 * next of the same size, so a thread that makes one for each unit comes to hold ten. */
#ifndef ALPSP_BASE_ALIGNED_H
#define ALPSP_BASE_ALIGNED_H

#include <stdint.h>
#include <stdlib.h>

#define BLOCK_ALIGNMENT 64 /* the size of the widest vector */

/* Is NULL when memory runs out. The byte before the block says how far back its memory starts. */
static inline void *aligned_new(size_t size)
{
    uint8_t *memory = malloc(size + BLOCK_ALIGNMENT);
    if (!memory)
        return NULL;
    size_t gap = BLOCK_ALIGNMENT - (uintptr_t)memory % BLOCK_ALIGNMENT;
    memory[gap - 1] = (uint8_t)gap;
    return memory + gap;
}

static inline void aligned_free(void *block)
{
    uint8_t *start = block;
    if (start)
        free(start - start[-1]);
}

#endif
