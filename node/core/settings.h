/* What an agent is told about itself and about how to behave. The keys that fill these in, with
 * their defaults and ranges, are in node/config/keys.c. */
#ifndef CW_NODE_CORE_SETTINGS_H
#define CW_NODE_CORE_SETTINGS_H

#include "common/id.h"
#include "common/point.h"
#include "node/roles/cluster/settings.h"
#include "node/roles/cover/settings.h"

enum {
    CW_MAX_PEERS = 1024,
    CW_MAX_SCOPE_HOPS = 512,
    CW_ROUTING_SHORTEST_PATH = 2, /* in cw_routing_names */
    CW_ROUTINGS = 16,
};

/* The numbers appear on the wire. */
enum cw_role_id {
    CW_ROLE_CELL,
    CW_ROLE_RELAY,
    CW_ROLE_GATEWAY, /* a gateway is a relay too */
    CW_ROLE_COVER,
    CW_ROLE_CLUSTER,
    CW_ROLES,
};

enum cw_cell_algorithm {
    CW_CELL_COOPERATIVE,
    CW_CELL_GREEDY,
    CW_CELL_GREEDY_GLOBAL,
    CW_CELL_ALGORITHMS,
};

enum cw_fairness {
    CW_FAIRNESS_NONE,
    CW_FAIRNESS_ROUND_ROBIN,
    CW_FAIRNESSES,
};

/* As files spell them, each list ending in NULL. */
extern const char *const cw_role_names[CW_ROLES + 1];
extern const char *const cw_cell_algorithm_names[CW_CELL_ALGORITHMS + 1];
extern const char *const cw_fairness_names[CW_FAIRNESSES + 1];
extern const char *const cw_routing_names[CW_ROUTINGS + 1];

struct cw_node {
    char id[CW_ID_SIZE];
    struct cw_point at;
    uint32_t roles; /* a bit for each cw_role_id; with none, the node only passes gossip on */
};

static inline bool cw_node_plays(const struct cw_node *node, enum cw_role_id role)
{
    return node->roles & (1U << role | (role == CW_ROLE_RELAY ? 1U << CW_ROLE_GATEWAY : 0));
}

/* The `agent` section, the same for every node of a network. */
struct cw_settings {
    uint32_t cell_algorithm; /* a cw_cell_algorithm */
    uint32_t joint_moves;    /* cooperative: how many a station leads after it starts */
    uint32_t fairness;       /* a cw_fairness */
    double turn_s;           /* round-robin: how long a user is served at a time */
    uint32_t scope_hops;     /* how far apart rivals can be */
    double reclaim_after_s;  /* INFINITY for never */
    double heartbeat_s;      /* the mean time between an idle agent's messages */
    double batch_ms;         /* how long changes gather before the agent acts on them */
    double quiet_ms;         /* greedy-global: the silence that ends an election */

    /* Relays and gateways. */
    uint32_t routing;      /* a position in cw_routing_names */
    double routing_effort; /* scales the limits on a solver's work */
    bool backups;          /* each relay gets a next hop to fall back on */
    bool schedule;         /* relays send in slots that the gateway gives them */
    bool prediction;       /* models and routes go ahead of handovers */
    double route_every_s;  /* how often loads are reported, and routes follow them */
    double forget_after_s; /* a user who has not been seen */
    double save_every_s;   /* what has been learnt */

    struct cw_cover_settings cover;
    struct cw_cluster_settings cluster;
};

#endif
