/* ZeroMQ sockets, set up so that they never block and never queue much. They reach the network
 * through the proxy. */
#ifndef CW_NODE_DAEMON_TRANSPORT_SOCKETS_H
#define CW_NODE_DAEMON_TRANSPORT_SOCKETS_H

#include <czmq.h>

#include "node/config/keypair.h"
#include "node/daemon/transport/proxy.h"

/* A ROUTER, which gets the proxy's callers from now on. Without `keys` it takes their word for who
 * they are. */
zsock_t *cw_socket_listen(struct cw_proxy *proxy, const struct cw_keypair *keys,
                          struct cw_error *error);

/* The next frame, if there is one and it ends its message. A longer message is discarded. */
zframe_t *cw_socket_receive_last(struct cw_proxy *proxy, zsock_t *socket);

/* A DEALER to one peer. Its owner fills in the reader, except for the socket. */
struct cw_call {
    struct cw_reader reader;
    struct cw_dialler *dialler;
};

struct cw_callee {
    const char *id, *address;
    const char *public_key; /* unused without own keys */
    struct cw_answer_handler handler;
};

/* False if the machine is out of sockets. */
bool cw_call_open(struct cw_call *call, const char *own_id, const struct cw_keypair *keys,
                  struct cw_callee callee, struct cw_proxy *proxy);
void cw_call_close(struct cw_call *call);

bool cw_call_is_connected(struct cw_call *call);

/* A call that has been rejected is not repeated. */
enum cw_rejection cw_call_rejection(struct cw_call *call);

#endif
