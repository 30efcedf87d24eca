/* Who may connect. ZeroMQ asks this at each handshake (ZAP, RFC 27), and stamps the answer on every
 * message of that connection. The stamp is looked up again for each message, so that a key stops
 * working the moment it is revoked.
 *
 * Without keys a peer gives its own id and ours, which catches mistakes and stops nobody. */
#ifndef CW_NODE_DAEMON_TRANSPORT_AUTH_H
#define CW_NODE_DAEMON_TRANSPORT_AUTH_H

#include <czmq.h>

#include "common/index.h"
#include "common/time.h"
#include "node/config/config.h"
#include "node/daemon/transport/proxy.h"

struct cw_auth {
    const struct cw_log *log;
    const struct cw_config *config;
    struct cw_proxy *proxy; /* which knows where callers are */
    struct cw_index peer_of_credential;
    struct cw_reader reader;
    cw_time complain_at;
    void (*on_admit)(void *context, uint32_t peer);
    void *context;
};

/* Set `log`, `on_admit` and `context` first. */
bool cw_auth_open(struct cw_auth *auth, struct cw_loop *loop, struct cw_error *error);
void cw_auth_close(struct cw_auth *auth);

/* Sets the allow-list. It borrows the configuration, and needs the previous one until it returns.
 * True if somebody who was admitted before no longer is. */
bool cw_auth_configure(struct cw_auth *auth, const struct cw_config *config);

/* The peer that sent a frame to the listening socket; CW_NONE if it is no peer now. */
uint32_t cw_auth_sender(const struct cw_auth *auth, zframe_t *frame);

#endif
