#include "solvers/cluster/radio.h"

#define KEY(member, kind) CW_KEY(struct cw_cluster_radio, member, kind)

const struct cw_field cw_keys_cluster_radio[] = {
    {KEY(subcarriers, integer), .least = 1, .most = 512, .fallback = "100"},
    {KEY(subcarrier_width_hz, number), .least = 1, .most = 1e12, .fallback = "1e6"},
    {KEY(slots, integer), .least = 1, .most = 16, .fallback = "4"},
    {KEY(control_slots, integer), .most = 16, .fallback = "2"},
    {KEY(slot_ms, number), .least = 0.1, .most = 1000, .fallback = "5"},
    {KEY(max_power_w, number), .above_least = true, .most = 1e6, .fallback = "0.008"},
    {KEY(max_subcarrier_bps, number), .least = 1, .most = 1e15, .word = {"unlimited", 0},
     .fallback = "1e6"},
    {KEY(noise_w, number), .least = 1e-30, .most = 1, .fallback = "1e-12"},
    {KEY(interference_w, number), .most = 1, .fallback = "1e-10"},
    {KEY(frequency_hz, number), .least = 1e8, .most = 1e11, .fallback = "1.9e9"},
    {KEY(antenna_height_m, number), .least = 10, .most = 80, .fallback = "10"},
    {0},
};

cw_time cw_cluster_slot_length(const struct cw_cluster_radio *radio)
{
    return cw_time_from_ms(radio->slot_ms);
}

cw_time cw_cluster_frame_length(const struct cw_cluster_radio *radio)
{
    return (radio->control_slots + radio->slots) * cw_cluster_slot_length(radio);
}

struct cw_propagation cw_cluster_propagation(const struct cw_cluster_radio *radio)
{
    return (struct cw_propagation){.model = CW_PROPAGATION_ERCEG,
                                   .frequency_hz = radio->frequency_hz,
                                   .mast_height_m = radio->antenna_height_m};
}

double cw_cluster_rate_to_carry(const struct cw_cluster_radio *radio, double traffic_bps)
{
    return traffic_bps * (radio->control_slots + radio->slots) / radio->slots;
}

struct cw_cluster_problem cw_cluster_problem_of(const struct cw_cluster_radio *radio)
{
    return (struct cw_cluster_problem){.subcarriers = radio->subcarriers,
                                       .slots = radio->slots,
                                       .subcarrier_width_hz = radio->subcarrier_width_hz,
                                       .max_subcarrier_bps = radio->max_subcarrier_bps};
}
