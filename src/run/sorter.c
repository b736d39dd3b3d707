#include "run/sorter.h"

#include "base/array.h"
#include "run/system.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#define SPOOL_MEMORY (8 << 20)  /* holds the table for d = 5 to 10^16 */
#define MERGE_MEMORY (16 << 20) /* shared by the read buffers of all extents */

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

static bool load_next(const struct sorter *sorter, struct cursor *cursor, size_t room,
                      struct failure *failure)
{
    struct extent *rest = cursor->rest;
    if (cursor->size - cursor->at < PACKED_RECORD_LIMIT && rest->size) {
        size_t kept = cursor->size - cursor->at, more = MIN_OF(room - kept, rest->size);
        memmove(cursor->buffer, cursor->buffer + cursor->at, kept);
        if (rest->fd < 0 && !sorter->spilled)
            memcpy(cursor->buffer + kept, sorter->memory + rest->offset, more);
        else if (!read_at(rest->fd < 0 ? sorter->spool_fd : rest->fd, cursor->buffer + kept, more,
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

static void sink_down(struct cursor *heap, size_t count, size_t at)
{
    struct cursor moving = heap[at];
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && heap[child + 1].n < heap[child].n;
        if (moving.n <= heap[child].n)
            break;
        heap[at] = heap[child];
    }
    heap[at] = moving;
}

bool sorter_merge(const struct sorter *sorter, bool (*visit)(void *, const struct record *),
                  void *context, struct failure *failure)
{
    size_t count = sorter->count;
    if (!count)
        return true;
    size_t room = MAX_OF(MIN_OF(MERGE_MEMORY / count, 65536), (size_t)2 * PACKED_RECORD_LIMIT);
    struct cursor *heap = calloc(count, sizeof *heap);
    struct extent *rests = calloc(count, sizeof *rests);
    uint8_t *buffers = calloc(count, room);
    bool good = heap && rests && buffers;
    if (!good)
        fail_memory(failure);
    for (size_t i = count; good && i--;) {
        rests[i] = sorter->extents[i];
        heap[i] = (struct cursor){.rest = &rests[i], .buffer = buffers + i * room};
        good = load_next(sorter, &heap[i], room, failure);
        sink_down(heap, count, i);
    }
    while (good && count) {
        struct record record;
        heap->at += unpack_record(heap->buffer + heap->at, heap->size - heap->at, &record);
        if (!visit(context, &record))
            break;
        good = load_next(sorter, heap, room, failure);
        if (heap->at == heap->size)
            heap[0] = heap[--count];
        sink_down(heap, count, 0);
    }
    free(heap);
    free(rests);
    free(buffers);
    return good;
}

void sorter_free(struct sorter *sorter)
{
    if (sorter->spilled)
        close(sorter->spool_fd);
    free(sorter->memory);
    free(sorter->extents);
}
