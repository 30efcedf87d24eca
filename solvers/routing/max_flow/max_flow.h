/* Every routing of the backhaul, by name. Without a deadline the same net always gives the same
 * answer, after work that the setting `effort` bounds. */
#ifndef CW_SOLVERS_ROUTING_MAX_FLOW_MAX_FLOW_H
#define CW_SOLVERS_ROUTING_MAX_FLOW_MAX_FLOW_H

#include "solvers/lp/lp.h"
#include "solvers/routing/model/flows.h"

struct cw_net_request {
    const struct cw_net *net;
    struct cw_deadline deadline;
    /* If not NULL, an empty programme that gets the routing's model. It stays empty if that is too
     * large. */
    struct cw_lp *model;
};

struct cw_net_routing {
    const char *name;
    void (*route)(const struct cw_net_request *request, int variant, struct cw_net_flows *flows);
    int variant;
    bool has_backups; /* it is a metric of multipath */
};

/* Those without backups come first. The first of each kind is its default, and a row with no name
 * ends the table. */
extern const struct cw_net_routing cw_net_routings[];

/* NULL if there is none of that name. */
const struct cw_net_routing *cw_net_routing_find(const char *name);

/* Always gives flows that keep the model's limits. The caller frees them. */
struct cw_net_flows cw_net_route(const struct cw_net_routing *routing,
                                 const struct cw_net_request *request);

#endif
