#include "emulator/world/measurement.h"

#include "common/random.h"

double cw_sensing_error(const struct cw_scenario *scenario, const char *a, const char *b)
{
    if (scenario->sensing.error_db == 0)
        return 1;
    uint64_t first = cw_id_key(a), second = cw_id_key(b);
    uint64_t pair = cw_mix(CW_MIN(first, second)) + CW_MAX(first, second);
    struct cw_random random = cw_random_stream(cw_mix(scenario->seed) ^ pair, "sensing error");
    return cw_from_db(scenario->sensing.error_db * cw_random_normal(&random));
}

static double measure(const struct cw_scenario *scenario, const char *id, struct cw_point at,
                      const struct cw_site *site)
{
    struct cw_terminal from = {cw_id_key(id), at};
    return cw_spectrum_gain(&scenario->spectrum, from, CW_TERMINAL_OF(site)) *
           cw_sensing_error(scenario, id, site->id);
}

static void find_busy_channels(const struct cw_scenario *scenario, const cw_sites *primaries,
                               struct cw_site *user)
{
    for (size_t i = 0; i < primaries->count; i++) {
        const struct cw_site *primary = &primaries->items[i];
        if (primary->power_w * measure(scenario, primary->id, primary->at, user) >=
            cw_radio_harm_w(&scenario->spectrum))
            cw_channel_set_add(&user->busy_channels, primary->channel);
    }
}

void cw_measure_surroundings(const struct cw_scenario *scenario, const struct cw_node *station,
                             struct cw_surroundings *sensed)
{
    const struct cw_spectrum *spectrum = &scenario->spectrum;
    for (enum cw_site_kind kind = CW_USERS; kind <= CW_PRIMARY_USERS; kind++)
        for (size_t i = 0; i < sensed->sites[kind].count; i++) {
            struct cw_site *site = &sensed->sites[kind].items[i];
            site->gain = measure(scenario, station->id, station->at, site);
            site->mount = (struct cw_mount){0};
            if (kind == CW_USERS &&
                cw_radio_rate_bps(spectrum, site->gain, spectrum->power_levels) > 0)
                find_busy_channels(scenario, &sensed->sites[CW_PRIMARY_STATIONS], site);
        }
    sensed->sites[CW_PRIMARY_STATIONS].count = 0;
}
