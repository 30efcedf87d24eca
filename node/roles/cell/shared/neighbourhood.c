#include "node/roles/cell/shared/neighbourhood.h"

#include <string.h>

/* Gains are made to differ by this share, far less than CW_EQUALLY_LOUD, so that equally loud
 * stations stay in the order in which a user reported them. */
#define TIE_BREAK 1e-12

struct listing {
    struct cw_lister lister;
    uint32_t station, position;
};

struct builder {
    const struct cw_shared_station *station;
    const struct cw_spectrum *spectrum;
    struct cw_local_air local;
    struct cw_index position_of_station, position_of_user;
    CW_LIST(uint16_t) levels;
    CW_LIST(struct listing) listings; /* by user */
    const Cw__Shared__Profile **profiles;
    uint32_t **positions; /* by live station: where each that its profile names is, or CW_NONE */
};

bool cw_lister_precedes(struct cw_lister a, struct cw_lister b)
{
    double a_w = a.max_power_w * cw_loss_gain(a.loss), b_w = b.max_power_w * cw_loss_gain(b.loss);
    return a_w != b_w ? a_w > b_w : a.key < b.key;
}

static uint32_t add_station(struct builder *builder, struct cw_emitter emitter)
{
    struct cw_local_air *local = &builder->local;
    uint32_t position = (uint32_t)local->air.stations.count;
    cw_index_put(&builder->position_of_station, emitter.key, position);
    CW_PUSH(local->station_keys, emitter.key);
    CW_PUSH(local->air.stations, (struct cw_air_station){.max_power_w = emitter.max_power_w,
                                                         .has_other_users = !emitter.is_live});
    for (uint32_t channel = 0; channel < builder->spectrum->channels; channel++)
        CW_PUSH(builder->levels, emitter.levels[channel]);
    return position;
}

static void add_offered(struct builder *builder, const Cw__Shared__Offer *offer,
                        bool is_from_record)
{
    CW_SCOPED(cw_on_air) radios = cw_on_air_new(builder->spectrum);
    for (size_t i = 0; i < CW_MIN(offer->n_stations, CW_MAX_HEARD); i++) {
        const Cw__Shared__Offer__Station *told = offer->stations[i];
        if (!told->is_from_record == !is_from_record && told->max_power_w > 0 &&
            told->max_power_w <= 1e30 &&
            cw_index_get(&builder->position_of_station, told->key) == CW_NONE &&
            cw_on_air_read(builder->spectrum, told->radios, &radios))
            add_station(builder,
                        (struct cw_emitter){told->key, told->max_power_w, radios.levels, false});
    }
}

static uint32_t *find_stations(struct builder *builder, const Cw__Shared__Profile *profile)
{
    uint32_t *positions = cw_alloc(profile->n_stations, sizeof *positions);
    for (size_t i = 0; i < profile->n_stations; i++) {
        positions[i] = cw_index_get(&builder->position_of_station, profile->stations[i]);
        if (positions[i] != CW_NONE)
            continue;
        struct cw_emitter emitter =
            cw_peers_emitter(&builder->station->peers, profile->stations[i]);
        if (emitter.levels)
            positions[i] = add_station(builder, emitter);
    }
    return positions;
}

/* Where both ends have measured a loss, it is the mean of the two. */
static void join_stations(struct builder *builder, uint32_t own)
{
    const Cw__Shared__Profile *profile = builder->profiles[own];
    struct cw_air_station *stations = builder->local.air.stations.items;
    for (size_t i = 0; i < profile->n_stations; i++) {
        uint32_t other = builder->positions[own][i], loss = profile->losses[i], back = 0;
        if (other == CW_NONE || other == own || loss == 0)
            continue;
        for (size_t k = 0;
             other < builder->local.live_count && k < builder->profiles[other]->n_stations; k++)
            if (builder->positions[other][k] == own)
                back = builder->profiles[other]->losses[k];
        if (back != 0 && other < own)
            continue;
        double gain = cw_loss_gain(back ? (loss + back) / 2 : loss);
        CW_PUSH(stations[own].stations, (struct cw_air_path){other, gain});
        CW_PUSH(stations[other].stations, (struct cw_air_path){own, gain});
    }
}

static void list_users(struct builder *builder, uint32_t station)
{
    const Cw__Shared__Profile *profile = builder->profiles[station];
    for (uint32_t i = 0; i < profile->n_users; i++) {
        uint64_t key = cw_id_key(profile->users[i]->id);
        struct listing listing = {{builder->local.station_keys.items[station], profile->max_power_w,
                                   profile->users[i]->loss},
                                  station,
                                  i};
        uint32_t known = cw_index_get(&builder->position_of_user, key);
        if (known == CW_NONE) {
            cw_index_put(&builder->position_of_user, key, (uint32_t)builder->listings.count);
            CW_PUSH(builder->listings, listing);
            CW_PUSH(builder->local.user_keys, key);
        } else if (cw_lister_precedes(listing.lister, builder->listings.items[known].lister)) {
            builder->listings.items[known] = listing;
        }
    }
}

/* A station that is only heard, on the channels that it is known to use or else on any. */
static void add_to_background(const struct builder *builder, uint32_t station, double gain,
                              double *background_w)
{
    const struct cw_spectrum *spectrum = builder->spectrum;
    const struct cw_local_air *local = &builder->local;
    double use = spectrum->air == CW_AIR_WIFI ? 0.5 / spectrum->channels : 0.25;
    for (uint32_t channel = 0; channel < spectrum->channels; channel++)
        background_w[channel] +=
            gain *
            (station == CW_NONE
                 ? use * spectrum->max_power_w
                 : cw_air_power_w(&local->air, station,
                                  local->plan.levels[station * spectrum->channels + channel]));
}

/* A user's own station is its loudest, so a live one that seems louder has been mismeasured, and
 * any other belongs to another network. */
static void add_user(struct builder *builder, struct listing listing)
{
    const struct cw_spectrum *spectrum = builder->spectrum;
    struct cw_air *air = &builder->local.air;
    const Cw__Shared__Profile__User *source =
        builder->profiles[listing.station]->users[listing.position];
    struct cw_air_user user = {.demand_bps = source->demand_bps,
                               .background_w = cw_alloc(spectrum->channels, sizeof(double)),
                               .is_guessed = !source->reports};
    CW_RESERVE(user.stations, 1 + source->n_stations);
    CW_PUSH(user.stations, (struct cw_air_path){listing.station, cw_loss_gain(source->loss)});
    double own_w = cw_air_loudness_w(air, user.stations.items[0]);
    for (size_t channel = 0; channel < source->n_background; channel++)
        user.background_w[channel] = source->background[channel] * spectrum->noise_w;
    for (size_t i = 0; source->reports && i < source->n_stations; i++) {
        struct cw_air_path path = {builder->positions[listing.station][source->stations[i]],
                                   cw_loss_gain(source->losses[i])};
        if (path.to == listing.station || path.gain == 0)
            continue;
        if (path.to == CW_NONE ||
            (path.to >= builder->local.live_count && cw_air_loudness_w(air, path) > own_w)) {
            add_to_background(builder, path.to, path.gain, user.background_w);
            continue;
        }
        path.gain = fmin(path.gain, own_w / air->stations.items[path.to].max_power_w) *
                    (1 - (double)(i + 1) * TIE_BREAK);
        CW_PUSH(user.stations, path);
    }
    CW_PUSH(air->users, user);
}

static bool hears(const struct cw_local_air *local, uint32_t user, uint32_t station, uint32_t radio)
{
    const cw_air_paths *paths = &local->air.users.items[user].stations;
    for (size_t i = 0; i < paths->count; i++)
        if (paths->items[i].to == station)
            return cw_air_power_w(&local->air, station, local->plan.levels[radio]) *
                       paths->items[i].gain >=
                   local->air.spectrum->receive_threshold_w;
    return false;
}

static void seat(struct builder *builder, uint32_t station, struct cw_steered_link link,
                 uint32_t *epochs)
{
    struct cw_local_air *local = &builder->local;
    uint32_t user = cw_index_get(&builder->position_of_user, link.user);
    uint32_t radio = station * builder->spectrum->channels + link.channel;
    local->epoch = CW_MAX(local->epoch, link.epoch);
    if (user == CW_NONE) {
        local->air.stations.items[station].has_other_users = true;
        CW_PUSH(local->unseen, (struct cw_unseen_link){station, link});
    } else if (link.epoch >= epochs[user] && hears(local, user, station, radio)) {
        local->plan.radios[user] = radio;
        epochs[user] = link.epoch;
    }
}

static void seat_users(struct builder *builder)
{
    const struct cw_shared_station *station = builder->station;
    struct cw_local_air *local = &builder->local;
    CW_SCRATCH uint32_t *epochs = cw_alloc(local->air.users.count, sizeof *epochs);
    local->plan.radios = cw_alloc(local->air.users.count, sizeof *local->plan.radios);
    for (size_t user = 0; user < local->air.users.count; user++)
        local->plan.radios[user] = CW_NONE;
    for (size_t i = 0; i < station->links.count; i++)
        seat(builder, 0, station->links.items[i].link, epochs);
    for (uint32_t peer = 0; peer < station->peers.live.count; peer++) {
        const struct cw_on_air *radios = &station->peers.live.items[peer]->radios;
        for (size_t i = 0; i < radios->links.count; i++)
            seat(builder, 1 + peer, radios->links.items[i], epochs);
    }
    if (!cw_air_is_steered(builder->spectrum))
        cw_air_associate(&local->air, &local->plan);
}

static void add_stations(struct builder *builder, const Cw__Shared__Offer *const *offers,
                         size_t offer_count)
{
    const struct cw_shared_station *station = builder->station;
    add_station(builder, (struct cw_emitter){station->key, station->profile->max_power_w,
                                             station->levels, true});
    for (size_t i = 0; i < station->peers.live.count; i++)
        add_station(builder, cw_peers_emitter(&station->peers, station->peers.live.items[i]->key));
    for (size_t i = 0; i < offer_count; i++)
        add_offered(builder, offers[i], true);
    for (size_t i = 0; i < offer_count; i++)
        add_offered(builder, offers[i], false);
    for (size_t i = 0; i < builder->local.live_count; i++)
        builder->positions[i] = find_stations(builder, builder->profiles[i]);
    builder->local.plan.levels = builder->levels.items;
}

static void add_allowances(struct builder *builder)
{
    struct cw_local_air *local = &builder->local;
    size_t channels = builder->spectrum->channels;
    local->ceilings =
        cw_clone(local->plan.levels, cw_air_radio_count(&local->air), sizeof(uint16_t));
    for (size_t radio = 0; radio < local->live_count * channels; radio++) {
        local->ceilings[radio] =
            (uint16_t)builder->profiles[radio / channels]->ceilings[radio % channels];
        local->plan.levels[radio] = CW_MIN(local->plan.levels[radio], local->ceilings[radio]);
    }
}

struct cw_local_air cw_local_air_make(const struct cw_shared_station *station,
                                      const Cw__Shared__Offer *const *offers, size_t offer_count)
{
    size_t count = 1 + station->peers.live.count;
    struct builder builder = {station,
                              station->spectrum,
                              {.air.spectrum = station->spectrum, .live_count = count},
                              .profiles = cw_alloc(count, sizeof *builder.profiles),
                              .positions = cw_alloc(count, sizeof *builder.positions)};
    struct cw_arena *arenas = cw_resize(NULL, count, sizeof *arenas);
    for (size_t i = 0; i < count; i++) {
        cw_arena_open(&arenas[i]);
        builder.profiles[i] =
            i == 0 ? station->profile
                   : cw_peer_profile(&station->peers, station->peers.live.items[i - 1], &arenas[i]);
        builder.local.error_db = fmax(builder.local.error_db, builder.profiles[i]->error_db);
    }
    add_stations(&builder, offers, offer_count);
    add_allowances(&builder);
    for (uint32_t i = 0; i < count; i++) {
        join_stations(&builder, i);
        list_users(&builder, i);
    }
    for (size_t user = 0; user < builder.listings.count; user++)
        add_user(&builder, builder.listings.items[user]);
    cw_air_index(&builder.local.air);
    seat_users(&builder);
    for (size_t i = 0; i < count; i++) {
        cw_arena_close(&arenas[i]);
        free(builder.positions[i]);
    }
    free(arenas);
    free(builder.positions);
    free(builder.profiles);
    free(builder.listings.items);
    cw_index_free(&builder.position_of_station);
    cw_index_free(&builder.position_of_user);
    return builder.local;
}

void cw_local_air_free(struct cw_local_air *local)
{
    cw_air_free(&local->air);
    cw_air_plan_free(&local->plan);
    free(local->ceilings);
    free(local->unseen.items);
    free(local->station_keys.items);
    free(local->user_keys.items);
}

void cw_local_air_radios(const struct cw_local_air *local, const struct cw_air_plan *plan,
                         uint32_t station, struct cw_on_air *radios)
{
    const struct cw_spectrum *spectrum = local->air.spectrum;
    const cw_air_paths *users = &local->air.stations.items[station].users;
    memcpy(radios->levels, &plan->levels[(size_t)station * spectrum->channels],
           spectrum->channels * sizeof *radios->levels);
    radios->links.count = 0;
    for (size_t i = 0; cw_air_is_steered(spectrum) && i < users->count; i++) {
        uint32_t user = users->items[i].to, radio = plan->radios[user];
        if (radio != CW_NONE && radio / spectrum->channels == station)
            CW_PUSH(radios->links, (struct cw_steered_link){local->user_keys.items[user],
                                                            radio % spectrum->channels, 0});
    }
    for (size_t i = 0; i < local->unseen.count; i++) {
        if (local->unseen.items[i].station != station)
            continue;
        struct cw_steered_link link = local->unseen.items[i].link;
        for (uint32_t k = 0; k < spectrum->channels && radios->levels[link.channel] == 0; k++)
            link.channel = k;
        if (radios->levels[link.channel] > 0)
            CW_PUSH(radios->links, link);
    }
}
