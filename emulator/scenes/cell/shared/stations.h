/* The nodes with the cell role, and what each has on shared air. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_STATIONS_H
#define CW_EMULATOR_SCENES_CELL_SHARED_STATIONS_H

#include "emulator/scenario/scenario.h"
#include "node/roles/cell/role.h"
#include "radio/hearing.h"
#include "radio/shared_air.h"

/* Stations are numbered in the order of their nodes. */
struct cw_stations {
    const struct cw_spectrum *spectrum;
    cw_sites sites;       /* each with its full power */
    double strongest_w;   /* of those */
    uint32_t *node;       /* by station */
    uint32_t *of_node;    /* CW_NONE for a node without the role */
    uint16_t *levels;     /* by radio, as in cw_air_plan */
    uint16_t *top_levels; /* by station: that of its loudest radio */
};

/* In that order, each with its own power or 0. The caller frees `items`. */
cw_sites cw_station_sites(const struct cw_scenario *scenario);

/* All start off air. */
void cw_stations_init(struct cw_stations *stations, const struct cw_scenario *scenario);
void cw_stations_free(struct cw_stations *stations);

static inline uint16_t *cw_stations_levels(const struct cw_stations *stations, uint32_t station)
{
    return &stations->levels[(size_t)station * stations->spectrum->channels];
}

/* Replaces a station's radios, leaving out any that the air does not allow. True if they changed.
 */
bool cw_stations_tune(struct cw_stations *stations, uint32_t station,
                      const Cw__Cell__Action__TransmitShared *transmit);

/* The true gain between a station and anything else. */
double cw_stations_gain(const struct cw_stations *stations, uint32_t station,
                        const struct cw_site *other);

/* The second lists the stations whose full power reaches `least_w` at a site, loudest first, with
 * the help of the first. The caller frees both. */
struct cw_hearing *cw_stations_hearing(const struct cw_stations *stations);
cw_heard_list cw_stations_heard(const struct cw_stations *stations,
                                const struct cw_hearing *hearing, const struct cw_site *site,
                                double least_w);

#endif
