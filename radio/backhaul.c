#include "radio/backhaul.h"

#include "radio/decibels.h"
#include "radio/rate.h"

const struct cw_backhaul cw_backhaul_defaults = {
    .bandwidth_hz = 1e6,
    .relay_power_w = 2,
    .user_power_w = 0.2,
    .noise_w = 3.16e-12, /* -85 dBm */
    .path_loss_exponent = 3.76,
    .gain_at_1_m = 1,
    .sinr_threshold_db = 5,
    .packets_per_s = 4,
    .packet_bytes = 512,
    .retries = 3,
    .queue_packets = 50,
};

double cw_backhaul_gain(const struct cw_backhaul *backhaul, struct cw_terminal a,
                        struct cw_terminal b)
{
    struct cw_propagation propagation = cw_backhaul_propagation(backhaul);
    return cw_gain(&propagation, a, b);
}

double cw_backhaul_threshold(const struct cw_backhaul *backhaul)
{
    return cw_from_db(backhaul->sinr_threshold_db);
}

double cw_backhaul_sensitivity_w(const struct cw_backhaul *backhaul)
{
    return backhaul->noise_w * cw_backhaul_threshold(backhaul);
}

double cw_backhaul_range_m(const struct cw_backhaul *backhaul, double power_w)
{
    struct cw_propagation propagation = cw_backhaul_propagation(backhaul);
    return cw_gain_follows_distance(&propagation)
               ? cw_range_m(&propagation, backhaul->relay_power_w, power_w)
               : cw_usual_range_m(&propagation, power_w / backhaul->relay_power_w);
}

double cw_backhaul_capacity_bps(const struct cw_backhaul *backhaul, double sinr)
{
    return cw_shannon_bps(backhaul->bandwidth_hz, sinr);
}

double cw_backhaul_rate_bps(const struct cw_backhaul *backhaul)
{
    return cw_backhaul_capacity_bps(backhaul, cw_backhaul_threshold(backhaul));
}

double cw_backhaul_user_load_bps(const struct cw_backhaul *backhaul)
{
    return 8.0 * backhaul->packet_bytes * backhaul->packets_per_s;
}
