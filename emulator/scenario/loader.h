/* What the parts of the scenario reader share. Sections may use it too. */
#ifndef CW_EMULATOR_SCENARIO_LOADER_H
#define CW_EMULATOR_SCENARIO_LOADER_H

#include "common/box.h"
#include "emulator/scenario/scenario.h"
#include "node/config/keys.h"

/* A rectangle on the map, or with all zeros none yet. */
struct cw_area {
    struct cw_box box;
    bool exists;
};

/* The context of every place while a scenario is read. A writer's context is the scenario. */
struct cw_loader {
    struct cw_scenario *scenario;
    struct cw_index node_ids, site_ids[CW_SITE_KINDS];
    struct cw_area area;   /* that the nodes cover */
    cw_positions event_of; /* each incident's position in the file's `events` */
};

/* For a number that is NAN when it is left out. */
static inline double cw_given_or(double value, double otherwise)
{
    return isnan(value) ? otherwise : value;
}

/* population.c: lists whose entries are written out or generated. */
extern const struct cw_type cw_type_nodes;
extern const struct cw_type cw_type_sites;

/* population.c: a node's id in the file, and its position as a uint32_t. */
extern const struct cw_type cw_type_node_name;
extern const struct cw_field cw_node_name_item;

/* mobility.c: read after the nodes and the duration, which it may fill in. */
extern const struct cw_type cw_type_mobility;

/* incidents.c: the list of events, which is read in time order. */
extern const struct cw_type cw_type_incidents;
extern const struct cw_field cw_incident_item;

/* Once the events are read: fills in the roles' partners and any links left out, and checks the
 * links and the events that name one. */
bool cw_links_settle(const struct cw_place *root, struct cw_error *error);

/* Once the links are settled: fills in `uncoordinated`, and any scope or quiet time left out. */
void cw_paths_work_out(struct cw_scenario *scenario);

#endif
