#include "emulator/scenes/cell/shared/sensors.h"

#include <string.h>

#include "common/random.h"

enum {
    MOST_STATIONS = 64, /* that a station lists */
    MOST_HEARD = 33,    /* that a user does: its own and 32 others */
};

/* How far under the noise a station or a user can still tell who sends, and how far under it a
 * sender adds to the background. */
#define STATION_FLOOR_DB 10
#define USER_FLOOR_DB 15
#define BACKGROUND_FLOOR_DB 25

#define NOTICEABLE_DB 1

static double floor_w(const struct cw_spectrum *spectrum, double depth_db)
{
    double least_w = fmin(spectrum->receive_threshold_w, cw_air_sense_w(spectrum));
    return fmin(spectrum->noise_w, least_w) * cw_from_db(-depth_db);
}

static double loudness_w(const struct cw_air_sensors *sensors, struct cw_heard heard)
{
    return sensors->stations.sites.items[heard.position].power_w * heard.gain;
}

static void hear_stations(struct cw_air_sensors *sensors, uint32_t station)
{
    cw_heard_list *heard = &sensors->of_station[station].heard;
    CW_SCRATCH cw_heard_list all = cw_stations_heard(
        &sensors->stations, sensors->hearing, &sensors->stations.sites.items[station],
        floor_w(sensors->stations.spectrum, STATION_FLOOR_DB));
    for (size_t i = 0; i < all.count && heard->count < MOST_STATIONS; i++)
        if (all.items[i].position != station)
            CW_PUSH(*heard, all.items[i]);
}

/* Stations too faint to list count as their long-run mean: full power, spread over the channels. */
static double *background_at(const struct cw_air_sensors *sensors, const struct cw_site *user,
                             double faint_w)
{
    const struct cw_spectrum *spectrum = sensors->stations.spectrum;
    const cw_sites *towers = &sensors->world->surroundings.sites[CW_PRIMARY_STATIONS];
    double *background_w = cw_alloc(spectrum->channels, sizeof *background_w);
    for (uint32_t channel = 0; channel < spectrum->channels; channel++)
        background_w[channel] = faint_w / spectrum->channels;
    for (size_t i = 0; i < towers->count; i++) {
        const struct cw_site *tower = &towers->items[i];
        background_w[tower->channel] +=
            tower->power_w *
            cw_spectrum_gain(spectrum, CW_TERMINAL_OF(tower), CW_TERMINAL_OF(user)) *
            cw_sensing_error(sensors->world->scenario, tower->id, user->id);
    }
    return background_w;
}

/* Also brings `in_reach` up to date. */
static struct cw_measurement measure(const struct cw_air_sensors *sensors,
                                     struct cw_sensed_user *user)
{
    const struct cw_spectrum *spectrum = sensors->stations.spectrum;
    struct cw_measurement fresh = {0};
    user->in_reach.count = 0;
    if (!user->is_present)
        return fresh;
    CW_SCRATCH cw_heard_list all = cw_stations_heard(
        &sensors->stations, sensors->hearing, &user->site,
        user->reports ? floor_w(spectrum, BACKGROUND_FLOOR_DB) : spectrum->receive_threshold_w);
    double listed_w = floor_w(spectrum, USER_FLOOR_DB), faint_w = 0;
    for (size_t i = 0; i < all.count; i++) {
        struct cw_heard heard = all.items[i];
        double loud_w = loudness_w(sensors, heard);
        if (!cw_air_sensors_is_running(sensors, heard.position))
            continue;
        if (loud_w >= spectrum->receive_threshold_w)
            CW_PUSH(user->in_reach, heard);
        if (user->in_reach.count == 0)
            return fresh;
        if (loud_w >= listed_w && fresh.heard.count < (user->reports ? MOST_HEARD : 1))
            CW_PUSH(fresh.heard, heard);
        else
            faint_w += loud_w;
    }
    if (user->reports && fresh.heard.count > 0)
        fresh.background_w = background_at(sensors, &user->site, faint_w);
    return fresh;
}

static bool is_far_from(double a, double b)
{
    return fmax(a, b) >= fmin(a, b) * cw_from_db(NOTICEABLE_DB);
}

/* Whether one list has a station that the other lacks or rates otherwise. One that is missing may
 * lie just under the faintest that the other could hold. */
static bool has_news(const struct cw_air_sensors *sensors, const cw_heard_list *one,
                     const cw_heard_list *other, bool is_full)
{
    double unlisted_w = is_full ? loudness_w(sensors, other->items[other->count - 1])
                                : floor_w(sensors->stations.spectrum, USER_FLOOR_DB);
    for (size_t i = 0; i < one->count; i++) {
        size_t k = 0;
        while (k < other->count && other->items[k].position != one->items[i].position)
            k++;
        if (is_far_from(loudness_w(sensors, one->items[i]),
                        k < other->count ? loudness_w(sensors, other->items[k]) : unlisted_w))
            return true;
    }
    return false;
}

static bool is_noticeable(const struct cw_air_sensors *sensors, const struct cw_sensed_user *user,
                          const struct cw_measurement *fresh)
{
    const struct cw_spectrum *spectrum = sensors->stations.spectrum;
    const struct cw_measurement *old = &user->measured;
    if (old->heard.count == 0 || fresh->heard.count == 0)
        return old->heard.count != fresh->heard.count;
    for (size_t i = 0; old->background_w && fresh->background_w && i < spectrum->channels; i++)
        if (is_far_from(spectrum->noise_w + old->background_w[i],
                        spectrum->noise_w + fresh->background_w[i]))
            return true;
    size_t most = user->reports ? MOST_HEARD : 1;
    return has_news(sensors, &old->heard, &fresh->heard, fresh->heard.count == most) ||
           has_news(sensors, &fresh->heard, &old->heard, old->heard.count == most);
}

/* Adds a position to an ascending list, or takes it out. */
static void toggle(cw_positions *list, uint32_t position)
{
    size_t at = list->count;
    while (at > 0 && list->items[at - 1] >= position)
        at--;
    if (at < list->count && list->items[at] == position) {
        memmove(&list->items[at], &list->items[at + 1], (--list->count - at) * sizeof position);
        return;
    }
    CW_PUSH(*list, position);
    memmove(&list->items[at + 1], &list->items[at], (list->count - 1 - at) * sizeof position);
    list->items[at] = position;
}

static void toggle_listing(struct cw_air_sensors *sensors, uint32_t user)
{
    const cw_heard_list *heard = &sensors->users.items[user].measured.heard;
    if (heard->count == 0)
        return;
    struct cw_air_sensor *sensor = &sensors->of_station[heard->items[0].position];
    toggle(&sensor->users, user);
    sensor->stale |= CW_PART_USERS | CW_PART_SCAN;
}

static void toggle_client(struct cw_air_sensors *sensors, uint32_t user)
{
    uint32_t station = sensors->users.items[user].attached;
    if (station == CW_NONE)
        return;
    toggle(&sensors->of_station[station].clients, user);
    sensors->of_station[station].stale |= CW_PART_CLIENTS;
}

static void attach(struct cw_air_sensors *sensors, uint32_t position)
{
    const struct cw_stations *stations = &sensors->stations;
    struct cw_sensed_user *user = &sensors->users.items[position];
    uint32_t loudest = CW_NONE;
    double loudest_w = 0;
    for (size_t i = 0; i < user->in_reach.count; i++) {
        struct cw_heard heard = user->in_reach.items[i];
        double full_w = loudness_w(sensors, heard);
        if (full_w <= loudest_w)
            break;
        double received_w =
            full_w * cw_level_share(stations->spectrum, stations->top_levels[heard.position]);
        if (received_w >= stations->spectrum->receive_threshold_w &&
            received_w > loudest_w * (1 + CW_EQUALLY_LOUD)) {
            loudest = heard.position;
            loudest_w = received_w;
        }
    }
    if (loudest == user->attached)
        return;
    toggle_client(sensors, position);
    user->attached = loudest;
    toggle_client(sensors, position);
}

static void free_measurement(struct cw_measurement *measurement)
{
    free(measurement->heard.items);
    free(measurement->background_w);
}

/* A user that is left with no radio in reach is noticed, however little has changed. */
static void update(struct cw_air_sensors *sensors, uint32_t position, bool is_forced)
{
    struct cw_sensed_user *user = &sensors->users.items[position];
    struct cw_measurement fresh = measure(sensors, user);
    attach(sensors, position);
    if (!is_forced && user->attached != CW_NONE && !is_noticeable(sensors, user, &fresh)) {
        free_measurement(&fresh);
        return;
    }
    toggle_listing(sensors, position);
    free_measurement(&user->measured);
    user->measured = fresh;
    toggle_listing(sensors, position);
}

void cw_air_sensors_place_user(struct cw_air_sensors *sensors, const struct cw_site *site,
                               bool is_present)
{
    const struct cw_scenario *scenario = sensors->world->scenario;
    uint64_t key = cw_id_key(site->id);
    uint32_t position = cw_index_get(&sensors->user_of_key, key);
    if (position == CW_NONE) {
        struct cw_random random = cw_random_stream(cw_mix(scenario->seed) ^ key, "reporting");
        position = (uint32_t)sensors->users.count;
        cw_index_put(&sensors->user_of_key, key, position);
        CW_PUSH(sensors->users, (struct cw_sensed_user){.reports = cw_random_unit(&random) <
                                                                   scenario->sensing.reporting,
                                                        .attached = CW_NONE});
    }
    struct cw_sensed_user *user = &sensors->users.items[position];
    bool has_new_demand = user->site.demand_bps != site->demand_bps;
    if (!has_new_demand && is_present == user->is_present &&
        cw_point_equal(site->at, user->site.at))
        return;
    user->site = *site;
    user->is_present = is_present;
    update(sensors, position, has_new_demand);
}

static bool lists(const cw_heard_list *heard, uint32_t station)
{
    for (size_t i = 0; i < heard->count; i++)
        if (heard->items[i].position == station)
            return true;
    return false;
}

void cw_air_sensors_see_station(struct cw_air_sensors *sensors, uint32_t station)
{
    const struct cw_stations *stations = &sensors->stations;
    double least_gain =
        floor_w(stations->spectrum, USER_FLOOR_DB) / stations->sites.items[station].power_w;
    for (uint32_t i = 0; i < sensors->users.count; i++) {
        const struct cw_sensed_user *user = &sensors->users.items[i];
        bool is_listed = lists(&user->measured.heard, station);
        if (is_listed ||
            (user->is_present && cw_stations_gain(stations, station, &user->site) >= least_gain))
            update(sensors, i, is_listed || cw_air_sensors_is_running(sensors, station));
    }
    for (uint32_t other = 0; other < stations->sites.count; other++)
        if (lists(&sensors->of_station[other].heard, station))
            sensors->of_station[other].stale |= CW_PART_SCAN;
}

void cw_air_sensors_see_primary_stations(struct cw_air_sensors *sensors)
{
    for (uint32_t user = 0; user < sensors->users.count; user++)
        if (sensors->users.items[user].reports)
            update(sensors, user, false);
}

void cw_air_sensors_attach(struct cw_air_sensors *sensors)
{
    for (uint32_t user = 0; user < sensors->users.count; user++)
        attach(sensors, user);
}

void cw_air_sensors_init(struct cw_air_sensors *sensors, const struct cw_world *world)
{
    *sensors = (struct cw_air_sensors){.world = world};
    cw_stations_init(&sensors->stations, world->scenario);
    sensors->hearing = cw_stations_hearing(&sensors->stations);
    sensors->of_station = cw_alloc(sensors->stations.sites.count, sizeof *sensors->of_station);
    for (uint32_t station = 0; station < sensors->stations.sites.count; station++) {
        hear_stations(sensors, station);
        sensors->of_station[station].stale = CW_ALL_PARTS;
    }
    const cw_sites *users = &world->surroundings.sites[CW_USERS];
    for (size_t i = 0; i < users->count; i++)
        cw_air_sensors_place_user(sensors, &users->items[i], true);
}

void cw_air_sensors_free(struct cw_air_sensors *sensors)
{
    for (size_t i = 0; i < sensors->stations.sites.count; i++) {
        free(sensors->of_station[i].heard.items);
        free(sensors->of_station[i].users.items);
        free(sensors->of_station[i].clients.items);
    }
    for (size_t i = 0; i < sensors->users.count; i++) {
        free_measurement(&sensors->users.items[i].measured);
        free(sensors->users.items[i].in_reach.items);
    }
    free(sensors->of_station);
    free(sensors->users.items);
    cw_index_free(&sensors->user_of_key);
    cw_hearing_free(sensors->hearing);
    cw_stations_free(&sensors->stations);
}
