/* One cellweaved for each node, in real time: what the process and container backends share.
 * The functions that take a `void *` are methods of a cw_backend. */
#ifndef CW_EMULATOR_BACKENDS_PROCESS_DAEMONS_H
#define CW_EMULATOR_BACKENDS_PROCESS_DAEMONS_H

#include "emulator/backends/process/launch.h"
#include "emulator/backends/table.h"

struct cw_daemons;

/* Signals that would end the process are held back until it is freed. */
struct cw_daemons *cw_daemons_new(struct cw_world *world, struct cw_observer *observer);
void cw_daemons_free(void *backend);

/* Starts the daemons, and waits until all are connected, as they would long have been in a deployed
 * network. `sandbox` is borrowed, and NULL for loopback. */
bool cw_daemons_connect(struct cw_daemons *daemons, const struct cw_sandbox *sandbox,
                        struct cw_error *error);

/* Makes this moment time 0, and starts the agents. */
void cw_daemons_begin(struct cw_daemons *daemons);

/* Kills and collects every child. */
void cw_daemons_stop(struct cw_daemons *daemons);

cw_time cw_daemons_now(void *backend);
bool cw_daemons_advance(void *backend, cw_time until, struct cw_error *error);
bool cw_daemons_order(void *backend, enum cw_order order, uint32_t node, struct cw_error *error);
void cw_daemons_feed(void *backend, uint32_t node, uint32_t role, struct cw_bytes reading);
void cw_daemons_finish(void *backend, struct cw_backend_outcome *outcome);

#endif
