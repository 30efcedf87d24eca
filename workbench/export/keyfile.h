/* Writing a node's key file. */
#ifndef CW_WORKBENCH_EXPORT_KEYFILE_H
#define CW_WORKBENCH_EXPORT_KEYFILE_H

#include "node/config/keypair.h"

/* With mode 600, and never over another file: a node's peers would be locked out with no way
 * back. */
bool cw_keyfile_create(const struct cw_keypair *pair, const char *path, struct cw_error *error);

#endif
