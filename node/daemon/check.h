/* `cellweaved --check`: all that can be known of a configuration without starting the node. */
#ifndef CW_NODE_DAEMON_CHECK_H
#define CW_NODE_DAEMON_CHECK_H

#include "node/host/log.h"

/* Fails for what would stop a start on any host. Warns of what would stop it here and now, and of
 * what is allowed but looks unintended. */
bool cw_check_configuration(const char *path, const struct cw_log *log, struct cw_error *error);

#endif
