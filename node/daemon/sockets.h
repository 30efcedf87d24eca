/* ZeroMQ sockets, set up so that they never block, never queue much, and notice a dead path. */
#ifndef CW_NODE_DAEMON_SOCKETS_H
#define CW_NODE_DAEMON_SOCKETS_H

#include <czmq.h>

#include "node/daemon/keypair.h"

/* Call once, before any socket is made. */
void cw_sockets_init(void);

/* A ROUTER, bound to `address`, in which a port of 0 is replaced by the one it got. Without `keys`
 * it takes callers' word for who they are. */
zsock_t *cw_socket_listen(char address[CW_ADDRESS_SIZE], const struct cw_keypair *keys,
                          struct cw_error *error);

/* The next frame, if there is one and it ends its message. A longer message is discarded. */
zframe_t *cw_socket_receive_last(zsock_t *socket);

/* Has the connection that a frame came by resend lost packets as soon as the kernel allows. */
void cw_socket_hasten(zframe_t *frame);

/* A DEALER to one peer, and what its handshakes have come to. All zeros is none. */
struct cw_call {
    zsock_t *socket;
    zsock_t *monitor; /* only if asked for */
};

struct cw_callee {
    const char *id, *address;
    const char *public_key; /* unused without own keys */
};

/* False if the machine is out of sockets. */
bool cw_call_open(struct cw_call *call, const char *own_id, const struct cw_keypair *keys,
                  struct cw_callee callee, bool is_monitored);
void cw_call_end_monitor(struct cw_call *call);
void cw_call_close(struct cw_call *call);

bool cw_call_is_connected(const struct cw_call *call);

enum cw_rebuff {
    CW_REBUFF_NONE,
    CW_REBUFF_HUNG_UP, /* as a peer does when it cannot read a handshake made for another key */
    CW_REBUFF_REFUSED,
};

/* The worst that a monitored call has met with since this was last asked. */
enum cw_rebuff cw_call_rebuff(struct cw_call *call);

#endif
