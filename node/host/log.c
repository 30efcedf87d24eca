#include "node/host/log.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <syslog.h>
#include <unistd.h>

#include "common/id.h"
#include "common/memory.h"
#include "node/host/clock.h"
#include "node/host/throttle.h"

#define FLUSH_PATIENCE CW_SECOND

enum {
    TEXT_BYTES = 2048,
    LINE_BYTES = TEXT_BYTES + 128,
    QUEUE_BYTES = 256 << 10,
    LINE_BURST = 10000,
    LINES_PER_S = 100,
};

struct queued_line {
    struct queued_line *next;
    size_t size;
    char bytes[];
};

/* One for the process, as standard error is. Other processes share that file, so it must stay
 * blocking. What it cannot take at once goes to a thread, which lasts until the queue is empty. */
static struct {
    pthread_mutex_t mutex;
    pthread_cond_t drained;
    struct queued_line *first, *last;
    size_t queued_bytes;
    bool has_writer;
    struct cw_throttle throttle;
    uint64_t dropped;
    char id[CW_ID_SIZE]; /* this and the next are from the last line dropped */
    bool is_journal;
} sink = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
          .throttle = {.interval = CW_SECOND / LINES_PER_S, .burst = LINE_BURST}};

/* The variable is inherited by processes whose standard error goes elsewhere. */
bool cw_log_goes_to_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!stream || fstat(STDERR_FILENO, &status) != 0)
        return false;
    char own[48];
    snprintf(own, sizeof own, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    return strcmp(stream, own) == 0;
}

static size_t format_line(char line[LINE_BYTES], const char *id, bool is_journal, int priority,
                          const char *text)
{
    if (is_journal)
        return (size_t)snprintf(line, LINE_BYTES, "<%d>%s\n", priority, text);
    return (size_t)snprintf(line, LINE_BYTES, "cellweaved%s%s: %s%s\n", *id ? " " : "", id,
                            priority == LOG_WARNING ? "warning: " : "", text);
}

/* Returns how many bytes are dealt with. Terminals, and pipes on older kernels, take none. */
static size_t write_at_once(const char *bytes, size_t size)
{
    struct stat status;
    if (fstat(STDERR_FILENO, &status) != 0)
        return size;
    ssize_t written;
    if (S_ISREG(status.st_mode))
        written = write(STDERR_FILENO, bytes, size);
    else if (S_ISSOCK(status.st_mode))
        written = send(STDERR_FILENO, bytes, size, MSG_DONTWAIT | MSG_NOSIGNAL);
    else
        written = pwritev2(STDERR_FILENO, &(struct iovec){(void *)bytes, size}, 1, -1, RWF_NOWAIT);
    return written >= 0 ? (size_t)written : errno == EPIPE ? size : 0;
}

static void write_patiently(const char *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        ssize_t written = write(STDERR_FILENO, bytes + at, size - at);
        if (written > 0)
            at += (size_t)written;
        else if (written < 0 && (errno == EAGAIN || errno == EINTR))
            poll(&(struct pollfd){STDERR_FILENO, POLLOUT, 0}, 1, -1);
        else
            return;
    }
}

/* Hold the mutex for this and the next two. */
static void put(const char *bytes, size_t size)
{
    size_t written = sink.first ? 0 : write_at_once(bytes, size);
    if (written == size)
        return;
    struct queued_line *line = cw_alloc(1, sizeof *line + size - written);
    line->size = size - written;
    memcpy(line->bytes, bytes + written, line->size);
    *(sink.first ? &sink.last->next : &sink.first) = line;
    sink.last = line;
    sink.queued_bytes += line->size;
}

static void put_dropped(void)
{
    if (sink.dropped == 0)
        return;
    char text[128], line[LINE_BYTES];
    snprintf(text, sizeof text,
             "dropped %" PRIu64 " lines of the log, which came too fast or were not read",
             sink.dropped);
    sink.dropped = 0;
    put(line, format_line(line, sink.id, sink.is_journal, LOG_WARNING, text));
}

static void *write_queue(void *unused);

/* If the machine has no thread to give, the next line tries again. */
static void start_writer(void)
{
    if (!sink.first || sink.has_writer)
        return;
    /* The thread takes no signal, not even SIGTTOU, which would stop the whole process. */
    sigset_t all, usual;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    pthread_t thread;
    sink.has_writer = pthread_create(&thread, NULL, write_queue, NULL) == 0;
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
    if (sink.has_writer)
        pthread_detach(thread);
}

static void *write_queue(void *unused)
{
    pthread_mutex_lock(&sink.mutex);
    for (struct queued_line *line; (line = sink.first);) {
        pthread_mutex_unlock(&sink.mutex);
        write_patiently(line->bytes, line->size);
        pthread_mutex_lock(&sink.mutex);
        sink.first = line->next;
        sink.queued_bytes -= line->size;
        free(line);
        if (!sink.first)
            put_dropped();
    }
    sink.has_writer = false;
    pthread_cond_broadcast(&sink.drained);
    pthread_mutex_unlock(&sink.mutex);
    return unused;
}

/* Once it drops lines, it waits for room for many, so that there are few gaps. */
static bool has_room(size_t size, cw_time now)
{
    cw_time room = cw_throttle_room(&sink.throttle, now);
    return sink.dropped ? !sink.first && room >= LINES_PER_S
                        : sink.queued_bytes + size <= QUEUE_BYTES && room >= 1;
}

static void make_printable(char *text)
{
    while (*text) {
        size_t size = cw_printable_size(text);
        if (size == 0)
            *text = *text == '\t' ? ' ' : '?';
        text += CW_MAX(size, 1);
    }
}

static void write_line(const struct cw_log *log, int priority, const char *format,
                       va_list arguments) CW_PRINTF(3, 0);

static void write_line(const struct cw_log *log, int priority, const char *format,
                       va_list arguments)
{
    char text[TEXT_BYTES], line[LINE_BYTES];
    vsnprintf(text, sizeof text, format, arguments);
    make_printable(text);
    const char *id = log->id ? log->id : "";
    size_t size = format_line(line, id, log->is_journal, priority, text);
    pthread_mutex_lock(&sink.mutex);
    cw_time now = cw_clock_now();
    if (has_room(size, now) || (priority == LOG_ERR && !sink.first)) {
        cw_throttle_count(&sink.throttle, now);
        put_dropped();
        put(line, size);
    } else {
        sink.dropped++;
        snprintf(sink.id, sizeof sink.id, "%s", id);
        sink.is_journal = log->is_journal;
    }
    start_writer();
    pthread_mutex_unlock(&sink.mutex);
}

void cw_log_flush(void)
{
    struct timespec deadline = cw_clock_timespec(cw_clock_now() + FLUSH_PATIENCE);
    pthread_mutex_lock(&sink.mutex);
    put_dropped();
    start_writer();
    while (sink.has_writer &&
           pthread_cond_clockwait(&sink.drained, &sink.mutex, CLOCK_MONOTONIC, &deadline) == 0)
        ;
    pthread_mutex_unlock(&sink.mutex);
}

void cw_log_info(const struct cw_log *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!log->is_quiet)
        write_line(log, LOG_INFO, format, arguments);
    va_end(arguments);
}

void cw_log_warning(const struct cw_log *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_line(log, LOG_WARNING, format, arguments);
    va_end(arguments);
}

void cw_log_error(const struct cw_log *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_line(log, LOG_ERR, format, arguments);
    va_end(arguments);
}
