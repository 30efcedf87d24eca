/* What the agent asks of a role. A new role is a folder that defines a cw_role, and a row in the
 * table of agent.c. */
#ifndef CW_NODE_ROLE_H
#define CW_NODE_ROLE_H

#include "node/agent.h"
#include "protocol/election.h"

/* It all outlives the role. */
struct cw_role_setting {
    const struct cw_agent_options *options; /* without the peers */
    struct cw_mesh *mesh;
    struct cw_election *election; /* NULL unless the settings ask for one */
    uint32_t first_kind;          /* of the role's block of sections and topics */
};

struct cw_role {
    void *(*start)(const struct cw_role_setting *setting);
    void (*stop)(void *role);
    void (*sense)(void *role, const struct cw_surroundings *sensed);

    /* Reads the TLI and publishes. It may fill in `air`, bring the deadline forward and clear
     * `is_settled`. */
    void (*think)(void *role, cw_time now, struct cw_update *update);
};

extern const struct cw_role cw_role_cell;

#endif
