/* What the agent asks of a role. A new role is a folder that defines a cw_role, and a row in the
 * table of node/roles/table.c. */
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
    const char *name;
    uint32_t id;               /* its row in the table; on the wire it owns block id + 1 */
    uint32_t included_in;      /* a bit for each role whose nodes play this one too */
    uint32_t off_air_sections; /* a bit for each in its block that is filled even off air */

    /* Its settings: the keys of `agent.NAME`, or flat ones of `agent` itself. */
    const struct cw_field *keys;
    size_t settings_size;
    bool has_flat_keys;

    /* These two may be NULL. They are asked whether or not the node plays the role. */
    bool (*needs_election)(const struct cw_settings *settings);
    bool (*makes_ceaseless)(const struct cw_settings *settings); /* every node of the network */

    const ProtobufCMessageDescriptor *reading_type; /* NULL if it takes no readings */
    const struct cw_action_kind *action_kinds; /* ending in zeros; any other is a passing event */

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

extern const struct cw_role *const cw_built_in_roles[]; /* ending in NULL */
extern const struct cw_role *cw_roles[CW_MAX_ROLES];

/* Adds a role from outside the tree, before any file is read. Its id must be cw_role_count. */
void cw_roles_add(const struct cw_role *role);

#endif
