#include "emulator/scenes/cell/shared/readings.h"

/* A loss of 0 stands for "not heard", so none is given as less than this. */
#define LEAST_LOSS_DB 1e-9

struct teller {
    const struct cw_air_sensors *sensors;
    uint32_t station;
    struct cw_arena *arena;
};

static void *new_message(struct cw_arena *arena, const ProtobufCMessageDescriptor *type)
{
    void *message = cw_arena_take(arena, 1, type->sizeof_message);
    protobuf_c_message_init(type, message);
    return message;
}

static char *id_of(const struct teller *teller, uint32_t station)
{
    return teller->sensors->stations.sites.items[station].id;
}

static double loss_db(const struct teller *teller, struct cw_heard heard, const char *listener)
{
    double error =
        cw_sensing_error(teller->sensors->world->scenario, id_of(teller, heard.position), listener);
    return fmax(-cw_to_db(heard.gain * error), LEAST_LOSS_DB);
}

static Cw__Cell__Reading__Instruments *instruments_of(const struct teller *teller)
{
    Cw__Cell__Reading__Instruments *own =
        new_message(teller->arena, &cw__cell__reading__instruments__descriptor);
    own->max_power_w = teller->sensors->stations.sites.items[teller->station].power_w;
    own->error_db = teller->sensors->world->scenario->sensing.error_db;
    return own;
}

static void add_running(const struct cw_air_sensors *sensors, const cw_heard_list *heard,
                        size_t first, cw_positions *stations)
{
    for (size_t i = first; i < heard->count; i++)
        if (cw_air_sensors_is_running(sensors, heard->items[i].position))
            CW_PUSH(*stations, heard->items[i].position);
}

void cw_scan_of(const struct cw_air_sensors *sensors, uint32_t station, cw_positions *scanned)
{
    const struct cw_air_sensor *sensor = &sensors->of_station[station];
    scanned->count = 0;
    add_running(sensors, &sensor->heard, 0, scanned);
    for (size_t i = 0; i < sensor->users.count; i++)
        add_running(sensors, &sensors->users.items[sensor->users.items[i]].measured.heard, 1,
                    scanned);
    cw_positions_sort(scanned);
}

static Cw__Cell__Reading__Station *station_of(const struct teller *teller, uint32_t other)
{
    const struct cw_stations *stations = &teller->sensors->stations;
    const cw_heard_list *heard = &teller->sensors->of_station[teller->station].heard;
    const uint16_t *levels = cw_stations_levels(stations, other);
    Cw__Cell__Reading__Station *entry =
        new_message(teller->arena, &cw__cell__reading__station__descriptor);
    entry->id = id_of(teller, other);
    for (size_t i = 0; i < heard->count; i++)
        if (heard->items[i].position == other)
            entry->loss_db = loss_db(teller, heard->items[i], id_of(teller, teller->station));
    entry->radios = cw_arena_take(teller->arena, stations->spectrum->channels, sizeof(void *));
    for (uint32_t channel = 0; channel < stations->spectrum->channels; channel++) {
        if (levels[channel] == 0)
            continue;
        Cw__Cell__Reading__Emission *radio =
            new_message(teller->arena, &cw__cell__reading__emission__descriptor);
        radio->channel = channel;
        radio->power_w = stations->sites.items[other].power_w *
                         cw_level_share(stations->spectrum, levels[channel]);
        entry->radios[entry->n_radios++] = radio;
    }
    return entry;
}

static Cw__Cell__Reading__Scan *scan_of(const struct teller *teller)
{
    CW_SCRATCH cw_positions scanned = {0};
    cw_scan_of(teller->sensors, teller->station, &scanned);
    Cw__Cell__Reading__Scan *scan =
        new_message(teller->arena, &cw__cell__reading__scan__descriptor);
    scan->stations = cw_arena_take(teller->arena, scanned.count, sizeof(void *));
    for (size_t i = 0; i < scanned.count; i++)
        scan->stations[scan->n_stations++] = station_of(teller, scanned.items[i]);
    return scan;
}

static Cw__Cell__Reading__User *user_of(const struct teller *teller, struct cw_sensed_user *user)
{
    const cw_heard_list *heard = &user->measured.heard;
    Cw__Cell__Reading__User *entry =
        new_message(teller->arena, &cw__cell__reading__user__descriptor);
    entry->id = user->site.id;
    entry->loss_db = loss_db(teller, heard->items[0], user->site.id);
    entry->demand_bps = user->site.demand_bps;
    entry->reports = user->reports;
    entry->background_w = user->measured.background_w;
    entry->n_background_w = entry->background_w ? teller->sensors->stations.spectrum->channels : 0;
    entry->others = cw_arena_take(teller->arena, heard->count, sizeof(void *));
    for (size_t i = 1; i < heard->count; i++) {
        Cw__Cell__Reading__Path *path =
            new_message(teller->arena, &cw__cell__reading__path__descriptor);
        path->station = id_of(teller, heard->items[i].position);
        path->loss_db = loss_db(teller, heard->items[i], user->site.id);
        entry->others[entry->n_others++] = path;
    }
    return entry;
}

static Cw__Cell__Reading__Users *users_of(const struct teller *teller)
{
    const cw_positions *listed = &teller->sensors->of_station[teller->station].users;
    Cw__Cell__Reading__Users *users =
        new_message(teller->arena, &cw__cell__reading__users__descriptor);
    users->users = cw_arena_take(teller->arena, listed->count, sizeof(void *));
    for (size_t i = 0; i < listed->count; i++)
        users->users[users->n_users++] =
            user_of(teller, &teller->sensors->users.items[listed->items[i]]);
    return users;
}

static Cw__Cell__Reading__Clients *clients_of(const struct teller *teller)
{
    const cw_positions *attached = &teller->sensors->of_station[teller->station].clients;
    Cw__Cell__Reading__Clients *clients =
        new_message(teller->arena, &cw__cell__reading__clients__descriptor);
    clients->ids = cw_arena_take(teller->arena, attached->count, sizeof *clients->ids);
    for (size_t i = 0; i < attached->count; i++)
        clients->ids[clients->n_ids++] = teller->sensors->users.items[attached->items[i]].site.id;
    return clients;
}

/* NULL if the station is not given this entry. */
static Cw__Cell__Reading__PrimaryUser *primary_of(const struct teller *teller,
                                                  struct cw_database_entry *entry)
{
    size_t own = 0;
    while (own < entry->loud.count && entry->loud.items[own].item != teller->station)
        own++;
    if (own == entry->loud.count)
        return NULL;
    Cw__Cell__Reading__PrimaryUser *primary =
        new_message(teller->arena, &cw__cell__reading__primary_user__descriptor);
    primary->id = entry->site.id;
    primary->channel = entry->site.channel;
    primary->own_w = entry->loud.items[own].key;
    primary->rest_w = entry->rest_w;
    primary->error_db = teller->sensors->world->scenario->sensing.error_db;
    primary->others_w = cw_arena_take(teller->arena, entry->loud.count, sizeof(double));
    for (size_t i = 0; i < entry->loud.count; i++)
        if (i != own)
            primary->others_w[primary->n_others_w++] = entry->loud.items[i].key;
    return primary;
}

static Cw__Cell__Reading__PrimaryUsers *primaries_of(const struct teller *teller,
                                                     const struct cw_database *database)
{
    Cw__Cell__Reading__PrimaryUsers *all =
        new_message(teller->arena, &cw__cell__reading__primary_users__descriptor);
    all->primary_users = cw_arena_take(teller->arena, database->entries.count, sizeof(void *));
    for (size_t i = 0; i < database->entries.count; i++) {
        Cw__Cell__Reading__PrimaryUser *primary = primary_of(teller, &database->entries.items[i]);
        if (primary)
            all->primary_users[all->n_primary_users++] = primary;
    }
    return all;
}

Cw__Cell__Reading cw_reading_of(const struct cw_air_sensors *sensors,
                                const struct cw_database *database, uint32_t station,
                                struct cw_arena *arena)
{
    const struct teller teller = {sensors, station, arena};
    unsigned stale = sensors->of_station[station].stale;
    Cw__Cell__Reading reading = CW__CELL__READING__INIT;
    if (stale & CW_PART_INSTRUMENTS)
        reading.instruments = instruments_of(&teller);
    if (stale & CW_PART_SCAN)
        reading.scan = scan_of(&teller);
    if (stale & CW_PART_USERS)
        reading.users = users_of(&teller);
    if (stale & CW_PART_CLIENTS && !cw_air_is_steered(sensors->stations.spectrum))
        reading.clients = clients_of(&teller);
    if (stale & CW_PART_DATABASE)
        reading.database = primaries_of(&teller, database);
    return reading;
}

bool cw_shared_state_readings(const struct cw_world *world, struct cw_bytes *readings)
{
    if (world->scenario->spectrum.air == CW_AIR_EXCLUSIVE)
        return false;
    CW_SCOPED(cw_air_sensors) sensors;
    CW_SCOPED(cw_database) database = {0};
    cw_air_sensors_init(&sensors, world);
    const cw_sites *primaries = &world->surroundings.sites[CW_PRIMARY_USERS];
    for (size_t i = 0; i < primaries->count; i++)
        cw_database_place(&database, &sensors, &primaries->items[i], true);
    for (uint32_t station = 0; station < sensors.stations.sites.count; station++) {
        CW_SCOPED_ARENA(arena);
        Cw__Cell__Reading reading = cw_reading_of(&sensors, &database, station, &arena);
        reading.clients = NULL;
        struct cw_bytes bytes = cw_wire_encode(&arena, &reading.base);
        bytes.data = cw_clone(bytes.data, bytes.size, 1);
        readings[sensors.stations.node[station]] = bytes;
    }
    return true;
}
