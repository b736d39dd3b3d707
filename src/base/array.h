/* The one rule by which heap arrays grow. */
#ifndef ALPSP_BASE_ARRAY_H
#define ALPSP_BASE_ARRAY_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static inline bool array_grow(void *array, size_t *capacity, size_t needed, size_t item_size)
{
    void *items;
    size_t larger = needed + needed / 2 + 8;
    memcpy(&items, array, sizeof items);
    items = larger <= SIZE_MAX / item_size ? realloc(items, larger * item_size) : NULL;
    if (!items)
        return false;
    memcpy(array, &items, sizeof items);
    *capacity = larger;
    return true;
}

/* Makes room for `needed` items. Is false, with the array as it was, when memory runs out. */
#define ARRAY_RESERVE(items, capacity, needed)                                                     \
    ((needed) <= (capacity) || array_grow(&(items), &(capacity), needed, sizeof *(items)))

#endif
