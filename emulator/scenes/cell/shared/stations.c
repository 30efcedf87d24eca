#include "emulator/scenes/cell/shared/stations.h"

#include <string.h>

cw_sites cw_station_sites(const struct cw_scenario *scenario)
{
    cw_sites sites = {0};
    for (size_t i = 0; i < scenario->nodes.count; i++) {
        const struct cw_node *node = &scenario->nodes.items[i];
        struct cw_site site = {.at = node->at, .power_w = node->max_power_w};
        cw_id_copy(site.id, node->id);
        if (cw_node_plays(node, CW_ROLE_CELL))
            CW_PUSH(sites, site);
    }
    return sites;
}

void cw_stations_init(struct cw_stations *stations, const struct cw_scenario *scenario)
{
    cw_sites sites = cw_station_sites(scenario);
    *stations = (struct cw_stations){
        .spectrum = &scenario->spectrum,
        .sites = sites,
        .node = cw_alloc(sites.count, sizeof(uint32_t)),
        .of_node = cw_alloc(scenario->nodes.count, sizeof(uint32_t)),
        .levels = cw_alloc(sites.count * scenario->spectrum.channels, sizeof(uint16_t)),
        .top_levels = cw_alloc(sites.count, sizeof(uint16_t)),
    };
    for (uint32_t node = 0, station = 0; node < scenario->nodes.count; node++) {
        bool is_station = cw_node_plays(&scenario->nodes.items[node], CW_ROLE_CELL);
        stations->of_node[node] = is_station ? station : CW_NONE;
        if (is_station)
            stations->node[station++] = node;
    }
    for (size_t i = 0; i < sites.count; i++) {
        if (sites.items[i].power_w == 0)
            sites.items[i].power_w = scenario->spectrum.max_power_w;
        stations->strongest_w = fmax(stations->strongest_w, sites.items[i].power_w);
    }
}

void cw_stations_free(struct cw_stations *stations)
{
    free(stations->sites.items);
    free(stations->node);
    free(stations->of_node);
    free(stations->levels);
    free(stations->top_levels);
}

bool cw_stations_tune(struct cw_stations *stations, uint32_t station,
                      const Cw__Cell__Action__TransmitShared *transmit)
{
    const struct cw_spectrum *spectrum = stations->spectrum;
    size_t count =
        spectrum->air == CW_AIR_WIFI ? CW_MIN(transmit->n_radios, 1) : transmit->n_radios;
    uint16_t levels[CW_MAX_CHANNELS] = {0}, top = 0;
    for (size_t i = 0; i < count; i++) {
        const Cw__Cell__Action__Radio *radio = transmit->radios[i];
        if (radio->channel >= spectrum->channels || radio->power_level > spectrum->power_levels)
            continue;
        levels[radio->channel] = (uint16_t)radio->power_level;
        top = CW_MAX(top, levels[radio->channel]);
    }
    size_t size = spectrum->channels * sizeof *levels;
    bool has_changed = memcmp(cw_stations_levels(stations, station), levels, size) != 0;
    memcpy(cw_stations_levels(stations, station), levels, size);
    stations->top_levels[station] = top;
    return has_changed;
}

double cw_stations_gain(const struct cw_stations *stations, uint32_t station,
                        const struct cw_site *other)
{
    return cw_spectrum_gain(stations->spectrum, CW_TERMINAL_OF(&stations->sites.items[station]),
                            CW_TERMINAL_OF(other));
}

struct cw_hearing *cw_stations_hearing(const struct cw_stations *stations)
{
    struct cw_propagation propagation = cw_spectrum_propagation(stations->spectrum);
    return cw_hearing_new(&propagation, &stations->sites);
}

cw_heard_list cw_stations_heard(const struct cw_stations *stations,
                                const struct cw_hearing *hearing, const struct cw_site *site,
                                double least_w)
{
    CW_SCRATCH cw_heard_list found = {0};
    cw_hearing_find(hearing, CW_TERMINAL_OF(site), least_w / stations->strongest_w * (1 - 1e-9),
                    &found);
    CW_SCRATCH struct cw_ranked *ranks = cw_alloc(found.count, sizeof *ranks);
    for (uint32_t i = 0; i < found.count; i++)
        ranks[i] = (struct cw_ranked){
            stations->sites.items[found.items[i].position].power_w * found.items[i].gain, i};
    cw_sort_falling(ranks, found.count);
    cw_heard_list heard = {0};
    for (size_t i = 0; i < found.count && ranks[i].key >= least_w; i++)
        CW_PUSH(heard, found.items[ranks[i].item]);
    return heard;
}
