/* The connection with one peer. Two peers share one: the id that sorts first is the caller, and the
 * other calls only while it has not been called. So either may leave out the other's address. */
#ifndef CW_NODE_DAEMON_TRANSPORT_PEER_H
#define CW_NODE_DAEMON_TRANSPORT_PEER_H

#include "node/daemon/transport/sockets.h"
#include "node/host/log.h"
#include "node/host/loop.h"

/* An empty message is a sign of life: a greeting, or a handshake in which the peer proved itself.
 */
typedef void cw_receiver(void *context, uint32_t peer, struct cw_bytes message);

/* This node's end of every connection. */
struct cw_local_end {
    struct cw_loop *loop;
    const struct cw_log *log;
    cw_receiver *receive;
    void *context;
    const struct cw_config *config;
    const struct cw_keypair *keys; /* NULL if insecure */
    struct cw_proxy *proxy;
    struct cw_reader listener;
    cw_time tend_at; /* CW_NEVER while no connection needs attention */
};

struct cw_peer {
    struct cw_local_end *local_end;
    uint32_t position; /* in the configuration */
    zframe_t *route;   /* ROUTER's id for its call to us; NULL if none is open */
    struct cw_call call;
    bool spoke_by_route; /* its latest message came that way */
    bool has_been_called;
    cw_time call_at; /* when to call afresh, if still unconnected */
    size_t key_turn; /* which of its keys to try */
    size_t hang_ups; /* in a row */
    enum cw_rejection reported;
};

struct cw_peer *cw_peer_new(struct cw_local_end *local_end, uint32_t position);
void cw_peer_free(struct cw_peer *peer);

bool cw_peer_is_ours_to_call(const struct cw_peer *peer);
bool cw_peer_is_connected(struct cw_peer *peer);

/* Takes a message that came to the listener, and the frame that leads back. */
void cw_peer_hear(struct cw_peer *peer, zframe_t **route, zframe_t *frame);
void cw_peer_send(struct cw_peer *peer, struct cw_bytes message);

/* Tells the receiver that the peer, which `context` points to, has made a handshake. */
void cw_peer_note_life(void *context);

/* If it is not connected when next tended, it is called at once, and every key is tried. */
void cw_peer_forget_failures(struct cw_peer *peer);

/* Calls a peer that is not connected, and drops our call if the peer's own serves instead. */
void cw_peer_tend(struct cw_peer *peer, cw_time now);

/* Arranges for cw_peer_tend to be called soon for every peer. */
void cw_local_end_tend_soon(struct cw_local_end *local_end);

#endif
