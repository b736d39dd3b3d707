#include "run/sorter.h"

#include "base/array.h"
#include "base/guard.h"
#include "run/system.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#define SPOOL_MEMORY (8 << 20)  /* holds the table for d = 5 to 10^16 */
#define MERGE_MEMORY (16 << 20) /* shared by the read buffers of all extents */
#define LEAST_ROOM 512          /* of one read buffer */

_Static_assert(LEAST_ROOM >= PACKED_RECORD_LIMIT, "a buffer must hold any record");

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static bool fail_spool(struct failure *failure)
{
    return fail_system(failure, "write a temporary file (set TMPDIR) in", temporary_folder());
}

/* Makes a file with no name. */
static int open_spool(void)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/alpsp-XXXXXX", temporary_folder());
    int fd = mkstemp(path);
    if (fd >= 0) {
        unlink(path);
        fcntl(fd, F_SETFD, FD_CLOEXEC);
    }
    return fd;
}

bool sorter_try_spool(struct failure *failure)
{
    int fd = open_spool();
    bool good = (fd >= 0 && write_at(fd, "", 1, 0)) || fail_spool(failure);
    if (fd >= 0)
        close(fd);
    return good;
}

static bool spill(struct sorter *sorter)
{
    sorter->spool_fd = open_spool();
    if (sorter->spool_fd < 0)
        return false;
    sorter->spilled = true;
    bool written = write_at(sorter->spool_fd, sorter->memory, sorter->spool_size, 0);
    free(sorter->memory);
    sorter->memory = NULL;
    return written;
}

bool sorter_add_batch(struct sorter *sorter, const struct batch *batch, struct failure *failure)
{
    struct extent extent = {-1, sorter->spool_size, batch->size};
    if (!batch->size)
        return true;
    if (!sorter->spilled && extent.offset + extent.size <= SPOOL_MEMORY) {
        if (!ARRAY_RESERVE(sorter->memory, sorter->memory_capacity, extent.offset + extent.size))
            return fail_memory(failure);
        memcpy(sorter->memory + extent.offset, batch->bytes, batch->size);
    } else if ((!sorter->spilled && !spill(sorter)) ||
               !write_at(sorter->spool_fd, batch->bytes, batch->size, extent.offset)) {
        return fail_spool(failure);
    }
    sorter->spool_size += batch->size;
    return sorter_add_extent(sorter, extent, failure);
}

bool sorter_add_extent(struct sorter *sorter, struct extent extent, struct failure *failure)
{
    if (!ARRAY_RESERVE(sorter->extents, sorter->capacity, sorter->count + 1))
        return fail_memory(failure);
    if (extent.size)
        sorter->extents[sorter->count++] = extent;
    return true;
}

/* A heap entry: the unread part of an extent, whose next record is whole at buffer[at]. */
struct cursor {
    uint128_t n;
    struct extent *rest;
    uint8_t *buffer;
    size_t at, size;
};

static bool load_next(const struct sorter *sorter, struct cursor *cursor, struct failure *failure)
{
    struct extent *rest = cursor->rest;
    if (cursor->size - cursor->at < PACKED_RECORD_LIMIT && rest->size) {
        size_t kept = cursor->size - cursor->at, more = MIN_OF(sorter->room - kept, rest->size);
        memmove(cursor->buffer, cursor->buffer + cursor->at, kept);
        if (!read_at(rest->fd < 0 ? sorter->spool_fd : rest->fd, cursor->buffer + kept, more,
                     rest->offset))
            return fail_system(failure, "read", "stored records");
        rest->offset += more;
        rest->size -= more;
        cursor->at = 0;
        cursor->size = kept + more;
    }
    if (cursor->at == cursor->size)
        return true;
    struct record record;
    if (!unpack_record(cursor->buffer + cursor->at, cursor->size - cursor->at, &record) ||
        record.n < cursor->n)
        return fail(failure, "stored records are malformed; were they changed during the run?");
    cursor->n = record.n;
    return true;
}

static inline bool precedes(const struct cursor *a, const struct cursor *b)
{
    if (__builtin_expect(a->n == CAPPED, 0) && b->n == CAPPED)
        return packed_compare(a->buffer + a->at, b->buffer + b->at) < 0;
    return a->n < b->n;
}

static void sink_down(struct cursor *heap, size_t count, size_t at)
{
    struct cursor moving = heap[at];
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && precedes(&heap[child + 1], &heap[child]);
        if (!precedes(&heap[child], &moving))
            break;
        heap[at] = heap[child];
    }
    heap[at] = moving;
}

/* An extent that is in memory is read where it lies. */
static struct cursor open_cursor(const struct sorter *sorter, size_t index)
{
    struct extent *extent = &sorter->extents[index];
    if (extent->fd >= 0 || sorter->spilled)
        return (struct cursor){.rest = extent, .buffer = sorter->buffers + index * sorter->room};
    struct cursor whole = {
        .rest = extent, .buffer = sorter->memory + extent->offset, .size = extent->size};
    extent->size = 0;
    return whole;
}

static bool start_merge(struct sorter *sorter, struct failure *failure)
{
    size_t count = sorter->count;
    sorter->room = MAX_OF(MIN_OF(MERGE_MEMORY / count, 65536), LEAST_ROOM);
    sorter->heap = calloc(count, sizeof *sorter->heap);
    sorter->buffers = calloc(count, sorter->room);
    if (!sorter->heap || !sorter->buffers) {
        fail_memory(failure);
        return false;
    }
    for (size_t i = count; i--;) {
        sorter->heap[i] = open_cursor(sorter, i);
        if (!load_next(sorter, &sorter->heap[i], failure) || (i % 1024 == 0 && must_stop()))
            return false;
        sink_down(sorter->heap, count, i);
    }
    sorter->live = count;
    return true;
}

enum merge_step sorter_next(struct sorter *sorter, struct record *record, struct failure *failure)
{
    if (!sorter->room && sorter->count && !start_merge(sorter, failure))
        return MERGE_FAILED;
    if (!sorter->live)
        return MERGE_END;
    struct cursor *heap = sorter->heap;
    heap->at += unpack_record(heap->buffer + heap->at, heap->size - heap->at, record);
    if (!load_next(sorter, heap, failure))
        return MERGE_FAILED;
    if (heap->at == heap->size)
        heap[0] = heap[--sorter->live];
    sink_down(heap, sorter->live, 0);
    return MERGE_RECORD;
}

void sorter_free(struct sorter *sorter)
{
    free(sorter->heap);
    free(sorter->buffers);
    if (sorter->spilled)
        close(sorter->spool_fd);
    free(sorter->memory);
    free(sorter->extents);
}
