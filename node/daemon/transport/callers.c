#include "node/daemon/transport/callers.h"

#include <errno.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "common/id.h"
#include "node/daemon/transport/tcp.h"

#define ACCEPT_INTERVAL (CW_SECOND / 5000)
#define JOIN_INTERVAL (CW_SECOND / 500) /* a handshake costs far more than an accept */
#define PAUSE (5 * CW_MILLISECOND)

enum {
    SPARE_PENDING = 256, /* beyond one for each peer */
    FEW_PENDING = 16,
    MOST_OF_A_PEER = 4,
    MOST_PENDING_AND_TRUSTED = 4,
    UNKNOWN_HOST_RANK = 4,
    MOST_KNOWN_HOSTS = 4096,
    ACCEPTS_PER_TURN = 16,
};

struct census {
    size_t open, joined, pending, pending_and_trusted;
    struct cw_caller *worst; /* of the pending */
    struct cw_caller *next;  /* to be joined */
};

static size_t most_pending(const struct cw_callers *callers)
{
    return callers->peers + SPARE_PENDING;
}

/* An allowance grows by one each `interval`, up to `burst`. */
static bool is_spent(cw_time spent_until, cw_time interval, size_t burst, cw_time now)
{
    return spent_until + interval > now + (cw_time)burst * interval;
}

static void spend(cw_time *spent_until, cw_time interval, cw_time now)
{
    *spent_until = CW_MAX(*spent_until, now) + interval;
}

static bool is_pending(const struct cw_caller *caller)
{
    return !caller->owner && caller->connection.tcp.fd >= 0;
}

/* Each stage that a caller has reached buys it another second in which to take its next step. */
static cw_time stale_at(const struct cw_caller *caller)
{
    const struct cw_connection *connection = &caller->connection;
    return connection->active_at +
           CW_SECOND * (connection->is_ready + cw_connection_has_shaken_hands(connection));
}

static bool is_worse(const struct cw_caller *a, const struct cw_caller *b)
{
    return a->rank != b->rank ? a->rank > b->rank : stale_at(a) < stale_at(b);
}

/* A host's rank is the number of its pending callers, and more if no peer is known to be there. */
static void update_ranks(struct cw_callers *callers, struct cw_caller *caller)
{
    if (caller->is_counted == is_pending(caller))
        return;
    caller->is_counted = !caller->is_counted;
    bool is_known = cw_index_get(&callers->known_hosts, caller->host_key) != CW_NONE;
    caller->rank = is_known ? 1 : 1 + UNKNOWN_HOST_RANK;
    for (size_t i = 0; i < callers->list.count; i++) {
        struct cw_caller *other = callers->list.items[i];
        if (other != caller && other->is_counted && other->host_key == caller->host_key) {
            other->rank = caller->is_counted ? other->rank + 1 : other->rank - 1;
            caller->rank++;
        }
    }
}

static struct census take_census(const struct cw_callers *callers)
{
    struct census census = {0};
    for (size_t i = 0; i < callers->list.count; i++) {
        struct cw_caller *caller = callers->list.items[i];
        const struct cw_connection *connection = &caller->connection;
        census.open += connection->tcp.fd >= 0;
        census.joined += connection->local.fd >= 0;
        if (!is_pending(caller))
            continue;
        census.pending++;
        census.pending_and_trusted += connection->is_trusted;
        if (!census.worst || is_worse(caller, census.worst))
            census.worst = caller;
        const struct cw_caller *next = census.next;
        if (connection->local.fd < 0 &&
            (!next || (connection->is_ready != next->connection.is_ready ? connection->is_ready
                                                                         : is_worse(next, caller))))
            census.next = caller;
    }
    return census;
}

size_t cw_callers_joined(const struct cw_callers *callers)
{
    return take_census(callers).joined;
}

static struct census turn_away_excess(struct cw_callers *callers)
{
    for (;;) {
        struct census census = take_census(callers);
        if (!census.worst ||
            (census.pending <= most_pending(callers) && census.open <= callers->room))
            return census;
        callers->complain(callers->context, CW_COMPLAINT_CROWD, census.worst->connection.host);
        cw_connection_reset(&census.worst->connection);
        update_ranks(callers, census.worst);
    }
}

static void pause_listening(struct cw_callers *callers, cw_time now)
{
    epoll_ctl(callers->epoll_fd, EPOLL_CTL_DEL, callers->listener, NULL);
    callers->listen_at = now + PAUSE;
}

void cw_callers_accept(struct cw_callers *callers, cw_time now)
{
    char host[CW_ADDRESS_SIZE];
    for (size_t i = 0; i < ACCEPTS_PER_TURN && callers->listen_at == CW_NEVER; i++) {
        int fd = cw_tcp_accept(callers->listener, host);
        if (fd < 0) {
            if (errno != EAGAIN)
                pause_listening(callers, now);
            return;
        }
        struct cw_caller *caller = cw_alloc(1, sizeof *caller);
        memcpy(caller->connection.host, host, sizeof host);
        caller->host_key = cw_id_key(host);
        cw_connection_open(&caller->connection, callers->epoll_fd, fd, now);
        CW_PUSH(callers->list, caller);
        update_ranks(callers, caller);
        turn_away_excess(callers);
        spend(&callers->accepted_until, ACCEPT_INTERVAL, now);
        if (is_spent(callers->accepted_until, ACCEPT_INTERVAL, most_pending(callers), now)) {
            callers->complain(callers->context, CW_COMPLAINT_CROWD, host);
            pause_listening(callers, now);
        }
    }
}

/* ZeroMQ speaks first to a silent caller only while there is no crowd. True if any must wait. */
static bool join_next(struct cw_callers *callers, struct census *census, cw_time now)
{
    for (; census->next; *census = take_census(callers)) {
        struct cw_connection *connection = &census->next->connection;
        if (!connection->is_ready && census->pending > FEW_PENDING)
            return false;
        size_t burst = connection->is_ready ? most_pending(callers) : FEW_PENDING;
        if (census->joined >= callers->room ||
            is_spent(callers->joined_until, JOIN_INTERVAL, burst, now))
            return true;
        spend(&callers->joined_until, JOIN_INTERVAL, now);
        cw_connection_join(connection, callers->local_name, now);
    }
    return false;
}

static void expire(struct cw_callers *callers, struct cw_connection *connection)
{
    if (cw_connection_has_shaken_hands(connection))
        callers->complain(callers->context, CW_COMPLAINT_OVERFLOW, connection->host);
    cw_connection_reset(connection);
}

static void sweep(struct cw_callers *callers, cw_time now)
{
    for (size_t i = callers->list.count; i-- > 0;) {
        struct cw_caller *caller = callers->list.items[i];
        if (now >= caller->connection.deadline)
            expire(callers, &caller->connection);
        update_ranks(callers, caller);
        if (cw_connection_is_closed(&caller->connection)) {
            callers->list.items[i] = callers->list.items[--callers->list.count];
            free(caller);
        }
    }
}

cw_time cw_callers_tend(struct cw_callers *callers, cw_time now)
{
    if (now >= callers->listen_at) {
        epoll_ctl(callers->epoll_fd, EPOLL_CTL_ADD, callers->listener,
                  &(struct epoll_event){EPOLLIN, {.ptr = callers}});
        callers->listen_at = CW_NEVER;
    }
    sweep(callers, now);
    struct census census = turn_away_excess(callers);
    cw_time due = join_next(callers, &census, now) ? now + PAUSE : CW_NEVER;
    for (size_t i = 0; i < callers->list.count; i++) {
        struct cw_connection *connection = &callers->list.items[i]->connection;
        /* A first message may be long, but one key must not fill every pending caller's window. */
        if (!connection->is_trusted && cw_connection_is_full(connection) &&
            cw_connection_has_shaken_hands(connection) &&
            census.pending_and_trusted++ < MOST_PENDING_AND_TRUSTED)
            cw_connection_trust(connection, now);
        cw_time_lower(&due, connection->deadline);
    }
    return CW_MIN(due, callers->listen_at);
}

void cw_callers_know_host(struct cw_callers *callers, const char *host)
{
    if (callers->known_hosts.count >= MOST_KNOWN_HOSTS) {
        cw_index_free(&callers->known_hosts);
        callers->known_hosts = (struct cw_index){0};
    }
    cw_index_put(&callers->known_hosts, cw_id_key(host), 0);
}

static void limit_connections_of(struct cw_callers *callers, uint64_t owner)
{
    struct cw_connection *quietest = NULL;
    size_t count = 0;
    for (size_t i = 0; i < callers->list.count; i++) {
        struct cw_connection *connection = &callers->list.items[i]->connection;
        if (callers->list.items[i]->owner != owner || connection->tcp.fd < 0)
            continue;
        count++;
        if (!quietest || connection->active_at < quietest->active_at)
            quietest = connection;
    }
    if (count > MOST_OF_A_PEER)
        cw_connection_reset(quietest);
}

void cw_callers_release(struct cw_callers *callers, uint64_t tag, uint64_t owner, size_t size,
                        cw_time now)
{
    for (size_t i = 0; i < callers->list.count; i++) {
        struct cw_caller *caller = callers->list.items[i];
        struct cw_connection *connection = &caller->connection;
        if (connection->tag != tag || connection->tcp.fd < 0 ||
            !cw_connection_has_shaken_hands(connection))
            continue;
        cw_connection_release(connection, size, now);
        if (caller->owner != owner) {
            caller->owner = owner;
            cw_callers_know_host(callers, connection->host);
            limit_connections_of(callers, owner);
        }
        return;
    }
}

void cw_callers_free(struct cw_callers *callers)
{
    if (callers->listener >= 0)
        close(callers->listener);
    for (size_t i = 0; i < callers->list.count; i++) {
        cw_connection_close(&callers->list.items[i]->connection);
        free(callers->list.items[i]);
    }
    free(callers->list.items);
    cw_index_free(&callers->known_hosts);
}
