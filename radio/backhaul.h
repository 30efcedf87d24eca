/* The radio model of the relay and gateway roles (Thulasiraman's thesis, chapter 6): one channel,
 * shared by relays and users, at one rate. Routing and the emulator's packets both rest on it. */
#ifndef CW_RADIO_BACKHAUL_H
#define CW_RADIO_BACKHAUL_H

#include "radio/propagation.h"

/* All are finite and above 0, except that the threshold has any sign, and that packets_per_s and
 * retries may be 0. */
struct cw_backhaul {
    double bandwidth_hz;
    double relay_power_w;
    double user_power_w;
    double noise_w;
    double path_loss_exponent;
    double gain_at_1_m; /* with both antennas */
    double sinr_threshold_db;
    double packets_per_s; /* from each user */
    uint32_t packet_bytes;
    uint32_t retries;                         /* on each hop, after the first attempt */
    uint32_t queue_packets;                   /* at each relay and user */
    const struct cw_propagation *propagation; /* borrowed; NULL for the power law above */
};

/* The slots from which a station draws its wait, when it senses another or has just failed. */
static inline uint32_t cw_backhaul_window(uint32_t failures)
{
    return 4U << (failures < 4 ? failures : 4);
}

/* For relays about 500 m apart, with the chapter's rate of 2 Mbit/s, traffic and noise. */
extern const struct cw_backhaul cw_backhaul_defaults;

static inline struct cw_propagation cw_backhaul_propagation(const struct cw_backhaul *backhaul)
{
    return backhaul->propagation
               ? *backhaul->propagation
               : cw_power_law(backhaul->path_loss_exponent, backhaul->gain_at_1_m);
}

/* The gain before fading. */
double cw_backhaul_gain(const struct cw_backhaul *backhaul, struct cw_terminal a,
                        struct cw_terminal b);

/* The SINR threshold as a ratio. */
double cw_backhaul_threshold(const struct cw_backhaul *backhaul);

/* The power that meets the threshold against noise alone. A link needs this much on average to be
 * worth using, and a station that senses this much waits its turn. */
double cw_backhaul_sensitivity_w(const struct cw_backhaul *backhaul);

/* How far one relay delivers `power_w` on average: see cw_usual_range_m. */
double cw_backhaul_range_m(const struct cw_backhaul *backhaul, double power_w);

/* Shannon's capacity. */
double cw_backhaul_capacity_bps(const struct cw_backhaul *backhaul, double sinr);

/* The rate at which every packet is sent: the capacity at the threshold. */
double cw_backhaul_rate_bps(const struct cw_backhaul *backhaul);

/* What one user offers. */
double cw_backhaul_user_load_bps(const struct cw_backhaul *backhaul);

#endif
