/* The daemon's end of the control socket. */
#ifndef CW_NODE_DAEMON_CONTROL_CONTROL_H
#define CW_NODE_DAEMON_CONTROL_CONTROL_H

#include "node/daemon/control/server.h"
#include "node/daemon/control/tables.h"

struct cw_control_handlers {
    bool (*reload)(void *context, struct cw_error *error);
    void (*leave)(void *context);
    void *context;
};

struct cw_control {
    struct cw_control_handlers handlers;
    struct cw_sources sources;
    struct cw_server server;
    char path[CW_SOCKET_PATH_SIZE]; /* empty until the socket is this daemon's */
};

/* Call before the feeder's runner starts, whose watcher it becomes. */
struct cw_control *cw_control_new(struct cw_feeder *feeder, const struct cw_resolver *resolver,
                                  struct cw_control_handlers handlers, struct cw_error *error);
void cw_control_free(struct cw_control *control);

/* Fails unless the path is free, or has a socket that a crash has left: one that nobody listens on.
 */
bool cw_control_check_path(const char *path, struct cw_error *error);

#endif
