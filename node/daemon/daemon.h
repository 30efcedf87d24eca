/* cellweaved: the agent core, driven from a CZMQ loop. */
#ifndef CW_NODE_DAEMON_DAEMON_H
#define CW_NODE_DAEMON_DAEMON_H

#include "common/error.h"

/* Runs until SIGTERM or SIGINT, and reads the file again on SIGHUP. `emulator_fd` is a socket to
 * the emulator, or -1. */
bool cw_daemon_run(const char *config_path, int emulator_fd, struct cw_error *error);

#endif
