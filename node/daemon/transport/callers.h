/* The connections that others have made to this node, and the limits on them. A caller is pending
 * until a message of its own shows which peer it is. Limits fall on pending callers alone, and
 * first on those of the host that has the most. */
#ifndef CW_NODE_DAEMON_TRANSPORT_CALLERS_H
#define CW_NODE_DAEMON_TRANSPORT_CALLERS_H

#include "common/index.h"
#include "node/daemon/transport/connection.h"

enum cw_complaint {
    CW_COMPLAINT_CROWD,    /* callers are being turned away */
    CW_COMPLAINT_OVERFLOW, /* a window stayed full */
    CW_COMPLAINTS,
};

struct cw_caller {
    struct cw_connection connection;
    uint64_t host_key;
    uint64_t owner;  /* 0 while it is pending */
    size_t rank;     /* of its host, while it is pending: the lower, the better it is treated */
    bool is_counted; /* in those ranks */
};

struct cw_callers {
    int epoll_fd, listener; /* an event of the listener points to this struct */
    char local_name[CW_LOCAL_NAME_SIZE];
    size_t peers;
    size_t room; /* for how many there are descriptors */
    void (*complain)(void *context, enum cw_complaint complaint, const char *host);
    void *context;
    CW_LIST(struct cw_caller *) list;
    struct cw_index known_hosts;
    cw_time accepted_until, joined_until; /* how far each allowance has been spent */
    cw_time listen_at;                    /* CW_NEVER while the listener is watched */
};

void cw_callers_free(struct cw_callers *callers);

/* Call when the listener is readable. */
void cw_callers_accept(struct cw_callers *callers, cw_time now);

/* Call after each batch of events, since it frees callers. Returns when it is next due. */
cw_time cw_callers_tend(struct cw_callers *callers, cw_time now);

/* ZeroMQ has handed over a frame from `owner`, which came by the connection with this tag. */
void cw_callers_release(struct cw_callers *callers, uint64_t tag, uint64_t owner, size_t size,
                        cw_time now);

/* Callers from a peer's host go before others. */
void cw_callers_know_host(struct cw_callers *callers, const char *host);

/* How many have been joined to ZeroMQ, and not yet closed by it. */
size_t cw_callers_joined(const struct cw_callers *callers);

#endif
