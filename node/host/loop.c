#include "node/host/loop.h"

#include <malloc.h>
#include <sys/epoll.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>

#include "node/config/config.h"
#include "node/host/clock.h"

#define TRIM_INTERVAL (2 * CW_SECOND)

enum {
    MESSAGES_PER_TURN = 256 /* from one socket, before the others get theirs */
};

/* Plans and connections leave free pages amid the heap, which glibc would keep. */
static void trim_heap(struct cw_loop *loop, cw_time now)
{
    if (now < loop->trim_at)
        return;
    loop->trim_at = now + TRIM_INTERVAL;
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

static int read_timer(zloop_t *zloop, zmq_pollitem_t *item, void *context)
{
    (void)zloop;
    struct cw_loop *loop = context;
    uint64_t expiries;
    if (!loop->is_stopped && read(item->fd, &expiries, sizeof expiries) > 0) {
        loop->timer_at = CW_NEVER;
        loop->handlers.on_timer(loop->handlers.context, cw_clock_now());
        trim_heap(loop, cw_clock_now());
    }
    return loop->is_stopped ? -1 : 0;
}

static int read_signal(zloop_t *zloop, zmq_pollitem_t *item, void *context)
{
    (void)zloop;
    struct cw_loop *loop = context;
    struct signalfd_siginfo signal;
    if (read(item->fd, &signal, sizeof signal) == sizeof signal && !loop->is_stopped)
        loop->handlers.on_signal(loop->handlers.context, (int)signal.ssi_signo);
    return 0;
}

/* ZeroMQ's descriptor is always writable, so asking for that keeps a backlog among the ready. */
static void register_reader(struct cw_reader *reader, int operation)
{
    epoll_ctl(reader->loop->sockets_fd, operation, zsock_fd(reader->socket),
              &(struct epoll_event){reader->has_backlog ? EPOLLOUT : EPOLLIN, {.ptr = reader}});
}

void cw_reader_start(struct cw_reader *reader)
{
    reader->has_backlog = true; /* for all that we know */
    register_reader(reader, EPOLL_CTL_ADD);
}

void cw_reader_stop(struct cw_reader *reader)
{
    if (!reader->socket)
        return;
    register_reader(reader, EPOLL_CTL_DEL);
    reader->loop->removals++;
}

static void set_backlog(struct cw_reader *reader, bool has_backlog)
{
    if (reader->has_backlog == has_backlog)
        return;
    reader->has_backlog = has_backlog;
    register_reader(reader, EPOLL_CTL_MOD);
}

int cw_reader_check(struct cw_reader *reader)
{
    int events = zsock_events(reader->socket);
    if (events & ZMQ_POLLIN)
        set_backlog(reader, true);
    return events;
}

/* After a removal, the rest of the events may point to what has gone; they come again. */
static int read_sockets(zloop_t *zloop, zmq_pollitem_t *item, void *context)
{
    (void)zloop;
    const struct cw_loop *loop = context;
    struct epoll_event events[CW_MAX_PEERS + 2];
    int count = epoll_wait(item->fd, events, CW_COUNT(events), 0);
    size_t removals = loop->removals;
    for (int i = 0; i < count && loop->removals == removals; i++) {
        struct cw_reader *reader = events[i].data.ptr;
        size_t taken = 0;
        for (; taken < MESSAGES_PER_TURN && zsock_events(reader->socket) & ZMQ_POLLIN; taken++)
            reader->on_message(reader->context);
        set_backlog(reader, taken == MESSAGES_PER_TURN);
    }
    return 0;
}

static void set_up_zeromq(void)
{
#ifdef M_ARENA_MAX
    mallopt(M_ARENA_MAX, 1); /* what one of ZeroMQ's threads frees, another can use */
    /* Its buffers are mostly untouched, which is free only on fresh pages. */
    mallopt(M_MMAP_THRESHOLD, 12 << 10);
#endif
    zsys_handler_set(NULL);
    zsys_init();
    zsys_set_logstream(NULL); /* every failure that matters is reported in our own words */
    zsys_set_max_sockets(2 * CW_MAX_PEERS + 8);
}

bool cw_loop_open(struct cw_loop *loop, struct cw_loop_handlers handlers, struct cw_error *error)
{
    /* Blocked before ZeroMQ starts its threads, which inherit that. */
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    *loop = (struct cw_loop){
        .handlers = handlers,
        .signal_fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC),
        .timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC),
        .sockets_fd = epoll_create1(EPOLL_CLOEXEC),
        .timer_at = CW_NEVER,
    };
    if (loop->signal_fd < 0 || loop->timer_fd < 0 || loop->sockets_fd < 0)
        return cw_fail(error, CW_SYSTEM, "cannot make a timer: %s", strerror(errno));
    set_up_zeromq();
    loop->zloop = zloop_new();
    /* First, so that after a stall the messages are read before any peer is found silent. */
    cw_loop_watch(loop, loop->sockets_fd, read_sockets, loop);
    cw_loop_watch(loop, loop->signal_fd, read_signal, loop);
    cw_loop_watch(loop, loop->timer_fd, read_timer, loop);
    return true;
}

void cw_loop_close(struct cw_loop *loop)
{
    zloop_destroy(&loop->zloop);
    if (loop->timer_fd >= 0)
        close(loop->timer_fd);
    if (loop->sockets_fd >= 0)
        close(loop->sockets_fd);
    if (loop->signal_fd >= 0)
        close(loop->signal_fd);
}

void cw_loop_watch(struct cw_loop *loop, int fd, zloop_fn *handler, void *context)
{
    zmq_pollitem_t item = {NULL, fd, ZMQ_POLLIN, 0};
    zloop_poller(loop->zloop, &item, handler, context);
    zloop_poller_set_tolerant(loop->zloop, &item);
}

void cw_loop_unwatch(struct cw_loop *loop, int fd)
{
    zloop_poller_end(loop->zloop, &(zmq_pollitem_t){.fd = fd});
}

void cw_loop_wake_by(struct cw_loop *loop, cw_time time)
{
    if (time >= loop->timer_at)
        return;
    loop->timer_at = time;
    /* Relative, since tools that fake the date shift absolute timers on any clock. */
    cw_time wait = time - cw_clock_now();
    struct itimerspec setting = {.it_value = cw_clock_timespec(CW_MAX(wait, 1))};
    timerfd_settime(loop->timer_fd, 0, &setting, NULL);
}

void cw_loop_run(struct cw_loop *loop)
{
    /* zloop also returns when the process has been stopped and continued. */
    while (!loop->is_stopped)
        zloop_start(loop->zloop);
}

void cw_loop_stop(struct cw_loop *loop)
{
    loop->is_stopped = true;
    cw_loop_wake_by(loop, 0);
}
