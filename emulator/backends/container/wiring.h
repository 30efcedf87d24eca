/* Each node has one interface, eth0, whose other end is a port of the hub. The hub routes between
 * its ports, so nothing is flooded, and neighbour tables hold two fixed entries a node. */
#ifndef CW_EMULATOR_BACKENDS_CONTAINER_WIRING_H
#define CW_EMULATOR_BACKENDS_CONTAINER_WIRING_H

#include "common/json.h"
#include "emulator/backends/container/tool.h"
#include "emulator/world/world.h"

#define CW_WIRING_PORT "n%u" /* the name of a node's port */

struct cw_wiring_address {
    char text[20];
};

struct cw_wiring_address cw_wiring_address(uint32_t node);

bool cw_wiring_lay(const struct cw_tool *ip, const struct cw_namespaces *namespaces, size_t nodes,
                   struct cw_error *error);

/* Of IP packets, headers included. */
struct cw_counters {
    int64_t sent_packets, sent_bytes, received_packets, received_bytes;
};

/* What each node's interface has counted so far. The caller frees it. */
struct cw_counters *cw_wiring_count(const struct cw_namespaces *namespaces, size_t nodes);

/* The `traffic.interfaces` section of a result, from the counts at time 0 and at the end. */
json_t *cw_wiring_describe(const struct cw_scenario *scenario, const struct cw_counters *first,
                           const struct cw_counters *last);

#endif
