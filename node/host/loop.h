/* The daemon's event loop: CZMQ's, with one timer on the monotonic clock and signals as events.
 * zloop's own timers count milliseconds, and fire in a burst after a stall. */
#ifndef CW_NODE_HOST_LOOP_H
#define CW_NODE_HOST_LOOP_H

#include <czmq.h>

#include "common/error.h"
#include "common/time.h"

struct cw_loop_handlers {
    void (*on_timer)(void *context, cw_time now); /* asks again for whatever is not yet due */
    void (*on_signal)(void *context, int signal); /* SIGHUP, SIGINT or SIGTERM */
    void *context;
};

struct cw_loop {
    zloop_t *zloop;
    struct cw_loop_handlers handlers;
    int timer_fd, signal_fd;
    int sockets_fd;  /* epoll, for ZeroMQ's sockets */
    size_t removals; /* of readers, so far */
    cw_time timer_at, trim_at;
    bool is_stopped;
};

/* Call before any socket is made. The loop must not move, and is to be closed either way. */
bool cw_loop_open(struct cw_loop *loop, struct cw_loop_handlers handlers, struct cw_error *error);
void cw_loop_close(struct cw_loop *loop);

void cw_loop_watch(struct cw_loop *loop, int fd, zloop_fn *handler, void *context);
void cw_loop_unwatch(struct cw_loop *loop, int fd);

/* Reads one ZeroMQ socket. zloop's own readers cost system calls for every socket at every turn. */
struct cw_reader {
    struct cw_loop *loop;
    zsock_t *socket;
    void (*on_message)(void *context); /* takes one; it must not stop its own reader */
    void *context;
    bool has_backlog;
};

/* Fill in all but the last member. It must not move, and is stopped before its socket goes. */
void cw_reader_start(struct cw_reader *reader);
void cw_reader_stop(struct cw_reader *reader);

/* Returns the socket's ZMQ_EVENTS. Call it after any use of the socket outside `on_message`, since
 * that may swallow ZeroMQ's signal that a message has come. */
int cw_reader_check(struct cw_reader *reader);

/* Has the timer fire at `time`, unless it will sooner. */
void cw_loop_wake_by(struct cw_loop *loop, cw_time time);

/* Returns soon after a handler has called cw_loop_stop. */
void cw_loop_run(struct cw_loop *loop);
void cw_loop_stop(struct cw_loop *loop);

#endif
