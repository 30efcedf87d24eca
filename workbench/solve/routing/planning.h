/* The section `planning`, and a scenario as the backhaul's solvers see it. */
#ifndef CW_WORKBENCH_SOLVE_ROUTING_PLANNING_H
#define CW_WORKBENCH_SOLVE_ROUTING_PLANNING_H

#include "emulator/world/mobility/movers.h"
#include "solvers/routing/model/link_graph.h"

enum {
    CW_DEPLOYMENT_MAX_NODES = 3000, /* relays, gateways and users */
};

/* Nodes are positions in the scenario's `nodes`. */
struct cw_planned_link {
    uint32_t from, to;
    uint32_t slots; /* that it needs in a frame */
};

struct cw_planned_demand {
    uint32_t node;
    double demand_bps;
};

struct cw_planning {
    struct cw_link_settings settings;
    char routing[32];  /* that a schedule follows; empty for the default */
    double demand_bps; /* of each source; NAN for one user's traffic */
    CW_LIST(struct cw_planned_demand) demands;
    CW_LIST(struct cw_planned_link) links; /* if any, the only ones between nodes */
};

/* By cw_allocation, ending in NULL. */
extern const char *const cw_allocation_names[];

struct cw_deployment_site {
    const char *id;
    struct cw_point at;
    bool is_user;
};

/* The graph's nodes are the relays and gateways in the scenario's order, and then its fixed and
 * moving users at time 0. Everyone hears everyone. The sources are the users, or with none the
 * relays. */
struct cw_deployment {
    struct cw_link_graph graph;
    struct cw_deployment_site *sites; /* by node of the graph */
    uint32_t *node_of; /* by position in the scenario's `nodes`; CW_NONE for others */
    uint32_t gateway_count;
    struct cw_movers *movers;
    const struct cw_planning *planning; /* the section, or its defaults */
};

/* Borrows the scenario. On failure nothing is left to free. */
bool cw_deployment_init(struct cw_deployment *deployment, const struct cw_scenario *scenario,
                        struct cw_error *error);
void cw_deployment_free(struct cw_deployment *deployment);

#endif
