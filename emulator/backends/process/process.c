/* The process backend: one cellweaved per node, talking ZeroMQ on loopback in real time. */
#include "emulator/backends/process/daemons.h"

static void *open_daemons(struct cw_world *world, struct cw_observer *observer,
                          struct cw_error *error)
{
    struct cw_daemons *daemons = cw_daemons_new(world, observer);
    if (!cw_daemons_connect(daemons, NULL, error)) {
        cw_daemons_free(daemons);
        return NULL;
    }
    cw_daemons_begin(daemons);
    return daemons;
}

const struct cw_backend cw_backend_process = {
    .name = "process",
    .open = open_daemons,
    .close = cw_daemons_free,
    .now = cw_daemons_now,
    .advance = cw_daemons_advance,
    .order = cw_daemons_order,
    .feed = cw_daemons_feed,
    .finish = cw_daemons_finish,
};
