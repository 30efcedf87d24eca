#include "node/roles/cell/shared/station.h"

#include <string.h>

#include "node/roles/cell/sections.h"
#include "node/roles/cell/shared/places.h"
#include "node/roles/cell/shared/profile.h"

static void publish_profile(struct cw_shared_station *station, const Cw__Shared__Profile *profile)
{
    struct cw_tli *tli = &station->setting.mesh->tli;
    uint32_t kind = station->setting.first_kind + CW_CELL_PROFILE;
    cw_tli_publish(tli, kind, &profile->base);
    cw_arena_close(&station->arena);
    cw_arena_open(&station->arena);
    station->profile = cw_wire_decode(&station->arena, &cw__shared__profile__descriptor,
                                      cw_section_bytes(cw_entry_section(tli->self, kind)));
}

void cw_shared_station_init(struct cw_shared_station *station,
                            const struct cw_role_setting *setting)
{
    const struct cw_spectrum *spectrum = &setting->options->spectrum;
    *station = (struct cw_shared_station){
        .setting = *setting,
        .spectrum = spectrum,
        .settings = cw_cell_settings(&setting->options->settings),
        .key = setting->mesh->tli.self->key,
        .random = cw_random_stream(setting->options->seed, "shared air"),
        .peers = {.mesh = setting->mesh, .spectrum = spectrum, .first_kind = setting->first_kind},
        .levels = cw_alloc(spectrum->channels, sizeof(uint16_t)),
        .lingering = cw_alloc(spectrum->channels, sizeof(uint16_t)),
        .take_at = CW_NEVER,
    };
    cw_arena_open(&station->arena);
    Cw__Shared__Profile profile = CW__SHARED__PROFILE__INIT;
    profile.spectrum = cw_shared_spectrum_hash(spectrum);
    profile.n_ceilings = spectrum->channels;
    profile.ceilings = (uint32_t[CW_MAX_CHANNELS]){0};
    publish_profile(station, &profile);
}

void cw_shared_station_free(struct cw_shared_station *station)
{
    cw_peers_free(&station->peers);
    cw_readings_free(&station->readings);
    cw_surroundings_free(&station->sites);
    cw_arena_close(&station->arena);
    free(station->levels);
    free(station->links.items);
    free(station->uses.items);
    free(station->lingering);
    free((void *)station->reported.data);
}

bool cw_shared_station_may_send(const struct cw_shared_station *station)
{
    return station->profile->max_power_w > 0 && !station->is_barred &&
           !cw_mesh_must_be_silent(station->setting.mesh);
}

static bool is_in_reach(const struct cw_shared_station *station, const Cw__Shared__Profile *profile,
                        struct cw_path_in_use use)
{
    const Cw__Shared__Profile__User *user = profile->users[use.user];
    return cw_shared_reaches(
        station, use.power_w,
        use.station == station->key ? user->loss : cw_reported_loss(profile, user, use.station));
}

/* The new profile has the same users. */
static bool crosses_threshold(const struct cw_shared_station *station,
                              const Cw__Shared__Profile *profile)
{
    for (size_t i = 0; i < station->uses.count; i++)
        if (is_in_reach(station, profile, station->uses.items[i]) !=
            is_in_reach(station, station->profile, station->uses.items[i]))
            return true;
    return false;
}

enum cw_profile_change cw_shared_station_measure(struct cw_shared_station *station)
{
    CW_SCOPED_ARENA(arena);
    Cw__Cell__Reading reading = cw_readings_decode(&station->readings, &arena);
    double *max_power_w = &reading.instruments->max_power_w;
    if (*max_power_w == 0)
        *max_power_w = station->setting.options->node.max_power_w;
    if (*max_power_w == 0)
        *max_power_w = station->spectrum->max_power_w;
    Cw__Shared__Profile__Place *place = cw_places_add(station, &reading, &arena);
    Cw__Shared__Profile *profile = cw_shared_profile_make(
        station->spectrum, station->key, &reading,
        station->knows_allowance ? station->profile->ceilings : NULL, &arena);
    station->knows_allowance = true;
    profile->place = place;
    enum cw_profile_change change = CW_PROFILE_SAME;
    if (cw_shared_ceilings_differ(profile, station->profile))
        change = CW_PROFILE_ALLOWANCE;
    else if (cw_shared_profiles_differ(station->spectrum, profile, station->profile) ||
             crosses_threshold(station, profile))
        change = CW_PROFILE_GAINS;
    if (change != CW_PROFILE_SAME) {
        publish_profile(station, profile);
        station->uses.count = 0;
    }
    return change;
}

void cw_shared_station_confirm(struct cw_shared_station *station)
{
    memcpy(station->lingering, station->levels, station->spectrum->channels * sizeof(uint16_t));
    station->is_changed = true;
}

static void add_link(const struct cw_shared_station *station, const char *user, uint32_t channel,
                     Cw__Cell__Action__TransmitShared *air, struct cw_arena *arena)
{
    Cw__Cell__Action__Link *link = cw_arena_take(arena, 1, sizeof *link);
    cw__cell__action__link__init(link);
    link->user = (char *)user;
    link->channel = channel;
    link->power_level = station->levels[channel];
    air->links[air->n_links++] = link;
}

static void add_clients(const struct cw_shared_station *station,
                        Cw__Cell__Action__TransmitShared *air, struct cw_arena *arena)
{
    const Cw__Cell__Reading__Clients *clients = cw_readings_clients(&station->readings, arena);
    uint32_t channel = air->radios[0]->channel;
    air->links =
        cw_arena_take(arena, clients ? clients->n_ids : station->uses.count, sizeof *air->links);
    for (size_t i = 0; clients && i < clients->n_ids; i++)
        add_link(station, clients->ids[i], channel, air, arena);
    for (size_t i = 0; !clients && i < station->uses.count; i++) {
        struct cw_path_in_use use = station->uses.items[i];
        if (use.station == station->key && is_in_reach(station, station->profile, use))
            add_link(station, station->profile->users[use.user]->id, channel, air, arena);
    }
}

Cw__Cell__Action__TransmitShared cw_shared_station_air(const struct cw_shared_station *station,
                                                       struct cw_arena *arena)
{
    Cw__Cell__Action__TransmitShared air = CW__CELL__ACTION__TRANSMIT_SHARED__INIT;
    air.radios = cw_arena_take(arena, station->spectrum->channels, sizeof *air.radios);
    air.links = cw_arena_take(arena, station->links.count, sizeof *air.links);
    for (uint32_t channel = 0; channel < station->spectrum->channels; channel++) {
        if (station->levels[channel] == 0)
            continue;
        Cw__Cell__Action__Radio *radio = cw_arena_take(arena, 1, sizeof *radio);
        cw__cell__action__radio__init(radio);
        radio->channel = channel;
        radio->power_level = station->levels[channel];
        air.radios[air.n_radios++] = radio;
        for (size_t i = 0; i < station->links.count; i++)
            if (station->links.items[i].link.channel == channel)
                add_link(station, station->links.items[i].id, channel, &air, arena);
    }
    if (!cw_air_is_steered(station->spectrum) && air.n_radios > 0)
        add_clients(station, &air, arena);
    return air;
}

static void publish_holding(struct cw_shared_station *station, struct cw_arena *arena)
{
    const struct cw_spectrum *spectrum = station->spectrum;
    struct cw_on_air radios = {.levels = station->levels};
    for (size_t i = 0; i < station->links.count; i++)
        CW_PUSH(radios.links, station->links.items[i].link);
    Cw__Shared__Holding *holding = cw_on_air_encode(spectrum, &radios, arena);
    free(radios.links.items);
    uint16_t excess[CW_MAX_CHANNELS] = {0};
    for (uint32_t i = 0; station->setting.options->confirms_settings && i < spectrum->channels;
         i++) {
        station->lingering[i] = CW_MAX(station->lingering[i], station->levels[i]);
        excess[i] = station->lingering[i] > station->levels[i] ? station->lingering[i] : 0;
    }
    holding->n_lingering_channels = holding->n_lingering_levels = cw_levels_encode(
        spectrum, excess, &holding->lingering_channels, &holding->lingering_levels, arena);
    cw_tli_publish(&station->setting.mesh->tli, station->setting.first_kind + CW_CELL_HOLDING,
                   &holding->base);
}

void cw_shared_station_report(struct cw_shared_station *station, struct cw_update *update)
{
    if (!station->is_changed)
        return;
    station->is_changed = false;
    CW_SCOPED_ARENA(arena);
    publish_holding(station, &arena);
    Cw__Cell__Action__TransmitShared air = cw_shared_station_air(station, &arena);
    struct cw_bytes bytes = cw_wire_encode(&arena, &air.base), *reported = &station->reported;
    if (bytes.size != reported->size ||
        (bytes.size > 0 && memcmp(bytes.data, reported->data, bytes.size) != 0)) {
        free((void *)reported->data);
        *reported = (struct cw_bytes){cw_clone(bytes.data, bytes.size, 1), bytes.size};
        Cw__Cell__Action action = CW__CELL__ACTION__INIT;
        action.transmit_shared = &air;
        cw_actions_add(&update->actions, CW_ROLE_CELL, &action.base);
    }
}
