/* One cellweaved for each node, in real time: what the process and container backends share.
 * The functions that take a `void *` are methods of a cw_backend. */
#ifndef CW_EMULATOR_BACKENDS_PROCESS_DAEMONS_H
#define CW_EMULATOR_BACKENDS_PROCESS_DAEMONS_H

#include "emulator/backends/process/launch.h"
#include "emulator/run/backend.h"

struct cw_herd;

/* Signals that would end the process are held back until it is freed. */
struct cw_herd *cw_herd_new(struct cw_world *world, struct cw_observer *observer);
void cw_herd_free(void *backend);

/* Starts the daemons, and waits until all are connected, as they would long have been in a deployed
 * network. `housing` is borrowed, and NULL for loopback. */
bool cw_herd_connect(struct cw_herd *herd, const struct cw_housing *housing,
                     struct cw_error *error);

/* Makes this moment time 0, and starts the agents. */
void cw_herd_begin(struct cw_herd *herd);

/* Kills and collects every child. */
void cw_herd_stop(struct cw_herd *herd);

cw_time cw_herd_now(void *backend);
bool cw_herd_advance(void *backend, cw_time until, struct cw_error *error);
bool cw_herd_order(void *backend, enum cw_order order, uint32_t node, struct cw_error *error);
void cw_herd_feed(void *backend, uint32_t node, enum cw_role_id role, struct cw_bytes reading);
json_t *cw_herd_describe(void *backend);

#endif
