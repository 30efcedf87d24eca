/* The `hosts` section: the real machines that `cellweave export` writes for. Runs ignore it. */
#ifndef CW_WORKBENCH_EXPORT_HOSTS_H
#define CW_WORKBENCH_EXPORT_HOSTS_H

#include "common/schema/schema.h"
#include "node/config/config.h"

enum {
    CW_MAX_HOSTS = 10000
};

struct cw_host {
    uint32_t node;                 /* a position in the scenario's `nodes` */
    char address[CW_ADDRESS_SIZE]; /* host:port once read; empty if peers cannot call it */
    struct cw_key_text public_key; /* empty unless the host keeps a key of its own */
    struct cw_config local;        /* `listen`, and cw_hosts_local_keys where they differ */
};

struct cw_hosts {
    uint32_t port;
    struct cw_config local; /* cw_hosts_local_keys, for all */
    CW_LIST(struct cw_host) nodes;
};

/* The keys of a cw_config that are about the machine, and not about the network. */
extern const struct cw_field cw_hosts_local_keys[];

/* Those keys and `listen` for one host, with the defaults that the systemd unit expects. The result
 * borrows from `hosts`. */
struct cw_config cw_hosts_local_config(const struct cw_hosts *hosts, const struct cw_host *host);

#endif
