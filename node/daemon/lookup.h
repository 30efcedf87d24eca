/* Looks up one peer's name. That can take many seconds, so it is a job for a worker. */
#ifndef CW_NODE_DAEMON_LOOKUP_H
#define CW_NODE_DAEMON_LOOKUP_H

#include "node/agent.h"
#include "node/config/config.h"

struct cw_lookup {
    struct cw_job job;
    char id[CW_ID_SIZE], name[CW_ADDRESS_SIZE];
    bool prefers_ipv6;
    char address[CW_ADDRESS_SIZE]; /* the one last tried; once run, the one to try next */
    const char *failure;           /* once run: NULL, or why there is none */
};

struct cw_job *cw_lookup_new(const struct cw_peer_config *peer, const char *tried,
                             bool prefers_ipv6);

#endif
