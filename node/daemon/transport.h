/* Datagrams between peers, over ZeroMQ. Sending never blocks, and what cannot go is dropped.
 *
 * Two peers share one connection. The one whose id sorts first calls; the other calls only while it
 * has no connection, so either may leave out the other's address. */
#ifndef CW_NODE_DAEMON_TRANSPORT_H
#define CW_NODE_DAEMON_TRANSPORT_H

#include <czmq.h>

#include "common/time.h"
#include "node/daemon/keypair.h"
#include "node/daemon/log.h"

typedef void cw_receiver(void *context, uint32_t peer, struct cw_bytes message);

struct cw_transport;

struct cw_transport *cw_transport_new(zloop_t *loop, const struct cw_log *log, cw_receiver *receive,
                                      void *context, struct cw_error *error);
void cw_transport_free(struct cw_transport *transport);

/* Listens and calls as the configuration says, keeping what connections it can. It borrows
 * `config`, and needs the previous one until it returns. `keys` is unused if `insecure`. */
bool cw_transport_configure(struct cw_transport *transport, const struct cw_config *config,
                            const struct cw_keypair *keys, struct cw_error *error);

void cw_transport_send(struct cw_transport *transport, uint32_t peer, struct cw_bytes message);

/* Calls again those who are not connected. Returns when to do so next, or CW_NEVER. */
cw_time cw_transport_tend(struct cw_transport *transport, cw_time now);

bool cw_transport_is_connected_to_all(const struct cw_transport *transport);

/* Such as "tcp://127.0.0.1:7400", with the real port if 0 was asked for. */
const char *cw_transport_endpoint(const struct cw_transport *transport);

#endif
