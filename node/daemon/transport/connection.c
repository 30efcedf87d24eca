#include "node/daemon/transport/connection.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "node/daemon/transport/tcp.h"
#include "protocol/wire.h"

enum {
    CHUNK_BYTES = 8192 /* what ZeroMQ reads at a time */
};

static struct cw_zmtp_load window_of(const struct cw_side *side)
{
    static const struct cw_zmtp_load narrow = {4096, 4, 4},
                                     wide = {(size_t)2 * CW_MAX_PACKET_BYTES, 1024, 64},
                                     unlimited = {SIZE_MAX, SIZE_MAX, SIZE_MAX};
    if (side == &side->connection->local)
        return unlimited;
    return side->connection->is_trusted ? wide : narrow;
}

static struct cw_side *opposite(struct cw_side *side)
{
    struct cw_connection *connection = side->connection;
    return side == &connection->tcp ? &connection->local : &connection->tcp;
}

bool cw_connection_is_closed(const struct cw_connection *connection)
{
    return connection->tcp.fd < 0 && connection->local.fd < 0;
}

bool cw_connection_has_shaken_hands(const struct cw_connection *connection)
{
    const struct cw_zmtp *in = &connection->tcp.input, *out = &connection->local.input;
    return in->handshake_frames + out->handshake_frames == 2 * CW_ZMTP_HANDSHAKE_FRAMES &&
           !in->is_refusal && !out->is_refusal;
}

bool cw_connection_is_full(const struct cw_connection *connection)
{
    return cw_zmtp_is_full(&connection->tcp.input, window_of(&connection->tcp));
}

static void watch(struct cw_side *side, uint32_t events)
{
    events |= EPOLLERR; /* always reported, and so `watched` is 0 only at first */
    if (side->fd >= 0 && events != side->watched)
        epoll_ctl(side->connection->epoll_fd, side->watched ? EPOLL_CTL_MOD : EPOLL_CTL_ADD,
                  side->fd, &(struct epoll_event){events, {.ptr = side}});
    side->watched = events;
}

/* A hook that is being started shares the descriptor, so closing might not end the watching. */
static void close_side(struct cw_side *side)
{
    if (side->fd < 0)
        return;
    epoll_ctl(side->connection->epoll_fd, EPOLL_CTL_DEL, side->fd, NULL);
    close(side->fd);
    side->fd = -1;
}

static uint32_t interest(struct cw_side *side)
{
    bool may_read =
        !opposite(side)->is_congested && !cw_zmtp_is_full(&side->input, window_of(side));
    return (may_read ? EPOLLIN : 0u) | (side->is_congested ? EPOLLOUT : 0u);
}

/* Sets what to wait for, and for how long. */
static void update(struct cw_connection *connection, cw_time now)
{
    if (connection->tcp.fd < 0)
        return;
    if (connection->local.fd < 0) {
        uint32_t readiness = connection->is_dialled ? EPOLLOUT : EPOLLIN;
        watch(&connection->tcp, EPOLLRDHUP | (connection->is_ready ? 0 : readiness));
        return;
    }
    watch(&connection->tcp, interest(&connection->tcp));
    watch(&connection->local, interest(&connection->local));
    if (cw_connection_is_full(connection))
        cw_time_lower(&connection->deadline, now + CW_CONNECTION_PATIENCE);
    else if (cw_connection_has_shaken_hands(connection))
        connection->deadline = CW_NEVER;
}

void cw_connection_open(struct cw_connection *connection, int epoll_fd, int fd, cw_time now)
{
    connection->epoll_fd = epoll_fd;
    connection->tcp = (struct cw_side){.connection = connection, .fd = fd};
    connection->local = (struct cw_side){.connection = connection, .fd = -1};
    connection->is_ready = !connection->is_dialled && recv(fd, &(char){0}, 1, MSG_PEEK) > 0;
    connection->active_at = now;
    connection->deadline = now + CW_CONNECTION_PATIENCE;
    update(connection, now);
}

static uint64_t tag_of(const struct sockaddr_un *name)
{
    uint64_t tag;
    memcpy(&tag, name->sun_path, sizeof tag);
    return name->sun_family == AF_UNIX ? tag : 0;
}

uint64_t cw_connection_tag_behind(int fd)
{
    struct sockaddr_un name = {0};
    getpeername(fd, (struct sockaddr *)&name, &(socklen_t){sizeof name});
    return tag_of(&name);
}

void cw_connection_join(struct cw_connection *connection, const char *local_name, cw_time now)
{
    struct sockaddr_un own = {.sun_family = AF_UNIX}, target = own;
    snprintf(target.sun_path + 1, sizeof target.sun_path - 1, "%s", local_name);
    size_t size = offsetof(struct sockaddr_un, sun_path) + 1 + strlen(local_name);
    int fd = connection->local.fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    /* Bound to no name, it is given an unused one of six bytes. */
    if (fd < 0 || bind(fd, (struct sockaddr *)&own, sizeof own.sun_family) != 0 ||
        getsockname(fd, (struct sockaddr *)&own, &(socklen_t){sizeof own}) != 0 ||
        connect(fd, (struct sockaddr *)&target, (socklen_t)size) != 0) {
        close_side(&connection->local);
        cw_connection_reset(connection);
        return;
    }
    cw_tcp_tune(connection->tcp.fd);
    connection->tag = tag_of(&own);
    connection->active_at = now;
    connection->deadline = now + CW_CONNECTION_PATIENCE;
    update(connection, now);
}

/* Takes from a side only what the other has accepted. Returns as recv() does. */
static ssize_t forward(struct cw_side *from)
{
    uint8_t chunk[CHUNK_BYTES];
    struct cw_side *to = opposite(from);
    ssize_t size = recv(from->fd, chunk, sizeof chunk, MSG_PEEK);
    if (size <= 0)
        return size;
    struct cw_zmtp trial = from->input;
    size_t allowed = cw_zmtp_pass(&trial, (struct cw_bytes){chunk, (size_t)size}, window_of(from));
    ssize_t sent = to->fd >= 0 ? send(to->fd, chunk, allowed, MSG_NOSIGNAL) : (ssize_t)allowed;
    to->is_congested = sent < (ssize_t)allowed;
    if (sent <= 0) {
        errno = EAGAIN;
        return -1;
    }
    cw_zmtp_pass(&from->input, (struct cw_bytes){chunk, (size_t)sent}, window_of(from));
    return recv(from->fd, chunk, (size_t)sent, 0);
}

void cw_connection_end(struct cw_connection *connection)
{
    close_side(&connection->tcp);
    connection->deadline = CW_NEVER;
    if (connection->local.fd >= 0)
        shutdown(connection->local.fd, SHUT_WR);
    watch(&connection->local, EPOLLIN);
}

void cw_connection_reset(struct cw_connection *connection)
{
    if (connection->tcp.fd >= 0)
        cw_tcp_reset_on_close(connection->tcp.fd);
    cw_connection_end(connection);
}

void cw_connection_close(struct cw_connection *connection)
{
    close_side(&connection->local);
    cw_connection_end(connection);
}

static void relay(struct cw_side *side, uint32_t events, cw_time now)
{
    struct cw_connection *connection = side->connection;
    bool is_broken = events & (EPOLLERR | EPOLLHUP), is_local = side == &connection->local;
    if (events & EPOLLOUT)
        side->is_congested = false;
    if (!(events & EPOLLIN) && !is_broken)
        return;
    uint8_t steps = side->input.handshake_frames;
    ssize_t size = forward(side);
    if (side->input.handshake_frames > steps)
        connection->active_at = now;
    if (size > 0 || (size < 0 && errno == EAGAIN && !is_broken))
        return;
    if (connection->tcp.fd >= 0 && !cw_connection_has_shaken_hands(connection))
        connection->was_hung_up = is_local || !is_broken;
    (is_local ? cw_connection_close : cw_connection_end)(connection);
}

void cw_connection_handle(struct cw_side *side, uint32_t events, cw_time now)
{
    struct cw_connection *connection = side->connection;
    if (side->fd < 0)
        return;
    if (connection->local.fd >= 0) {
        relay(side, events, now);
    } else if (events & (EPOLLERR | EPOLLHUP | EPOLLRDHUP)) {
        connection->was_hung_up = !(events & (EPOLLERR | EPOLLHUP));
        cw_connection_end(connection);
    } else {
        connection->is_ready = true;
    }
    update(connection, now);
}

void cw_connection_trust(struct cw_connection *connection, cw_time now)
{
    connection->is_trusted = true;
    update(connection, now);
}

void cw_connection_release(struct cw_connection *connection, size_t size, cw_time now)
{
    cw_zmtp_release(&connection->tcp.input, size);
    connection->active_at = now;
    connection->deadline = CW_NEVER;
    cw_connection_trust(connection, now);
}
