/* Datagrams between peers, over ZeroMQ. Sending never blocks, and what cannot go is dropped. */
#ifndef CW_NODE_DAEMON_TRANSPORT_TRANSPORT_H
#define CW_NODE_DAEMON_TRANSPORT_TRANSPORT_H

#include "node/daemon/transport/peer.h"

struct cw_transport;

struct cw_transport *cw_transport_new(struct cw_loop *loop, const struct cw_log *log,
                                      cw_receiver *receive, void *context, struct cw_error *error);
void cw_transport_free(struct cw_transport *transport);

/* Listens and calls as the configuration says, keeping what connections it can and retrying the
 * others at once. It borrows `config`, and needs the previous one until it returns. `keys` is
 * unused if `insecure`. Neither that nor the listening address may change. */
bool cw_transport_configure(struct cw_transport *transport, const struct cw_config *config,
                            const struct cw_keypair *keys, struct cw_error *error);

/* One peer's address has changed in the borrowed configuration. The others are left alone. */
void cw_transport_redial(struct cw_transport *transport, uint32_t peer);

void cw_transport_send(struct cw_transport *transport, uint32_t peer, struct cw_bytes message);

/* Call when the loop's timer fires. While every peer is connected, it never sets that timer. */
void cw_transport_tend(struct cw_transport *transport, cw_time now);

bool cw_transport_is_connected_to_all(const struct cw_transport *transport);

/* Such as "127.0.0.1:7400", with the real port if 0 was asked for. */
const char *cw_transport_address(const struct cw_transport *transport);

#endif
