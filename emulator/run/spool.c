/* The file is a series of blocks. Reading merges them, and holds a block only from its earliest
 * record to its latest, so few are in memory at once while records come roughly in order. */
#include "emulator/run/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "common/heap.h"
#include "common/output.h"

enum {
    BLOCK_BYTES = 256 << 10
};

struct record {
    cw_time time;
    uint64_t size;
    uint8_t bytes[];
};

struct block {
    off_t offset;
    size_t size;
    cw_time earliest;
};

struct cw_spool {
    struct cw_error *failure;
    int fd; /* -1 until the first block is full */
    const char *folder;
    CW_LIST(struct block) written;
    struct block last; /* which is still in memory */
    CW_LIST(uint8_t) last_bytes;
    size_t count;
};

struct cw_spool *cw_spool_new(struct cw_error *failure)
{
    struct cw_spool *spool = cw_alloc(1, sizeof *spool);
    *spool = (struct cw_spool){.failure = failure, .fd = -1, .last.earliest = CW_NEVER};
    return spool;
}

void cw_spool_free(struct cw_spool *spool)
{
    if (!spool)
        return;
    if (spool->fd >= 0)
        close(spool->fd);
    free(spool->written.items);
    free(spool->last_bytes.items);
    free(spool);
}

/* /var/tmp comes before /tmp, which is often memory itself. */
static bool open_file(struct cw_spool *spool)
{
    const char *const folders[] = {getenv("TMPDIR"), "/var/tmp", "/tmp", "."};
    for (size_t i = 0; spool->fd < 0 && i < CW_COUNT(folders); i++) {
        if (!folders[i] || !*folders[i])
            continue;
        CW_SCRATCH char *path = cw_format("%s/cellweave-XXXXXX", folders[i]);
        spool->folder = folders[i];
        spool->fd = mkostemp(path, O_CLOEXEC);
        if (spool->fd >= 0)
            unlink(path);
    }
    return spool->fd >= 0;
}

static bool transfer(const struct cw_spool *spool, struct block block, uint8_t *bytes,
                     bool is_write)
{
    for (size_t done = 0; done < block.size;) {
        off_t offset = block.offset + (off_t)done;
        errno = EIO; /* stands if the file ends early */
        ssize_t size = is_write ? pwrite(spool->fd, bytes + done, block.size - done, offset)
                                : pread(spool->fd, bytes + done, block.size - done, offset);
        if (size > 0)
            done += (size_t)size;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

static void fail(const struct cw_spool *spool)
{
    if (spool->failure->status == CW_OK)
        cw_error_set(spool->failure, CW_SYSTEM,
                     "cannot keep the run's events in a temporary file in %s: %s; make room "
                     "there, or set TMPDIR to another folder",
                     spool->folder, strerror(errno));
}

static void write_last(struct cw_spool *spool)
{
    if (open_file(spool) && transfer(spool, spool->last, spool->last_bytes.items, true))
        CW_PUSH(spool->written, spool->last);
    else
        fail(spool);
    spool->last = (struct block){spool->last.offset + (off_t)spool->last.size, 0, CW_NEVER};
}

static size_t room_for(size_t size)
{
    return sizeof(struct record) + (size + 7) / 8 * 8;
}

void *cw_spool_add(struct cw_spool *spool, cw_time time, size_t size)
{
    if (spool->last.size > 0 && spool->last.size + room_for(size) > BLOCK_BYTES)
        write_last(spool);
    CW_RESERVE(spool->last_bytes, spool->last.size + room_for(size));
    struct record *record = (struct record *)(spool->last_bytes.items + spool->last.size);
    record->time = time;
    record->size = size;
    spool->last.size += room_for(size);
    cw_time_lower(&spool->last.earliest, time);
    spool->count++;
    return record->bytes;
}

size_t cw_spool_count(const struct cw_spool *spool)
{
    return spool->count;
}

struct open_block {
    off_t offset;
    uint8_t *bytes;
    struct cw_heap unread; /* records by time; never empty */
};

typedef CW_LIST(struct open_block) open_blocks;

static void open_block(const struct cw_spool *spool, const struct block *block, open_blocks *open)
{
    struct open_block it = {.offset = block->offset, .bytes = cw_alloc(block->size, 1)};
    if (block == &spool->last) {
        memcpy(it.bytes, spool->last_bytes.items, block->size);
    } else if (!transfer(spool, *block, it.bytes, false)) {
        fail(spool);
        free(it.bytes);
        return;
    }
    for (size_t at = 0; at < block->size;) {
        struct record *record = (struct record *)(it.bytes + at);
        cw_heap_push(&it.unread, record->time, record);
        at += room_for(record->size);
    }
    CW_PUSH(*open, it);
}

static void close_block(open_blocks *open, struct open_block *block)
{
    free(block->bytes);
    cw_heap_free(&block->unread);
    *block = open->items[--open->count];
}

static cw_time next_time(const struct open_block *block)
{
    return block ? cw_heap_first(&block->unread)->rank : CW_NEVER;
}

/* The one with the next record; NULL if none is open. */
static struct open_block *find_next(const open_blocks *open)
{
    struct open_block *next = NULL;
    for (size_t i = 0; i < open->count; i++) {
        struct open_block *it = &open->items[i];
        if (!next || next_time(it) < next_time(next) ||
            (next_time(it) == next_time(next) && it->offset < next->offset))
            next = it;
    }
    return next;
}

/* Whether a block that is not open yet has a record before those of an open one. */
static bool is_due(const struct block *block, const struct open_block *next)
{
    return !next || block->earliest < next_time(next) ||
           (block->earliest == next_time(next) && block->offset < next->offset);
}

void cw_spool_read(const struct cw_spool *spool, cw_spool_visitor *visit, void *context)
{
    CW_SCOPED(cw_heap) closed = {0};
    for (size_t i = 0; i < spool->written.count; i++)
        cw_heap_push(&closed, spool->written.items[i].earliest, &spool->written.items[i]);
    if (spool->last.size > 0)
        cw_heap_push(&closed, spool->last.earliest, (void *)&spool->last);
    CW_SCRATCH open_blocks open = {0};
    for (bool goes_on = true; goes_on && (open.count > 0 || cw_heap_first(&closed));) {
        struct open_block *next = find_next(&open);
        struct cw_heap_item item;
        if (cw_heap_first(&closed) && is_due(cw_heap_first(&closed)->value, next)) {
            cw_heap_pop(&closed, INT64_MAX, &item);
            open_block(spool, item.value, &open);
        } else if (next && cw_heap_pop(&next->unread, INT64_MAX, &item)) {
            const struct record *record = item.value;
            goes_on = visit(context, record->time, record->bytes, record->size);
            if (!cw_heap_first(&next->unread))
                close_block(&open, next);
        }
    }
    while (open.count > 0)
        close_block(&open, open.items);
}
