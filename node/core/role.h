/* What the agent asks of a role. A new role is a folder that defines a cw_role, and a row in the
 * table of agent.c. */
#ifndef CW_NODE_CORE_ROLE_H
#define CW_NODE_CORE_ROLE_H

#include "node/core/agent.h"
#include "protocol/election.h"

/* It all outlives the role. */
struct cw_role_setting {
    const struct cw_agent_options *options; /* the peers and the memory last only through `start` */
    struct cw_mesh *mesh;
    struct cw_election *election; /* NULL unless the settings ask for one */
    uint32_t first_kind;          /* of the role's block of sections and topics */
    cw_time now;                  /* of the start */
};

static inline uint32_t cw_role_first_kind(enum cw_role_id role)
{
    return ((uint32_t)role + 1) * CW_BLOCK_SIZE;
}

struct cw_role {
    void *(*start)(const struct cw_role_setting *setting);
    void (*stop)(void *role);

    /* Either may be NULL. A reading may be malformed. */
    void (*sense)(void *role, const struct cw_surroundings *sensed);
    void (*read)(void *role, struct cw_bytes reading, cw_time now, struct cw_update *update);

    /* Takes CW_INPUT_RADIO, CW_INPUT_MOVE and CW_INPUT_DEMAND. NULL if it needs none of them. */
    void (*adjust)(void *role, const struct cw_input *input);

    /* Reads the TLI and publishes. It may fill in `air`, add actions, bring the deadline forward
     * and clear `is_settled`. */
    void (*think)(void *role, cw_time now, struct cw_update *update);

    /* Takes back a job that `think` gave out. NULL if it gives none. */
    void (*take_job)(void *role, struct cw_job *job, cw_time now);

    const ProtobufCMessageDescriptor *action_type; /* NULL if it has no actions */
    bool is_ceaseless; /* its messages never stop, so the mesh is no sign of being settled */
};

extern const struct cw_role *const cw_roles[CW_ROLES];

extern const struct cw_role cw_role_cell;
extern const struct cw_role cw_role_relay;
extern const struct cw_role cw_role_gateway;
extern const struct cw_role cw_role_cover;
extern const struct cw_role cw_role_cluster;

#endif
