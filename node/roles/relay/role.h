/* The relay role, and the gateway role, which is a relay that also computes routes. */
#ifndef CW_NODE_ROLES_RELAY_ROLE_H
#define CW_NODE_ROLES_RELAY_ROLE_H

#include "node/core/role.h"
#include "node/roles/relay/relay.pb-c.h"

enum {
    CW_ROLE_RELAY = 1,
    CW_ROLE_GATEWAY = 2
};

struct cw_relay_settings {
    uint32_t routing;      /* a position in cw_routings */
    double routing_effort; /* scales the limits on a solver's work */
    bool backups;          /* each relay gets a next hop to fall back on */
    bool schedule;         /* relays send in slots that the gateway gives them */
    bool prediction;       /* models and routes go ahead of handovers */
    double route_every_s;  /* how often loads are reported, and routes follow them */
    double forget_after_s; /* a user who has not been seen */
    double save_every_s;   /* what has been learnt */
} CW_ROLE_SETTINGS;

extern const struct cw_role cw_role_relay, cw_role_gateway;
extern const struct cw_field cw_keys_relay[];

static inline struct cw_relay_settings *cw_relay_settings(const struct cw_settings *settings)
{
    return cw_settings_of(settings, CW_ROLE_RELAY);
}

#endif
