/* What the parts of the scenario reader share. Sections may use it too. */
#ifndef CW_EMULATOR_SCENARIO_LOADER_H
#define CW_EMULATOR_SCENARIO_LOADER_H

#include "common/box.h"
#include "emulator/scenario/scenario.h"
#include "node/config/keys.h"

#define CW_HEIGHT_RANGE .least = 0.1, .most = 1e4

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

/* Finds `file`, which may be relative to the scenario's folder, and gives its absolute path. It
 * must be a real file, since every load of the scenario reads it. */
bool cw_loader_find_file(const struct cw_place *place, const char *file, char *path,
                         size_t path_size, struct cw_error *error);

/* site_keys.c: a node and each kind of site, with the keys that only a scenario has. */
extern const struct cw_field cw_node_item, cw_site_items[CW_SITE_KINDS];
extern const struct cw_field cw_keys_new_user[], cw_keys_new_primary_user[],
    cw_keys_new_primary_station[], cw_keys_antenna[];
extern const struct cw_field cw_keys_moved_user[], cw_keys_moved_primary_user[];

/* Fails if the map `entry` left out its position and may not. Otherwise that stays NAN until the
 * gains have been read. */
bool cw_loader_check_position(const struct cw_place *entry, struct cw_point at,
                              struct cw_error *error);

/* model.c: the keys of `propagation`, their `check`, and what is amiss with them. */
extern const struct cw_field cw_keys_propagation[];
bool cw_model_finish(const struct cw_place *place, void *target, struct cw_error *error);
void cw_model_warn(const struct cw_scenario *scenario, FILE *stream);

/* propagation.c: the gains are read after all that they may name. */
extern const struct cw_type cw_type_gains;

/* A node or a site of the scenario. One that events move is a member for each place. */
struct cw_scenario_member {
    const char *id, *list; /* the key of its list */
    struct cw_point *at;
    const struct cw_mount *mount;
    enum cw_site_kind kind; /* CW_SITE_KINDS for a node */
};

typedef CW_LIST(struct cw_scenario_member) cw_members;

/* Every node and site, and then each site as an event leaves it. The caller frees the list. */
cw_members cw_members_of(const struct cw_scenario *scenario);
bool cw_members_have_antennas(const cw_members *members);

static inline bool cw_member_is_station(const struct cw_scenario_member *member)
{
    return member->kind == CW_SITE_KINDS || member->kind == CW_PRIMARY_STATIONS;
}

/* layout.c: replaces every NAN among the members' coordinates. */
void cw_layout_fill(const struct cw_gains *gains, const cw_members *members);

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
