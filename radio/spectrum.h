/* The cell role's channels, power levels and thresholds. The functions here are for exclusive air
 * (Guo's thesis, section 5.1.1); shared_air.h has the other kinds. */
#ifndef CW_RADIO_SPECTRUM_H
#define CW_RADIO_SPECTRUM_H

#include "radio/decibels.h"
#include "radio/propagation.h"
#include "radio/sites.h"

enum {
    CW_MAX_POWER_LEVELS = 256,
    CW_MAX_RATES = 64,
};

enum cw_air_kind {
    CW_AIR_EXCLUSIVE, /* the thesis's: each user has a channel to itself */
    CW_AIR_SCHEDULED, /* a station may have a radio on every channel */
    CW_AIR_WIFI,      /* it has exactly one, which takes turns with those that it senses */
};

extern const char *const cw_air_names[]; /* ends in NULL */

/* A link whose SINR is at least this has at least this speed. */
struct cw_rate_step {
    double sinr_db, bps;
};

struct cw_rate_table {
    uint32_t count; /* 0 for Shannon's capacity */
    struct cw_rate_step steps[CW_MAX_RATES];
};

struct cw_spectrum {
    uint32_t channels;     /* numbered from 0 */
    uint32_t power_levels; /* numbered from 1; level 0 is silence */
    double channel_width_hz;
    double max_power_w;
    double noise_w;
    double path_loss_exponent;       /* 0 if not given */
    double receive_threshold_w;      /* a link needs this much at its user */
    double interference_threshold_w; /* this much from anyone else is harm; may be INFINITY */
    double interference_margin_db;   /* plans stay this far under that threshold */
    uint32_t air;                    /* a cw_air_kind */
    double power_step_db;   /* each level is this far under the next; 0 for linear levels */
    double carrier_sense_w; /* Wi-Fi: radios that hear this much of each other take turns */
    bool steering;          /* Wi-Fi: users join the station that the plan names */
    struct cw_rate_table rates;
    const struct cw_propagation *propagation; /* borrowed; NULL for path_loss_exponent's law */
};

/* The interference threshold less the margin: what every plan takes as harm, and what the functions
 * below mean by that threshold. An audit of real harm reads interference_threshold_w instead. */
static inline double cw_radio_harm_w(const struct cw_spectrum *spectrum)
{
    return spectrum->interference_threshold_w * cw_from_db(-spectrum->interference_margin_db);
}

static inline struct cw_propagation cw_spectrum_propagation(const struct cw_spectrum *spectrum)
{
    return spectrum->propagation ? *spectrum->propagation
                                 : cw_power_law(spectrum->path_loss_exponent, 1);
}

double cw_spectrum_gain(const struct cw_spectrum *spectrum, struct cw_terminal a,
                        struct cw_terminal b);
double cw_radio_received_w(const struct cw_spectrum *spectrum, double gain, uint32_t level);

/* The rate of a link, or 0 if it is too weak to be received. */
double cw_radio_rate_bps(const struct cw_spectrum *spectrum, double gain, uint32_t level);

/* The highest level that stays strictly under the interference threshold; 0 if none does. */
uint32_t cw_radio_quiet_level(const struct cw_spectrum *spectrum, double gain);

/* A distance beyond which `power_w` surely delivers less than `threshold_w`. */
double cw_radio_range_m(const struct cw_spectrum *spectrum, double power_w, double threshold_w);

/* Whether a user makes rivals of two stations that have these gains to it: one can serve it, and
 * the other can serve or harm it. */
bool cw_radio_is_contested(const struct cw_spectrum *spectrum, double gain_a, double gain_b);

#endif
