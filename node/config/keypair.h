/* A node's CURVE key pair, and the file that holds it. */
#ifndef CW_NODE_CONFIG_KEYPAIR_H
#define CW_NODE_CONFIG_KEYPAIR_H

#include "node/config/config.h"

struct cw_keypair {
    struct cw_key_text public_key, secret_key;
};

bool cw_keypair_generate(struct cw_keypair *pair, struct cw_error *error);

/* Refuses a file that anyone may read, or whose keys do not belong together. */
bool cw_keypair_load(const char *path, struct cw_keypair *pair, struct cw_error *error);
void cw_keypair_write(const struct cw_keypair *pair, FILE *stream);

/* Makes a key file with mode 600, and never over another file: a node's peers would be locked out
 * with no way back. */
bool cw_keypair_create(const struct cw_keypair *pair, const char *path, struct cw_error *error);

#endif
