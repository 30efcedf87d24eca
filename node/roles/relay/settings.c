#include "node/roles/relay/role.h"

#include "solvers/routing/routing.h"

const struct cw_field cw_keys_relay[] = {
    {CW_KEY(struct cw_relay_settings, routing, enum), .names = cw_routing_names,
     .fallback = "flow"},
    {CW_KEY(struct cw_relay_settings, routing_effort, number), .least = 0.001, .most = 1000,
     .fallback = "0.1"},
    {CW_KEY(struct cw_relay_settings, backups, boolean), .fallback = "true"},
    {CW_KEY(struct cw_relay_settings, schedule, boolean), .fallback = "false"},
    {CW_KEY(struct cw_relay_settings, prediction, boolean), .fallback = "true"},
    {CW_KEY(struct cw_relay_settings, route_every_s, number), .least = 0.1, .most = 3600,
     .fallback = "2"},
    {CW_KEY(struct cw_relay_settings, forget_after_s, number), .least = 1, .most = 1e8,
     .fallback = "604800"},
    {CW_KEY(struct cw_relay_settings, save_every_s, number), .least = 0.1, .most = 1e8,
     .fallback = "60"},
    {0},
};
