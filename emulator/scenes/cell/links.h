/* The cells' links on air, judged by the radio model and the true positions of things. It shares no
 * reasoning with the agents' planners, and no search or range with what feeds their sensors. */
#ifndef CW_EMULATOR_SCENES_CELL_LINKS_H
#define CW_EMULATOR_SCENES_CELL_LINKS_H

#include "emulator/run/journal.h"
#include "emulator/run/neighbours.h"
#include "emulator/world/world.h"
#include "node/roles/cell/role.h"
#include "solvers/cells/plan.h"

struct cw_served_user {
    char id[CW_ID_SIZE];
    uint64_t key;
    double bits; /* received up to `since` */
    double rate_bps;
    cw_time since;
};

/* Every user that has had a link, in the order of their first. All zeros is none. */
struct cw_served_users {
    CW_LIST(struct cw_served_user) list;
    struct cw_index of_key;
};

struct cw_downlink {
    uint32_t user; /* a position among the served users */
    uint16_t channel, level;
};

struct cw_station_links {
    CW_LIST(struct cw_downlink) links;
    double throughput_bps;
    cw_positions primaries[CW_SITE_KINDS]; /* the world's that could matter to a link of it */
    size_t primaries_version;              /* as it was when those were found */
};

struct cw_downlinks {
    const struct cw_world *world;
    struct cw_served_users *users;
    struct cw_station_links *stations; /* by node */
    double throughput_bps;
    struct cw_neighbours neighbours; /* the nodes that are close enough to clash */
    size_t primaries_version;        /* rises when a primary comes, moves or goes */
};

void cw_downlinks_init(struct cw_downlinks *downlinks, const struct cw_world *world,
                       struct cw_served_users *users);
void cw_downlinks_free(struct cw_downlinks *downlinks);

/* Replaces a node's links. True if that adds or raises one. */
bool cw_downlinks_set(struct cw_downlinks *downlinks, uint32_t node, cw_time now,
                      const Cw__Cell__Action__Transmit *transmit);

/* Works out a node's throughput again, after its users may have moved. */
void cw_downlinks_update_rates(struct cw_downlinks *downlinks, uint32_t node, cw_time now);

/* Whether a node breaks a rule whatever others do: a link is too weak or jammed, harms a primary
 * user, or shares its channel or user with another of the node's. */
bool cw_downlinks_is_at_fault(struct cw_downlinks *downlinks, uint32_t node);

bool cw_downlinks_do_clash(const struct cw_downlinks *downlinks, uint32_t a, uint32_t b);

/* Call after the world has applied an incident of a site. Sets `concerned` to the nodes that have a
 * link to that user, or one in trouble with that primary where it is now. */
void cw_downlinks_see_site(struct cw_downlinks *downlinks, const struct cw_incident *incident,
                           cw_positions *concerned);

/* Appends the links to users that exist, with the nodes as stations. */
void cw_downlinks_to_plan(const struct cw_downlinks *downlinks, struct cw_plan *plan);

/* The sum of all that such a plan delivers at a primary user, on its channel. */
double cw_downlinks_interference_w(const struct cw_world *world, const struct cw_plan *plan,
                                   const struct cw_site *primary);

/* The mean rate since time 0 of each user that exists now. The caller frees it. */
double *cw_downlinks_mean_rates_bps(struct cw_downlinks *downlinks, cw_time now);

#endif
