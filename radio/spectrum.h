/* The radio model of the cell role (Guo's thesis, section 5.1.1), and what stands on the map. */
#ifndef CW_RADIO_SPECTRUM_H
#define CW_RADIO_SPECTRUM_H

#include "common/id.h"
#include "common/memory.h"
#include "common/point.h"

enum {
    CW_MAX_CHANNELS = 256,
    CW_MAX_POWER_LEVELS = 256,
};

struct cw_spectrum {
    uint32_t channels;     /* numbered from 0 */
    uint32_t power_levels; /* numbered from 1; level 0 is silence */
    double channel_width_hz;
    double max_power_w;
    double noise_w;
    double path_loss_exponent;
    double receive_threshold_w;      /* a link needs this much at its user */
    double interference_threshold_w; /* this much from anyone else is harm */
    double interference_margin_db;   /* plans stay this far under that threshold */
};

/* A station, a user, a primary user (with a channel) or a primary station (and a power). */
struct cw_site {
    char id[CW_ID_SIZE];
    struct cw_point at;
    uint32_t channel;
    double power_w;
};

typedef CW_LIST(struct cw_site) cw_sites;

enum cw_site_kind {
    CW_USERS,
    CW_PRIMARY_USERS,
    CW_PRIMARY_STATIONS,
    CW_SITE_KINDS,
};

/* Everything on the map but the stations: all of it, or the part that one station senses. */
struct cw_surroundings {
    cw_sites sites[CW_SITE_KINDS];
};

struct cw_surroundings cw_surroundings_clone(const struct cw_surroundings *surroundings);
void cw_surroundings_free(struct cw_surroundings *surroundings);

/* The interference threshold less the margin: what every plan takes as harm, and what the functions
 * below mean by that threshold. An audit of real harm reads interference_threshold_w instead. */
static inline double cw_radio_harm_w(const struct cw_spectrum *spectrum)
{
    double margin_db = spectrum->interference_margin_db;
    return spectrum->interference_threshold_w * (margin_db == 0 ? 1 : pow(10, -margin_db / 10));
}

double cw_radio_gain(const struct cw_spectrum *spectrum, struct cw_point a, struct cw_point b);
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
