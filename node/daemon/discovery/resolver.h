/* Where peers are. The transport gets only numeric addresses from here: names are looked up on
 * other threads, and peers without an address may be found by their beacons. */
#ifndef CW_NODE_DAEMON_DISCOVERY_RESOLVER_H
#define CW_NODE_DAEMON_DISCOVERY_RESOLVER_H

#include "node/daemon/discovery/discovery.h"
#include "node/daemon/runner/runner.h"

enum {
    CW_LOOKUPS_AT_ONCE = 4
};

/* The owner fills in the first two, and leaves the rest zero. It must not move. */
struct cw_resolver {
    struct cw_runner *runner; /* for its loop, its log and its links; it is told of beacons */
    struct cw_transport *transport;

    const struct cw_config *config;
    char listen[CW_ADDRESS_SIZE];    /* numeric; looked up once */
    union cw_endpoint listener;      /* that, with the port and the interface that it got */
    struct cw_config *numeric;       /* what the transport has; NULL if that is `config` itself */
    struct cw_peer_search *searches; /* by peer, if there is `numeric` */
    struct cw_worker workers[CW_LOOKUPS_AT_ONCE];
    struct cw_discovery discovery;
    cw_time tend_at, announce_at;
};

/* Call once the transport is gone, and while the configuration is not. */
void cw_resolver_free(struct cw_resolver *resolver);

/* Stands in for cw_transport_configure, and borrows likewise. */
bool cw_resolver_configure(struct cw_resolver *resolver, const struct cw_config *config,
                           const struct cw_keypair *keys, struct cw_error *error);

/* Call when the loop's timer fires. */
void cw_resolver_tend(struct cw_resolver *resolver, cw_time now);

/* Empty if none is known. */
const char *cw_resolver_address(const struct cw_resolver *resolver, size_t peer);

#endif
