#include "emulator/scenes/cell/shared/feeder.h"

#include "emulator/scenes/cell/shared/fixes.h"
#include "emulator/scenes/cell/shared/readings.h"

/* A station learns of others' radios this long after they change, at the latest. */
#define SCAN_INTERVAL (250 * CW_MILLISECOND)

/* In real time: how often starting access points are looked at, and how long one may hold up the
 * next. */
#define START_POLL CW_MILLISECOND
#define START_PATIENCE (2 * CW_SECOND)

struct fed_station {
    uint32_t turn; /* its place in the order of starting */
    bool has_started;
    bool has_retuned;  /* since the last scan */
    bool must_confirm; /* that it has heard of the latest change among the primary users */
    cw_positions scanned;
};

struct cw_air_feeder {
    struct cw_run *run;
    struct cw_air_sensors sensors;
    struct cw_database database;
    struct cw_movers *movers;
    struct fed_station *stations;
    uint32_t *order; /* of starting */
    uint32_t count, started;
    bool have_powers_changed, has_any_retuned;
    cw_time fix_at, scan_at;
};

struct cw_air_feeder *cw_air_feeder_new(struct cw_run *run)
{
    const struct cw_scenario *scenario = run->world.scenario;
    struct cw_air_feeder *feeder = cw_alloc(1, sizeof *feeder);
    feeder->run = run;
    feeder->movers = cw_movers_new(scenario);
    cw_air_sensors_init(&feeder->sensors, &run->world);
    const cw_sites *primaries = &scenario->surroundings.sites[CW_PRIMARY_USERS];
    for (size_t i = 0; i < primaries->count; i++)
        cw_database_place(&feeder->database, &feeder->sensors, &primaries->items[i], true);
    feeder->count = (uint32_t)feeder->sensors.stations.sites.count;
    feeder->stations = cw_alloc(feeder->count, sizeof *feeder->stations);
    feeder->order = cw_alloc(feeder->count, sizeof *feeder->order);
    struct cw_random random = cw_random_stream(scenario->seed, "starting order");
    for (uint32_t i = 0; i < feeder->count; i++) {
        uint32_t turn = cw_random_below(&random, i + 1);
        feeder->order[i] = feeder->order[turn];
        feeder->order[turn] = i;
    }
    for (uint32_t turn = 0; turn < feeder->count; turn++)
        feeder->stations[feeder->order[turn]].turn = turn;
    return feeder;
}

void cw_air_feeder_free(struct cw_air_feeder *feeder)
{
    for (uint32_t station = 0; station < feeder->count; station++)
        free(feeder->stations[station].scanned.items);
    free(feeder->stations);
    free(feeder->order);
    cw_movers_free(feeder->movers);
    cw_database_free(&feeder->database);
    cw_air_sensors_free(&feeder->sensors);
    free(feeder);
}

static bool is_awake(const struct cw_air_feeder *feeder, uint32_t station)
{
    return feeder->run->world.nodes[feeder->sensors.stations.node[station]].state ==
           CW_NODE_RUNNING;
}

static bool has_news(const struct cw_air_feeder *feeder, uint32_t station)
{
    unsigned unused = cw_air_is_steered(feeder->sensors.stations.spectrum) ? CW_PART_CLIENTS : 0;
    return (feeder->sensors.of_station[station].stale & ~unused) != 0;
}

/* A daemon counts as busy, and as unaware, until it has answered an order to sense. */
static void feed(struct cw_air_feeder *feeder, uint32_t station)
{
    struct cw_run *run = feeder->run;
    struct fed_station *fed = &feeder->stations[station];
    struct cw_air_sensor *sensor = &feeder->sensors.of_station[station];
    uint32_t node = feeder->sensors.stations.node[station];
    if (has_news(feeder, station)) {
        CW_SCOPED_ARENA(arena);
        Cw__Cell__Reading reading =
            cw_reading_of(&feeder->sensors, &feeder->database, station, &arena);
        if (sensor->stale & CW_PART_SCAN)
            cw_scan_of(&feeder->sensors, station, &fed->scanned);
        sensor->stale = 0;
        cw_run_feed(run, node, CW_ROLE_CELL, &reading.base);
        fed->must_confirm |= !run->backend->has_virtual_time;
    }
    if (fed->must_confirm)
        run->backend->order(run->backend_state, CW_ORDER_SENSE, node, &(struct cw_error){0});
    fed->must_confirm = false;
    feeder->started += !fed->has_started;
    fed->has_started = true;
}

/* An access point starts once those before it that it hears are on air. That gives what starting
 * strictly one after another would, and daemons that are far apart start at once. */
static bool may_start(const struct cw_air_feeder *feeder, uint32_t station, cw_time now)
{
    const struct cw_stations *stations = &feeder->sensors.stations;
    const cw_heard_list *heard = &feeder->sensors.of_station[station].heard;
    if (stations->spectrum->air != CW_AIR_WIFI || feeder->run->backend->has_virtual_time ||
        now >= START_PATIENCE)
        return true;
    for (size_t i = 0; i < heard->count; i++) {
        uint32_t other = heard->items[i].position;
        if (feeder->stations[other].turn < feeder->stations[station].turn &&
            is_awake(feeder, other) && stations->top_levels[other] == 0)
            return false;
    }
    return true;
}

static void feed_all(struct cw_air_feeder *feeder, cw_time now)
{
    if (feeder->have_powers_changed)
        cw_air_sensors_attach(&feeder->sensors);
    feeder->have_powers_changed = false;
    for (uint32_t turn = 0; turn < feeder->count; turn++) {
        uint32_t station = feeder->order[turn];
        if (is_awake(feeder, station) &&
            (feeder->stations[station].has_started || may_start(feeder, station, now)))
            feed(feeder, station);
    }
}

static void scan(struct cw_air_feeder *feeder)
{
    for (uint32_t station = 0; station < feeder->count; station++) {
        const cw_positions *scanned = &feeder->stations[station].scanned;
        for (size_t i = 0; i < scanned->count; i++)
            if (feeder->stations[scanned->items[i]].has_retuned)
                feeder->sensors.of_station[station].stale |= CW_PART_SCAN;
    }
    for (uint32_t station = 0; station < feeder->count; station++)
        feeder->stations[station].has_retuned = false;
    feeder->has_any_retuned = false;
}

static void move_users(struct cw_air_feeder *feeder, cw_time now)
{
    const struct cw_scenario *scenario = feeder->run->world.scenario;
    for (size_t mover = 0; mover < cw_movers_count(feeder->movers); mover++) {
        struct cw_site user;
        bool is_present = cw_fix_of(scenario, feeder->movers, mover, now, &user);
        cw_air_sensors_place_user(&feeder->sensors, &user, is_present);
    }
    feeder->fix_at = cw_fix_after(scenario, now);
}

cw_time cw_air_feeder_advance(struct cw_air_feeder *feeder, cw_time now)
{
    if (now >= feeder->fix_at)
        move_users(feeder, now);
    if (feeder->has_any_retuned && now >= feeder->scan_at) {
        scan(feeder);
        feeder->scan_at = now + SCAN_INTERVAL;
    }
    feed_all(feeder, now);
    if (feeder->have_powers_changed) /* clients join at once */
        feed_all(feeder, now);
    cw_time next = feeder->fix_at;
    if (feeder->has_any_retuned)
        cw_time_lower(&next, CW_MAX(feeder->scan_at, now));
    if (feeder->started < feeder->count && now < START_PATIENCE)
        cw_time_lower(&next, now + START_POLL);
    return next;
}

bool cw_air_feeder_see_transmit(struct cw_air_feeder *feeder, uint32_t node,
                                const Cw__Cell__Action__TransmitShared *transmit)
{
    struct cw_stations *stations = &feeder->sensors.stations;
    uint32_t station = stations->of_node[node];
    if (station == CW_NONE)
        return false;
    uint16_t top_level = stations->top_levels[station];
    if (!cw_stations_tune(stations, station, transmit))
        return transmit->n_radios > 0;
    feeder->stations[station].has_retuned = feeder->has_any_retuned = true;
    feeder->have_powers_changed |= stations->top_levels[station] != top_level;
    feeder->run->observer.has_unsettled_scene = true;
    return true;
}

static void see_site(struct cw_air_feeder *feeder, const struct cw_incident *incident)
{
    bool is_present = incident->kind != CW_INCIDENT_REMOVE;
    if (incident->site_kind == CW_USERS) {
        cw_air_sensors_place_user(&feeder->sensors, &incident->site, is_present);
    } else if (incident->site_kind == CW_PRIMARY_STATIONS) {
        cw_air_sensors_see_primary_stations(&feeder->sensors);
    } else {
        cw_database_place(&feeder->database, &feeder->sensors, &incident->site, is_present);
        for (uint32_t station = 0; is_present && station < feeder->count; station++)
            feeder->stations[station].must_confirm = true;
    }
}

void cw_air_feeder_see_incident(struct cw_air_feeder *feeder, const struct cw_incident *incident,
                                cw_time now)
{
    uint32_t station = cw_incident_ends_life(incident)
                           ? feeder->sensors.stations.of_node[incident->node]
                           : CW_NONE;
    if (station != CW_NONE) {
        cw_air_sensors_see_station(&feeder->sensors, station);
        feeder->sensors.of_station[station].stale = CW_ALL_PARTS;
    } else if (cw_incident_is_of_site(incident)) {
        see_site(feeder, incident);
    }
    feed_all(feeder, now);
}

bool cw_air_feeder_is_settled(const struct cw_air_feeder *feeder)
{
    for (uint32_t station = 0; station < feeder->count; station++)
        if (is_awake(feeder, station) && has_news(feeder, station))
            return false;
    return !feeder->have_powers_changed && !feeder->has_any_retuned;
}

size_t cw_air_feeder_count_on_air(const struct cw_air_feeder *feeder)
{
    size_t count = 0;
    for (uint32_t station = 0; station < feeder->count; station++)
        count += feeder->sensors.stations.top_levels[station] > 0;
    return count;
}
