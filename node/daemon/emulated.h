/* A daemon that the emulator has started: it takes its start, its surroundings and the state of its
 * links as orders, and reports each step. It stops when the emulator goes away. */
#ifndef CW_NODE_DAEMON_EMULATED_H
#define CW_NODE_DAEMON_EMULATED_H

#include "node/daemon/emulation.h"
#include "node/daemon/runner/runner.h"

struct cw_emulated {
    struct cw_runner *runner;
    struct cw_emulation_channel channel;
    uint64_t orders; /* acted on */
    bool has_reported_connections;
};

/* It must not move. Its channel takes over `emulator_fd`, and the caller closes that. */
void cw_emulated_open(struct cw_emulated *emulated, int emulator_fd, struct cw_runner *runner);

/* Acts on the orders that have arrived, after waiting up to `patience_ms` for the first. */
void cw_emulated_obey(struct cw_emulated *emulated, int patience_ms);

/* Until the start, call this when the timer fires. It reports once every peer is connected. */
void cw_emulated_await_peers(struct cw_emulated *emulated, cw_time now);

#endif
