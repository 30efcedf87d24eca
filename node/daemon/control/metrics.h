/* Serves GET /metrics in Prometheus's text format. */
#ifndef CW_NODE_DAEMON_CONTROL_METRICS_H
#define CW_NODE_DAEMON_CONTROL_METRICS_H

#include "node/daemon/control/server.h"
#include "node/daemon/runner/runner.h"

/* Fills in and opens a server of zeros, which is to be closed either way. */
bool cw_metrics_open(struct cw_server *server, struct cw_runner *runner, struct cw_error *error);

/* The socket that cw_metrics_open would listen on, or -1. */
int cw_metrics_bind(const char *address, struct cw_error *error);

#endif
