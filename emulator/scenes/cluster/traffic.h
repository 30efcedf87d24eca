/* The `cluster_traffic` section: who sends what to whom among nodes of the cluster role, and over
 * what channel. A scenario with that role always has one, once it is loaded. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_TRAFFIC_H
#define CW_EMULATOR_SCENES_CLUSTER_TRAFFIC_H

#include "emulator/scenario/loader.h"
#include "emulator/scenario/section.h"
#include "emulator/scenes/cluster/frames/frames.h"

struct cw_cluster_flow {
    uint32_t from, to; /* positions in `nodes` */
    uint32_t classes;  /* a bit for each cw_traffic_class */
    double start_s, stop_s;
};

struct cw_cluster_traffic {
    CW_LIST(struct cw_cluster_flow) flows;
    uint32_t classes; /* of the flows that are made up if none is given */
    double reading_ms;
    struct cw_frame_settings settings; /* but for `radio`, which is the agents' */
};

/* Checks the section against the nodes, and fills in what is left out. */
bool cw_cluster_traffic_settle(const struct cw_place *root, struct cw_scenario *scenario,
                               struct cw_error *error);

extern const struct cw_field cw_section_cluster_traffic;
extern const struct cw_role_rules cw_rules_cluster;

/* NULL if the scenario has no such section. */
static inline struct cw_cluster_traffic *cw_cluster_traffic_of(const struct cw_scenario *scenario)
{
    return cw_scenario_section(scenario, &cw_section_cluster_traffic);
}

#endif
