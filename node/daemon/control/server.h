/* A stream server that gives each client one answer, and never waits for any of them. */
#ifndef CW_NODE_DAEMON_CONTROL_SERVER_H
#define CW_NODE_DAEMON_CONTROL_SERVER_H

#include "common/memory.h"
#include "node/host/loop.h"

enum {
    CW_MAX_CLIENTS = 16, /* one more displaces the oldest that is not watching */
    CW_MAX_WATCHERS = 8,
    CW_MAX_BACKLOG_BYTES = 256 << 10, /* a watcher that is further behind is dropped */
};

#define CW_CLIENT_PATIENCE (10 * CW_SECOND) /* to ask, and again to take the answer */

struct cw_client {
    bool is_open, is_answered, is_watching;
    int fd;
    cw_time deadline;
    CW_LIST(char) buffer; /* the request so far; then what is still to be sent */
    size_t sent;
};

/* The owner fills in the first group, and leaves the rest zero. It must not move. */
struct cw_server {
    struct cw_loop *loop;
    size_t max_request_bytes;
    const char *terminator; /* ends a request, as does the end of the stream */
    /* Returns text for the server to free. A request over the limit comes as far as it was read.
     * Setting `is_watching` keeps the client for broadcasts. */
    char *(*answer)(void *context, struct cw_bytes request, bool *is_watching);
    void *context;

    bool is_open;
    int listener, poller;
    struct cw_client clients[CW_MAX_CLIENTS];
    size_t watchers;
};

/* Takes over a socket that is bound and does not block, either way. */
bool cw_server_open(struct cw_server *server, int listener, struct cw_error *error);
void cw_server_close(struct cw_server *server);

/* Call when the loop's timer fires. */
void cw_server_tend(struct cw_server *server, cw_time now);

void cw_server_broadcast(struct cw_server *server, const char *text);

#endif
