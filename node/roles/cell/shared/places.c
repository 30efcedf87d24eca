#include "node/roles/cell/shared/places.h"

#include <string.h>

struct placer {
    const struct cw_shared_station *station;
    const struct cw_spectrum *spectrum;
    struct cw_terminal own;
    double max_power_w;
    struct cw_arena *arena;
};

static void *new_message(const struct placer *placer, const ProtobufCMessageDescriptor *type)
{
    void *message = cw_arena_take(placer->arena, 1, type->sizeof_message);
    protobuf_c_message_init(type, message);
    return message;
}

/* A list of messages with room for `more`. */
static void *widen(const struct placer *placer, const void *items, size_t count, size_t more)
{
    void *wider = cw_arena_take(placer->arena, count + more, sizeof(void *));
    return count > 0 ? memcpy(wider, items, count * sizeof(void *)) : wider;
}

static double loss_db(const struct placer *placer, struct cw_terminal a, struct cw_terminal b)
{
    return fmin(fmax(-cw_to_db(cw_spectrum_gain(placer->spectrum, a, b)), 0.01),
                CW_MAX_LOSS / 100.0);
}

static struct cw_terminal terminal_of(const struct cw_cell_peer *peer)
{
    return (struct cw_terminal){.key = peer->key, .at = peer->at};
}

static void add_scan(const struct placer *placer, Cw__Cell__Reading__Scan *scan)
{
    const struct cw_peers *peers = &placer->station->peers;
    scan->stations = widen(placer, NULL, 0, peers->live.count);
    for (size_t i = 0; i < peers->live.count; i++) {
        const struct cw_cell_peer *peer = peers->live.items[i];
        if (!peer->has_place)
            continue;
        Cw__Cell__Reading__Station *heard =
            new_message(placer, &cw__cell__reading__station__descriptor);
        heard->id = (char *)peer->entry->id;
        heard->loss_db = loss_db(placer, placer->own, terminal_of(peer));
        scan->stations[scan->n_stations++] = heard;
    }
}

static void add_paths(const struct placer *placer, struct cw_terminal at,
                      Cw__Cell__Reading__User *user)
{
    const struct cw_peers *peers = &placer->station->peers;
    user->others = widen(placer, NULL, 0, peers->live.count);
    for (size_t i = 0; i < peers->live.count; i++) {
        const struct cw_cell_peer *peer = peers->live.items[i];
        if (!peer->has_place)
            continue;
        Cw__Cell__Reading__Path *path = new_message(placer, &cw__cell__reading__path__descriptor);
        path->station = (char *)peer->entry->id;
        path->loss_db = loss_db(placer, terminal_of(peer), at);
        user->others[user->n_others++] = path;
    }
}

static void add_primary_stations(const struct placer *placer, struct cw_terminal at,
                                 Cw__Cell__Reading__User *user)
{
    const cw_sites *sites = &placer->station->sites.sites[CW_PRIMARY_STATIONS];
    user->n_background_w = placer->spectrum->channels;
    user->background_w = cw_arena_take(placer->arena, user->n_background_w, sizeof(double));
    memset(user->background_w, 0, user->n_background_w * sizeof(double));
    for (const struct cw_site *site = sites->items; site < sites->items + sites->count; site++)
        if (site->channel < user->n_background_w)
            user->background_w[site->channel] +=
                site->power_w * cw_spectrum_gain(placer->spectrum, CW_TERMINAL_OF(site), at);
}

static void add_users(const struct placer *placer, Cw__Cell__Reading__Users *users)
{
    const cw_sites *sites = &placer->station->sites.sites[CW_USERS];
    CW_SCOPED(cw_index) placed = {0};
    for (size_t i = 0; i < sites->count; i++)
        cw_index_put(&placed, cw_id_key(sites->items[i].id), 0);
    size_t kept = 0;
    for (size_t i = 0; i < users->n_users; i++)
        if (cw_index_get(&placed, cw_id_key(users->users[i]->id)) == CW_NONE)
            users->users[kept++] = users->users[i];
    users->n_users = kept;
    users->users = widen(placer, users->users, kept, sites->count);
    for (size_t i = 0; i < sites->count; i++) {
        struct cw_terminal at = CW_TERMINAL_OF(&sites->items[i]);
        if (placer->max_power_w * cw_spectrum_gain(placer->spectrum, placer->own, at) <
            placer->spectrum->receive_threshold_w)
            continue;
        Cw__Cell__Reading__User *user = new_message(placer, &cw__cell__reading__user__descriptor);
        user->id = sites->items[i].id;
        user->loss_db = loss_db(placer, placer->own, at);
        user->demand_bps = sites->items[i].demand_bps;
        add_paths(placer, at, user);
        add_primary_stations(placer, at, user);
        users->users[users->n_users++] = user;
    }
}

/* Positions do not say how many other stations there are, so each takes a fixed part of the limit.
 */
static void add_primary_users(const struct placer *placer,
                              Cw__Cell__Reading__PrimaryUsers *database)
{
    const cw_sites *sites = &placer->station->sites.sites[CW_PRIMARY_USERS];
    uint32_t shares = placer->station->settings->primary_shares;
    database->primary_users =
        widen(placer, database->primary_users, database->n_primary_users, sites->count);
    for (size_t i = 0; i < sites->count; i++) {
        const struct cw_site *site = &sites->items[i];
        if (site->channel >= placer->spectrum->channels)
            continue;
        Cw__Cell__Reading__PrimaryUser *entry =
            new_message(placer, &cw__cell__reading__primary_user__descriptor);
        entry->channel = site->channel;
        entry->limit_w = placer->spectrum->interference_threshold_w /
                         (shares ? shares : CW_USUAL_PRIMARY_SHARES);
        entry->own_w = placer->max_power_w *
                       cw_spectrum_gain(placer->spectrum, placer->own, CW_TERMINAL_OF(site));
        database->primary_users[database->n_primary_users++] = entry;
    }
}

Cw__Shared__Profile__Place *cw_places_add(const struct cw_shared_station *station,
                                          Cw__Cell__Reading *reading, struct cw_arena *arena)
{
    if (!cw_places_have_model(station->spectrum))
        return NULL;
    struct cw_point at = station->setting.facts->position.value;
    struct placer placer = {station,
                            station->spectrum,
                            {.key = station->key, .at = at},
                            reading->instruments->max_power_w,
                            arena};
    add_users(&placer, reading->users);
    add_primary_users(&placer, reading->database);
    if (station->readings.scan.data)
        return NULL;
    add_scan(&placer, reading->scan);
    Cw__Shared__Profile__Place *place =
        new_message(&placer, &cw__shared__profile__place__descriptor);
    place->x_m = at.x_m;
    place->y_m = at.y_m;
    return place;
}
