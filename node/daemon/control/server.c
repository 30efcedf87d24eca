#include "node/daemon/control/server.h"

#include <sys/epoll.h>

#include "node/host/clock.h"

enum {
    READ_BYTES = 16 << 10 /* from one client, before the rest of the daemon gets its turn */
};

/* A hook that is being started shares the descriptor, so closing might not end the polling. */
static void drop(struct cw_server *server, struct cw_client *client)
{
    if (!client->is_open)
        return;
    server->watchers -= client->is_watching;
    epoll_ctl(server->poller, EPOLL_CTL_DEL, client->fd, NULL);
    close(client->fd);
    free(client->buffer.items);
    *client = (struct cw_client){0};
}

static void flush(struct cw_server *server, struct cw_client *client)
{
    ssize_t sent = send(client->fd, client->buffer.items + client->sent,
                        client->buffer.count - client->sent, MSG_NOSIGNAL);
    client->sent += sent > 0 ? (size_t)sent : 0;
    bool is_done = client->sent == client->buffer.count;
    if ((sent < 0 && errno != EAGAIN) || (is_done && !client->is_watching)) {
        drop(server, client);
        return;
    }
    epoll_ctl(server->poller, EPOLL_CTL_MOD, client->fd,
              &(struct epoll_event){is_done ? 0 : EPOLLOUT, {.ptr = client}});
}

static void write_to(struct cw_server *server, struct cw_client *client, const char *text)
{
    size_t waiting = client->buffer.count - client->sent, size = strlen(text);
    if (waiting > CW_MAX_BACKLOG_BYTES) {
        drop(server, client);
        return;
    }
    memmove(client->buffer.items, client->buffer.items + client->sent, waiting);
    CW_RESERVE(client->buffer, waiting + size + 1);
    memcpy(client->buffer.items + waiting, text, size + 1);
    client->buffer.count = waiting + size;
    client->sent = 0;
    flush(server, client);
}

static void answer(struct cw_server *server, struct cw_client *client, size_t size)
{
    bool is_watching = false;
    char *text = server->answer(
        server->context, (struct cw_bytes){(uint8_t *)client->buffer.items, size}, &is_watching);
    client->is_answered = true;
    client->is_watching = is_watching;
    server->watchers += is_watching;
    client->deadline = is_watching ? CW_NEVER : cw_clock_now() + CW_CLIENT_PATIENCE;
    client->buffer.count = 0;
    write_to(server, client, text);
    free(text);
}

static void read_from(struct cw_server *server, struct cw_client *client)
{
    size_t had = client->buffer.count, length = strlen(server->terminator);
    CW_RESERVE(client->buffer, had + READ_BYTES);
    char *text = client->buffer.items;
    ssize_t got = recv(client->fd, text + had, READ_BYTES, 0);
    if (got < 0 || (got == 0 && had == 0)) {
        if (got == 0 || errno != EAGAIN)
            drop(server, client);
        return;
    }
    size_t size = client->buffer.count += (size_t)got, from = had - CW_MIN(had, length);
    const char *end = memmem(text + from, size - from, server->terminator, length);
    if (end || got == 0 || size > server->max_request_bytes)
        answer(server, client, end ? (size_t)(end - text) : size);
}

static void admit(struct cw_server *server)
{
    int fd = accept4(server->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0)
        return;
    struct cw_client *client = server->clients; /* a free one has the deadline 0 */
    for (size_t i = 1; i < CW_MAX_CLIENTS; i++)
        if (server->clients[i].deadline < client->deadline)
            client = &server->clients[i];
    drop(server, client);
    *client = (struct cw_client){true, .fd = fd, .deadline = cw_clock_now() + CW_CLIENT_PATIENCE};
    epoll_ctl(server->poller, EPOLL_CTL_ADD, fd, &(struct epoll_event){EPOLLIN, {.ptr = client}});
    cw_loop_wake_by(server->loop, client->deadline);
}

/* One event a turn: epoll takes the ready ones in rotation. */
static int serve(zloop_t *zloop, zmq_pollitem_t *item, void *context)
{
    (void)zloop;
    struct cw_server *server = context;
    struct epoll_event event;
    if (server->loop->is_stopped || epoll_wait(item->fd, &event, 1, 0) != 1)
        return 0;
    struct cw_client *client = event.data.ptr;
    if (!client)
        admit(server);
    else if (!client->is_answered)
        read_from(server, client);
    else if (event.events & (EPOLLHUP | EPOLLERR))
        drop(server, client);
    else
        flush(server, client);
    return 0;
}

bool cw_server_open(struct cw_server *server, int listener, struct cw_error *error)
{
    server->is_open = true;
    server->listener = listener;
    server->poller = epoll_create1(EPOLL_CLOEXEC);
    if (server->poller < 0 || listen(listener, SOMAXCONN) != 0 ||
        epoll_ctl(server->poller, EPOLL_CTL_ADD, listener, &(struct epoll_event){EPOLLIN, {0}}))
        return cw_fail(error, CW_SYSTEM, "cannot listen: %s", strerror(errno));
    cw_loop_watch(server->loop, server->poller, serve, server);
    return true;
}

void cw_server_close(struct cw_server *server)
{
    if (!server->is_open)
        return;
    for (size_t i = 0; i < CW_MAX_CLIENTS; i++)
        drop(server, &server->clients[i]);
    close(server->listener);
    if (server->poller >= 0)
        close(server->poller);
    server->is_open = false;
}

void cw_server_tend(struct cw_server *server, cw_time now)
{
    for (size_t i = 0; i < CW_MAX_CLIENTS; i++) {
        struct cw_client *client = &server->clients[i];
        if (now >= client->deadline)
            drop(server, client);
        else
            cw_loop_wake_by(server->loop, client->deadline);
    }
}

void cw_server_broadcast(struct cw_server *server, const char *text)
{
    for (size_t i = 0; i < CW_MAX_CLIENTS; i++)
        if (server->clients[i].is_watching)
            write_to(server, &server->clients[i], text);
}
