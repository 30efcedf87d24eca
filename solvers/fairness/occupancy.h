/* The links on air, and the summed interference at every receiver. Whatever an
 * algorithm or lp_solve proposes goes through here, so no plan breaks a rule. */
#ifndef CW_SOLVERS_FAIRNESS_OCCUPANCY_H
#define CW_SOLVERS_FAIRNESS_OCCUPANCY_H

#include "solvers/fairness/map.h"

#define CW_FAIR_NOBODY UINT32_MAX

struct cw_fair_occupancy {
    const struct cw_fair_map *map;
    struct cw_plan_link *links;   /* by user; at level 0 if it has none */
    cw_interference_share *heard; /* by listener, on its own channel */
    cw_positions *users_on;       /* by channel */
    struct cw_plan_link *radios;  /* the same links, by station and then channel */
    size_t served;
};

struct cw_fair_occupancy cw_fair_occupancy_new(const struct cw_fair_map *map);
void cw_fair_occupancy_free(struct cw_fair_occupancy *occupancy);

/* A user whose link stands in the way of `link`, or CW_FAIR_NOBODY if it fits. `link` is one of
 * the map's options, at that level or lower, for a user that has no link. */
uint32_t cw_fair_occupancy_blocker(const struct cw_fair_occupancy *occupancy,
                                   struct cw_plan_link link);

/* How many links clash with such a link even one to one. It looks only nearby, so it is quick. */
size_t cw_fair_occupancy_clashes(const struct cw_fair_occupancy *occupancy,
                                 struct cw_plan_link link);

/* Adds a link that is known to fit. */
void cw_fair_occupancy_add(struct cw_fair_occupancy *occupancy, struct cw_plan_link link);

/* Adds a link if its user has none and it fits. */
bool cw_fair_occupancy_try(struct cw_fair_occupancy *occupancy, struct cw_plan_link link);

struct cw_plan_link cw_fair_occupancy_remove(struct cw_fair_occupancy *occupancy, uint32_t user);

/* Replaces the contents of `plan`. */
void cw_fair_occupancy_save(const struct cw_fair_occupancy *occupancy, struct cw_plan *plan);

/* Turns the links of a sound plan up in turn, the slowest first, until none can rise. */
void cw_fair_plan_turn_up(const struct cw_fair_map *map, struct cw_plan *plan);

/* The smallest rate above `above_bps` among a plan's links; 0 if there is none. */
double cw_fair_plan_slowest_bps(const struct cw_fair_map *map, const struct cw_plan *plan,
                                double above_bps);

/* Takes `other` in place of `best` if it serves more users, or as many with a higher smallest
 * rate. The loser is freed. */
void cw_fair_plan_keep_better(const struct cw_fair_map *map, struct cw_plan *best,
                              struct cw_plan other);

#endif
