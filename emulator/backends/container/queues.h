/* The hub's queues. On the port of an arc's far end, the arc has a class of its own, with netem for
 * its delay and tbf for its rate. */
#ifndef CW_EMULATOR_BACKENDS_CONTAINER_QUEUES_H
#define CW_EMULATOR_BACKENDS_CONTAINER_QUEUES_H

#include "emulator/backends/container/wiring.h"

bool cw_queues_have_netem(const struct cw_tool *tc, const struct cw_namespaces *namespaces);

bool cw_queues_install(const struct cw_tool *tc, const struct cw_namespaces *namespaces,
                       const struct cw_world *world, bool with_netem, struct cw_error *error);

#endif
