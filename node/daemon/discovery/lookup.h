/* Looks up names. That can take many seconds, so a peer's is a job for a worker. */
#ifndef CW_NODE_DAEMON_DISCOVERY_LOOKUP_H
#define CW_NODE_DAEMON_DISCOVERY_LOOKUP_H

#include "node/config/config.h"
#include "node/core/agent.h"

struct cw_lookup {
    struct cw_job job;
    char id[CW_ID_SIZE], name[CW_ADDRESS_SIZE];
    bool prefers_ipv6;
    char address[CW_ADDRESS_SIZE]; /* the one last tried; once run, the one to try next */
    const char *failure;           /* once run: NULL, or why there is none */
};

struct cw_job *cw_lookup_new(const struct cw_peer_config *peer, const char *tried,
                             bool prefers_ipv6);

/* Makes `listen` numeric, and waits for the name server if need be. An interface's name stands for
 * its first address, and a host name for the first of its addresses that this host has, IPv4 before
 * IPv6. The failure is CW_BAD_INPUT if no host could listen there. */
bool cw_lookup_listener(const char *text, char numeric[CW_ADDRESS_SIZE], struct cw_error *error);

#endif
