/* The process backend: one cellweaved per node, talking ZeroMQ on loopback in real time. */
#include "emulator/backends/process/daemons.h"

static void *open_herd(struct cw_world *world, struct cw_observer *observer, struct cw_error *error)
{
    struct cw_herd *herd = cw_herd_new(world, observer);
    if (!cw_herd_connect(herd, NULL, error)) {
        cw_herd_free(herd);
        return NULL;
    }
    cw_herd_begin(herd);
    return herd;
}

const struct cw_backend cw_backend_process = {"process",    open_herd,       cw_herd_free,
                                              cw_herd_now,  cw_herd_advance, cw_herd_order,
                                              cw_herd_feed, cw_herd_describe};
