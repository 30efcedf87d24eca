/* How long the members of a head that stopped or paused went without a head, and without a
 * schedule. */
#ifndef CW_EMULATOR_SCENES_CLUSTER_FAILOVERS_H
#define CW_EMULATOR_SCENES_CLUSTER_FAILOVERS_H

#include "emulator/scenes/cluster/membership.h"

enum cw_want {
    CW_WANT_HEAD,
    CW_WANT_SCHEDULE,
    CW_WANTS,
};

struct cw_failover {
    uint32_t head, members;
    cw_time time;
    uint32_t waiting[CW_WANTS];
    cw_time met_at[CW_WANTS]; /* for the last member so far; CW_NEVER for none */
};

struct cw_failovers {
    const struct cw_membership *membership;
    CW_LIST(struct cw_failover) list;
    uint32_t (*waits)[CW_WANTS]; /* by node: a position in the list plus one, or 0 */
};

void cw_failovers_init(struct cw_failovers *failovers, const struct cw_membership *membership);
void cw_failovers_free(struct cw_failovers *failovers);

/* Call before the world and the membership undergo the incident. */
void cw_failovers_on_incident(struct cw_failovers *failovers, const struct cw_incident *incident,
                              cw_time time);

/* Call after the membership has seen the action. */
void cw_failovers_see(struct cw_failovers *failovers, uint32_t node, cw_time time,
                      const Cw__Cluster__Action *action);

json_t *cw_failovers_json(const struct cw_failovers *failovers);

#endif
