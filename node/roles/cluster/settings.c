#include "node/roles/cluster/role.h"
#include "solvers/cluster/radio.h"

#define KEY(member, kind) CW_KEY(struct cw_cluster_settings, member, kind)

const char *const cw_cluster_scheduler_names[] = {"kkt", "random", NULL};

const struct cw_field cw_keys_cluster[] = {
    {KEY(radius_m, number), .most = 1e6, .fallback = "120"},
    {KEY(interference_m, number), .least = 1, .most = 1e6, .fallback = "200"},
    {KEY(keepers, integer), .least = 1, .most = 64, .fallback = "3"},
    {KEY(hysteresis, number), .most = 10, .fallback = "0.1"},
    {KEY(data_bps, number), .least = 1, .most = 1e12, .fallback = "1e5"},
    {KEY(poll_ms, number), .least = 10, .most = 6e4, .fallback = "200"},
    {KEY(lease_s, number), .least = 0.1, .most = 600, .fallback = "1.5"},
    {KEY(scheduler, enum), .names = cw_cluster_scheduler_names, .fallback = "kkt"},
    {KEY(utility, enum), .names = cw_cluster_utility_names, .fallback = "throughput"},
    {KEY(admission, boolean), .fallback = "true"},
    {KEY(reserve_peak, boolean), .fallback = "true"},
    {KEY(headroom, number), .most = 100, .fallback = "2"},
    {CW_INCLUDE(cw_keys_cluster_radio, offsetof(struct cw_cluster_settings, radio))},
    {0},
};
