/* What the agent asks of a role. A new role is a folder that defines a cw_role, and a row in the
 * table of node/roles/table.c. */
#ifndef CW_NODE_CORE_ROLE_H
#define CW_NODE_CORE_ROLE_H

#include "node/core/agent.h"
#include "protocol/election.h"

/* It all outlives the role. */
struct cw_role_setting {
    const struct cw_agent_options *options; /* the peers last only through `start` */
    struct cw_mesh *mesh;
    struct cw_election *election; /* NULL unless the settings ask for one */
    uint32_t first_kind;          /* of the role's block of sections and topics */
    cw_time now;                  /* of the start */
    struct cw_facts *facts;       /* to read, and to write in `read` or `think` */
    struct cw_job_slot *jobs;
    struct cw_bytes memory; /* the role's own, from an earlier life; lasts only through `start` */
};

static inline uint32_t cw_role_first_kind(uint32_t role)
{
    return ((uint32_t)role + 1) * CW_BLOCK_SIZE;
}

/* A command of cellweavectl. In a body, ' stands for a quotation mark, $ for the next argument or
 * null, * for the members of the file that the last argument names, and @ for that whole file. */
struct cw_verb {
    const char *name, *arguments, *summary, *command, *body;
};

/* The node for which a reading is meant. */
struct cw_recipient {
    const struct cw_node *node;
    const struct cw_settings *settings;
    const struct cw_spectrum *spectrum;
};

struct cw_role {
    const char *name;
    uint32_t id;               /* its row in the table; on the wire it owns block id + 1 */
    uint32_t included_in;      /* a bit for each role whose nodes play this one too */
    uint32_t off_air_sections; /* a bit for each in its block that is filled even off air */

    /* Its settings: the keys of `agent.NAME`, or flat ones of `agent` itself. */
    const struct cw_field *keys;
    size_t settings_size;
    bool has_flat_keys;

    /* May be NULL. Fails if the settings, which are at `place`, do not suit the spectrum. */
    bool (*check_settings)(const struct cw_place *place, const struct cw_settings *settings,
                           const struct cw_spectrum *spectrum, struct cw_error *error);

    /* These two may be NULL. They are asked whether or not the node plays the role. */
    bool (*needs_election)(const struct cw_settings *settings);
    bool (*makes_ceaseless)(const struct cw_settings *settings); /* every node of the network */

    const ProtobufCMessageDescriptor *reading_type; /* NULL if it takes no readings */
    const struct cw_action_kind *action_kinds; /* ending in zeros; any other is a passing event */

    void *(*start)(const struct cw_role_setting *setting);
    void (*stop)(void *role);

    /* Reads the TLI and publishes. It may add actions, set `memory` to its own part, bring the
     * deadline forward and clear `is_settled`. Every method below this one may be NULL. */
    void (*think)(void *role, cw_time now, struct cw_update *update);

    /* Some of the facts are new. */
    void (*notice)(void *role, const struct cw_facts *facts);

    /* A reading may be malformed. */
    void (*read)(void *role, struct cw_bytes reading, cw_time now, struct cw_update *update);

    /* For a role that waits for the radio by itself. */
    void (*hear_radio)(void *role, enum cw_radio_news news);

    /* Takes back a job that `think` put in the update itself, not through cw_job_solve. */
    void (*take_job)(void *role, struct cw_job *job, cw_time now);

    /* For readings that people feed in. The first fails on what `read` would silently ignore. The
     * second is for a reading that says where the node is. */
    bool (*check_reading)(const ProtobufCMessage *reading, const struct cw_recipient *recipient,
                          struct cw_error *error);
    struct cw_point (*position_in)(const ProtobufCMessage *reading);

    /* Fails if, with this spectrum, it can do nothing with a fact that it otherwise uses. */
    bool (*check_fact)(enum cw_fact fact, const struct cw_spectrum *spectrum,
                       struct cw_error *error);

    /* These add members to the answers `status`, `plan` and `tli`. So that an answer has the same
     * members on every node, `role` is NULL if the node does not play it. */
    void (*write_status)(const void *role, struct cw_writer *writer);
    void (*write_plan)(const void *role, struct cw_writer *writer);
    void (*write_record)(const struct cw_entry *entry, struct cw_writer *writer);

    /* What it has on air: the numbers of links and radios, and lines for the log. */
    size_t (*count_links)(const void *role);
    size_t (*count_radios)(const void *role);
    void (*describe)(const void *role, FILE *stream);

    const struct cw_verb *verbs; /* ending in zeros */

    /* A node refuses a fact that only roles which it does not play have a use for. Those that it
     * does play may then say what to give instead. */
    bool uses[CW_FACTS];
    const char *advice[CW_FACTS];

    bool needs_spectrum;
    bool has_reading_in_parts; /* each field is a message that stands until it is given again, so a
                                  configuration may state them */
    bool is_fixed;             /* the node cannot move while it runs */
    bool has_memory;
    bool is_memory_bare;                           /* see memory.h; true of one role only */
    const ProtobufCMessageDescriptor *action_type; /* NULL if it has no actions */
    bool is_ceaseless; /* its messages never stop, so the mesh is no sign of being settled */
};

extern const struct cw_role *const cw_built_in_roles[]; /* ending in NULL */
extern const struct cw_role *cw_roles[CW_MAX_ROLES];

/* The roles that take readings, as in "a, b or c", where `last_joint` is " or ". */
struct cw_phrase cw_roles_with_readings(const char *last_joint);

/* Every role's check_settings, for the file at `root`. */
bool cw_roles_check_settings(const struct cw_place *root, const struct cw_settings *settings,
                             const struct cw_spectrum *spectrum, struct cw_error *error);

/* Adds a role from outside the tree, before any file is read. Its id must be cw_role_count. */
void cw_roles_add(const struct cw_role *role);

#endif
