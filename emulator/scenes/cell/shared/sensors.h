/* What stations and their users measure of each other, kept up to date as they move, stop and
 * start. Gains here are true ones: the error is added when a station is told. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_SENSORS_H
#define CW_EMULATOR_SCENES_CELL_SHARED_SENSORS_H

#include "emulator/scenes/cell/shared/stations.h"
#include "emulator/world/measurement.h"
#include "emulator/world/world.h"

/* The parts of a Reading, as bits. */
enum {
    CW_PART_INSTRUMENTS = 1,
    CW_PART_SCAN = 2,
    CW_PART_USERS = 4,
    CW_PART_CLIENTS = 8,
    CW_PART_DATABASE = 16,
    CW_ALL_PARTS = 31,
};

/* What a user has measured. */
struct cw_measurement {
    cw_heard_list heard;  /* running stations, loudest first; empty if none could serve it */
    double *background_w; /* by channel, with the error; NULL unless it reports */
};

struct cw_sensed_user {
    struct cw_site site;
    bool is_present, reports;
    struct cw_measurement measured; /* when it last changed noticeably */
    cw_heard_list in_reach;         /* now: the stations that could serve it, loudest first */
    uint32_t attached;              /* the station that it hears loudest, or CW_NONE */
};

struct cw_air_sensor {
    cw_heard_list heard;         /* other stations, running or not, loudest first */
    cw_positions users, clients; /* ascending */
    unsigned stale;              /* the parts that it has yet to be told */
};

struct cw_air_sensors {
    const struct cw_world *world;
    struct cw_stations stations;
    struct cw_hearing *hearing;
    struct cw_air_sensor *of_station;
    CW_LIST(struct cw_sensed_user) users; /* all that there have been */
    struct cw_index user_of_key;
};

/* With the world's users, and every part stale. */
void cw_air_sensors_init(struct cw_air_sensors *sensors, const struct cw_world *world);
void cw_air_sensors_free(struct cw_air_sensors *sensors);

/* A paused station counts, as its radios stay on. */
static inline bool cw_air_sensors_is_running(const struct cw_air_sensors *sensors, uint32_t station)
{
    return sensors->world->nodes[sensors->stations.node[station]].state != CW_NODE_STOPPED;
}

/* A user has come, moved or gone. A change too small to notice makes nothing stale. */
void cw_air_sensors_place_user(struct cw_air_sensors *sensors, const struct cw_site *site,
                               bool is_present);

/* Call once the world has stopped or started a station, or changed a primary station. */
void cw_air_sensors_see_station(struct cw_air_sensors *sensors, uint32_t station);
void cw_air_sensors_see_primary_stations(struct cw_air_sensors *sensors);

/* Has every user join the loudest station, after powers have changed. */
void cw_air_sensors_attach(struct cw_air_sensors *sensors);

#endif
