/* A configuration together with the key pair that it names. */
#ifndef CW_NODE_DAEMON_SETUP_H
#define CW_NODE_DAEMON_SETUP_H

#include "node/config/keypair.h"

struct cw_setup {
    struct cw_config config;
    struct cw_keypair keys; /* zeros if the configuration is insecure */
};

struct cw_setup *cw_setup_load(const char *path, struct cw_error *error);
void cw_setup_free(struct cw_setup *setup);

/* Loads a setup that a running daemon can change to. */
struct cw_setup *cw_setup_reload(const char *path, const struct cw_setup *old,
                                 struct cw_error *error);

#endif
