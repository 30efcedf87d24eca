/* The hub's nftables rules. A packet is forwarded only along an arc of the scenario that is open,
 * and then only if it escapes that arc's loss. */
#ifndef CW_EMULATOR_BACKENDS_CONTAINER_FILTER_H
#define CW_EMULATOR_BACKENDS_CONTAINER_FILTER_H

#include "emulator/backends/container/wiring.h"

/* The first three members are borrowed, and the rest start as zeros. */
struct cw_filter {
    const struct cw_tool *nft;
    const struct cw_namespaces *namespaces;
    const struct cw_world *world;
    bool **is_open; /* by node and arc, as the kernel has it */
};

/* Nothing is lost until cw_filter_begin. It is to be freed either way. */
bool cw_filter_install(struct cw_filter *filter, struct cw_error *error);
void cw_filter_free(struct cw_filter *filter);

bool cw_filter_begin(struct cw_filter *filter, struct cw_error *error);

/* Brings all arcs into line with the world, if any to or from this node is not. */
bool cw_filter_follow(struct cw_filter *filter, uint32_t node, struct cw_error *error);

#endif
