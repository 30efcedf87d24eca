/* The spectrum that an import starts from, for each kind of air. */
#include "workbench/import/steps.h"

#define SURVEY_POWER_DBM 20.0

enum {
    CELLS_IN_A_CLUSTER = 6 /* neighbours that cannot use an exclusive channel again */
};

/* That of examples/dense.yaml. */
static const struct cw_spectrum narrow_channels = {
    .channels = 8,
    .power_levels = 5,
    .channel_width_hz = 1e6,
    .noise_w = 5e-12,
    .receive_threshold_w = 1e-10,
    .interference_threshold_w = 1e-11,
};

/* 802.11n with one stream on 20 MHz: noise at -95 dBm, and both thresholds at -82 dBm. */
static const struct cw_spectrum wifi = {
    .air = CW_AIR_WIFI,
    .channels = 3,
    .power_levels = 6,
    .power_step_db = 3,
    .channel_width_hz = 20e6,
    .noise_w = 3.2e-13,
    .receive_threshold_w = 6.2e-12,
    .interference_threshold_w = INFINITY,
    .carrier_sense_w = 6.2e-12,
    .rates = {8,
              {{4, 6.5e6},
               {7, 13e6},
               {9, 19.5e6},
               {12, 26e6},
               {16, 39e6},
               {20, 52e6},
               {21, 58.5e6},
               {22, 65e6}}},
};

static uint32_t channels_for(size_t users)
{
    return (uint32_t)CW_MIN(CW_MAX(users, narrow_channels.channels), CW_MAX_CHANNELS);
}

static void apply_request(const struct cw_import_request *request, struct cw_spectrum *spectrum)
{
    if (request->channels > 0)
        spectrum->channels = request->channels;
    if (request->width_hz > 0) {
        spectrum->noise_w =
            cw_import_round_up(spectrum->noise_w * request->width_hz / spectrum->channel_width_hz);
        spectrum->channel_width_hz = request->width_hz;
    }
    spectrum->steering = request->steering;
}

struct cw_spectrum cw_import_spectrum_of_map(const struct cw_import *import, size_t users)
{
    struct cw_spectrum spectrum = import->air == CW_AIR_WIFI ? wifi : narrow_channels;
    spectrum.air = import->air;
    spectrum.path_loss_exponent = 3.5;
    if (import->air == CW_AIR_EXCLUSIVE && import->format > 1)
        spectrum.channels =
            channels_for(CW_MIN(users, CELLS_IN_A_CLUSTER * users / import->nodes.sites.count));
    if (import->air == CW_AIR_SCHEDULED) {
        spectrum.power_levels = wifi.power_levels;
        spectrum.power_step_db = wifi.power_step_db;
    }
    apply_request(import->request, &spectrum);
    return spectrum;
}

/* Whatever the air, the receivers are those of Wi-Fi, which made the measurements. */
struct cw_spectrum cw_import_spectrum_of_survey(const struct cw_import *import)
{
    struct cw_spectrum spectrum = wifi;
    char rounded[32];
    snprintf(rounded, sizeof rounded, "%.5g", cw_from_db(cw_import_power_dbm(import) - 30));
    spectrum.max_power_w = strtod(rounded, NULL);
    spectrum.air = import->air;
    if (import->air != CW_AIR_WIFI)
        spectrum.rates.count = 0;
    if (import->air == CW_AIR_EXCLUSIVE) {
        /* Indoors nearly everyone hears everyone, so each user needs a channel. */
        spectrum.channels = channels_for(import->users.sites.count);
        spectrum.channel_width_hz = narrow_channels.channel_width_hz;
        spectrum.power_step_db = 0;
        spectrum.interference_threshold_w = wifi.receive_threshold_w;
    }
    apply_request(import->request, &spectrum);
    return spectrum;
}

double cw_import_power_dbm(const struct cw_import *import)
{
    return import->request->has_power ? import->request->power_dbm : SURVEY_POWER_DBM;
}
