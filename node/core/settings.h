/* What an agent is told about itself and about how to behave. */
#ifndef CW_NODE_CORE_SETTINGS_H
#define CW_NODE_CORE_SETTINGS_H

#include "common/id.h"
#include "common/point.h"
#include "common/schema/schema.h"
#include "radio/antenna.h"

enum {
    CW_MAX_PEERS = 1024,
    CW_MAX_SCOPE_HOPS = 512,
    CW_MAX_ROLES = 8,
    CW_ROLE_SETTINGS_BYTES = 448, /* for all roles together */
    CW_AUTO = 0,                  /* a setting that is still to be worked out */
};

#define CW_MAX_TIME_S 1e9
#define CW_MAX_QUIET_MS 3.6e6

/* Roles are numbered from 0, as node/roles/table.c lists them. The names end in NULL. */
extern uint32_t cw_role_count;
extern const char *cw_role_names[CW_MAX_ROLES + 1];

extern const char cw_default_role[]; /* of a node that lists none */

struct cw_node {
    char id[CW_ID_SIZE];
    struct cw_point at;
    uint32_t roles; /* a bit for each that it lists; with none, the node only passes gossip on */
    double max_power_w;    /* its own, or 0 for the spectrum's */
    struct cw_mount mount; /* only a scenario has it */
};

/* Whether it lists the role, or another that includes it. */
bool cw_node_plays(const struct cw_node *node, uint32_t role);

/* The `agent` section, the same for every node of a network. It may be copied. */
struct cw_settings {
    uint32_t scope_hops;    /* how far apart rivals can be */
    double reclaim_after_s; /* INFINITY for never */
    double heartbeat_s;     /* the mean time between an idle agent's messages */
    double batch_ms;        /* how long changes gather before the agent acts on them */
    double quiet_ms;        /* the silence that ends an election */
    _Alignas(double) char of_roles[CW_ROLE_SETTINGS_BYTES];
};

/* Follows the definition of a role's settings. They lie in `of_roles`, and without this a compiler
 * may take it that writing them leaves a cw_settings as it was. */
#define CW_ROLE_SETTINGS __attribute__((may_alias))

/* One role's part. Like strchr, it is writable if the whole is. */
void *cw_settings_of(const struct cw_settings *settings, uint32_t role);

/* The core's keys and every role's. scope_hops and quiet_ms keep their values if left out. */
extern struct cw_field cw_keys_agent[];

#endif
