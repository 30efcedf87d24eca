/* Routes in the form in which they travel: down the tree of main hops, so that each relay gets one
 * note, with its own route and those of the relays beyond it. */
#ifndef CW_NODE_ROLES_RELAY_GATEWAY_DISPATCH_H
#define CW_NODE_ROLES_RELAY_GATEWAY_DISPATCH_H

#include "node/roles/relay/gateway/plan.h"

/* Equal for routes that differ by less than is worth a new version. */
uint64_t cw_dispatch_hash(const struct cw_gateway_plan *plan);

void cw_dispatch_send(struct cw_mesh *mesh, const struct cw_gateway_plan *plan,
                      struct cw_routes_version version);

#endif
