/* What every fairness algorithm needs to know of a network: who hears whom, and which links could
 * be on air if they were alone. */
#ifndef CW_SOLVERS_FAIRNESS_MAP_H
#define CW_SOLVERS_FAIRNESS_MAP_H

#include "common/kdtree.h"
#include "radio/interference.h"
#include "solvers/cells/plan.h"

enum {
    CW_FAIR_MAX_GAINS = 10000000, /* (stations + primary stations + channels) * listeners */
    CW_FAIR_MAX_LINKS = 10000000, /* choices of station, user, channel and level */
};

typedef CW_LIST(struct cw_plan_link) cw_fair_links;

/* Listeners are the users, and then the primary users. */
struct cw_fair_map {
    const struct cw_network *network;
    size_t stations, channels, users, listeners;
    double *gains;                     /* by station, then listener */
    cw_interference_share *background; /* from primary stations; by channel, then user */
    cw_positions *guarded; /* for each channel, the listeners that are its primary users */
    cw_positions *near;    /* for each user, the stations that could serve it or harm it alone */
    cw_positions clear;    /* the channels without primaries, which are all alike */

    /* Each station, user and channel that work together, at the highest level that spares the
     * primary users. Those of a user run from its `first_option` to the next user's. */
    cw_fair_links options;
    size_t *first_option;
    CW_LIST(double) rates_bps; /* every rate that a link can have, ascending */
};

/* Borrows the network. Fails past the limits above, and then leaves nothing to free. */
bool cw_fair_map_init(struct cw_fair_map *map, const struct cw_network *network,
                      struct cw_error *error);
void cw_fair_map_free(struct cw_fair_map *map);

cw_interference_share cw_fair_map_share(const struct cw_fair_map *map, struct cw_plan_link link,
                                        size_t listener);
double cw_fair_map_rate_bps(const struct cw_fair_map *map, struct cw_plan_link link);

/* The option that a sound link is a level of. */
struct cw_plan_link cw_fair_map_option(const struct cw_fair_map *map, struct cw_plan_link link);

/* The lowest level at which an option carries `floor_bps` or more; above its own level if none. */
uint32_t cw_fair_map_lowest_level(const struct cw_fair_map *map, struct cw_plan_link option,
                                  double floor_bps);

/* How many of `rates_bps` are at most `rate_bps`, which is the position of the next higher one. */
size_t cw_fair_map_rank(const struct cw_fair_map *map, double rate_bps);

/* Whether some station could serve a user if there were no primaries. */
bool cw_fair_map_reaches(const struct cw_fair_map *map, size_t user);

/* Bounds that ignore interference between links: on how many users a plan can serve, and on the
 * smallest rate of a plan that serves `served` or more. */
size_t cw_fair_map_most_served(const struct cw_fair_map *map);
double cw_fair_map_bound_bps(const struct cw_fair_map *map, size_t served);

#endif
