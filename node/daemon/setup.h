/* A configuration together with the key pair that it names. */
#ifndef CW_NODE_DAEMON_SETUP_H
#define CW_NODE_DAEMON_SETUP_H

#include "node/daemon/keypair.h"

struct cw_setup {
    struct cw_config config;
    struct cw_keypair keys; /* zeros if the configuration is insecure */
};

struct cw_setup *cw_setup_load(const char *path, struct cw_error *error);
void cw_setup_free(struct cw_setup *setup);

/* Whether a running daemon can change from one to the other. */
bool cw_setup_can_replace(const struct cw_setup *old, const struct cw_setup *new,
                          struct cw_error *error);

#endif
