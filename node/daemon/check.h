/* `cellweaved --check`: all that can be known of a configuration without starting the node. */
#ifndef CW_NODE_DAEMON_CHECK_H
#define CW_NODE_DAEMON_CHECK_H

#include "node/daemon/log.h"

/* Warns of what is allowed but looks unintended, or is not ready on this host. */
bool cw_check_configuration(const char *path, const struct cw_log *log, struct cw_error *error);

#endif
