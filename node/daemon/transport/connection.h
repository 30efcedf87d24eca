/* A TCP connection, joined to one of the daemon's ZeroMQ sockets through a Unix socket. Bytes pass
 * unchanged, and wait in the kernel while the other side has no room. */
#ifndef CW_NODE_DAEMON_TRANSPORT_CONNECTION_H
#define CW_NODE_DAEMON_TRANSPORT_CONNECTION_H

#include "common/time.h"
#include "node/config/address.h"
#include "node/daemon/transport/zmtp.h"

/* For connecting, for a handshake, and for room in a full window. */
#define CW_CONNECTION_PATIENCE (3 * CW_SECOND)

enum {
    CW_LOCAL_NAME_SIZE = 48 /* of an abstract Unix socket, as text */
};

/* What an event of epoll points to. */
struct cw_side {
    struct cw_connection *connection;
    int fd; /* -1 if not open */
    uint32_t watched;
    bool is_congested;    /* it takes no more for now */
    struct cw_zmtp input; /* what has been read from it */
};

struct cw_connection {
    int epoll_fd;
    struct cw_side tcp, local;
    uint64_t tag; /* the name of the Unix socket */
    char host[CW_ADDRESS_SIZE];
    bool is_dialled;
    bool is_ready;     /* to be joined: the callee has accepted, or the caller has spoken */
    bool is_trusted;   /* with the wide window */
    bool was_hung_up;  /* on purpose, by either end, in the handshake */
    cw_time active_at; /* when it began, took a step of the handshake, or brought a message */
    cw_time deadline;
};

/* It takes over `fd`, and must not move. */
void cw_connection_open(struct cw_connection *connection, int epoll_fd, int fd, cw_time now);

/* Connects it to the ZeroMQ socket that is bound to `local_name`, or else resets it. */
void cw_connection_join(struct cw_connection *connection, const char *local_name, cw_time now);

void cw_connection_handle(struct cw_side *side, uint32_t events, cw_time now);
void cw_connection_trust(struct cw_connection *connection, cw_time now);

/* ZeroMQ has handed over one of its frames. */
void cw_connection_release(struct cw_connection *connection, size_t size, cw_time now);

/* These close the TCP side. The other stays until ZeroMQ has closed its end, so that the memory and
 * the descriptor which it holds there remain accounted for. */
void cw_connection_end(struct cw_connection *connection);
void cw_connection_reset(struct cw_connection *connection);

/* Closes both sides. */
void cw_connection_close(struct cw_connection *connection);

bool cw_connection_is_closed(const struct cw_connection *connection);
bool cw_connection_has_shaken_hands(const struct cw_connection *connection);
bool cw_connection_is_full(const struct cw_connection *connection);

/* The tag of the connection that leads to a descriptor of ZeroMQ's, or 0. */
uint64_t cw_connection_tag_behind(int fd);

#endif
