#include "node/roles/cell/sections.h"

#include <string.h>

#include "common/random.h"

static uint64_t spectrum_hash(const struct cw_spectrum *spectrum)
{
    const double values[] = {
        spectrum->channels,
        spectrum->power_levels,
        spectrum->channel_width_hz,
        spectrum->max_power_w,
        spectrum->noise_w,
        cw_cells_measure(spectrum) ? 0 : spectrum->path_loss_exponent,
        spectrum->receive_threshold_w,
        spectrum->interference_threshold_w,
        spectrum->interference_margin_db,
    };
    uint64_t hash = cw_cells_measure(spectrum);
    for (size_t i = 0; i < CW_COUNT(values); i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        hash = cw_mix(hash ^ bits);
    }
    return hash;
}

static void put_places(const struct cw_cell *cell, Cw__Cell__Profile *profile,
                       struct cw_arena *arena)
{
    size_t count = profile->n_user_x_m = profile->n_user_y_m = cell->users.count;
    profile->x_m = cell->at.x_m;
    profile->y_m = cell->at.y_m;
    profile->user_x_m = cw_arena_take(arena, count, sizeof *profile->user_x_m);
    profile->user_y_m = cw_arena_take(arena, count, sizeof *profile->user_y_m);
    for (size_t i = 0; i < count; i++) {
        profile->user_x_m[i] = cell->users.items[i].at.x_m;
        profile->user_y_m[i] = cell->users.items[i].at.y_m;
    }
}

static void put_gains(const struct cw_cell *cell, Cw__Cell__Profile *profile,
                      struct cw_arena *arena)
{
    size_t count = profile->n_measured_keys = profile->n_measured_gains = cell->measured.count;
    profile->measured_keys = cw_arena_take(arena, count, sizeof *profile->measured_keys);
    profile->measured_gains = cw_arena_take(arena, count, sizeof *profile->measured_gains);
    profile->unlisted_gain = cell->unlisted_gain;
    for (size_t i = 0; i < count; i++) {
        profile->measured_keys[i] = cell->measured.items[i].other;
        profile->measured_gains[i] = cell->measured.items[i].gain;
    }
}

Cw__Cell__Profile *cw_profile_encode(const struct cw_spectrum *spectrum, const struct cw_cell *cell,
                                     struct cw_arena *arena)
{
    size_t count = cell->users.count;
    Cw__Cell__Profile *profile = cw_arena_take(arena, 1, sizeof *profile);
    *profile = (Cw__Cell__Profile)CW__CELL__PROFILE__INIT;
    profile->spectrum = spectrum_hash(spectrum);
    profile->n_user_keys = count;
    profile->user_keys = cw_arena_take(arena, count, sizeof *profile->user_keys);
    for (size_t i = 0; i < count; i++)
        profile->user_keys[i] = cell->users.items[i].key;
    (cw_cells_measure(spectrum) ? put_gains : put_places)(cell, profile, arena);
    profile->n_ceilings = spectrum->channels;
    profile->ceilings = cell->ceilings;
    profile->jammed = (ProtobufCBinaryData){cw_cell_jammed_bytes(spectrum, count), cell->jammed};
    return profile;
}

Cw__Cell__Holding *cw_holding_encode(const cw_links *links, struct cw_arena *arena)
{
    Cw__Cell__Holding *holding = cw_arena_take(arena, 1, sizeof *holding);
    *holding = (Cw__Cell__Holding)CW__CELL__HOLDING__INIT;
    holding->n_users = holding->n_channels = holding->n_levels = links->count;
    holding->users = cw_arena_take(arena, links->count, sizeof *holding->users);
    holding->channels = cw_arena_take(arena, links->count, sizeof *holding->channels);
    holding->levels = cw_arena_take(arena, links->count, sizeof *holding->levels);
    for (size_t i = 0; i < links->count; i++) {
        holding->users[i] = links->items[i].user;
        holding->channels[i] = links->items[i].channel;
        holding->levels[i] = links->items[i].level;
    }
    return holding;
}

static bool is_gain(double gain)
{
    return gain >= 0 && gain <= 1e100;
}

static bool read_gains(const Cw__Cell__Profile *profile, struct cw_cell *cell)
{
    size_t count = profile->n_measured_keys;
    if (count > CW_MAX_CELL_GAINS || profile->n_measured_gains != count ||
        !is_gain(profile->unlisted_gain))
        return false;
    cell->unlisted_gain = profile->unlisted_gain;
    for (size_t i = 0; i < count; i++) {
        if (!is_gain(profile->measured_gains[i]) ||
            (i > 0 && profile->measured_keys[i] <= profile->measured_keys[i - 1]))
            return false;
        CW_PUSH(cell->measured,
                (struct cw_listed_gain){profile->measured_keys[i], profile->measured_gains[i]});
    }
    return true;
}

static bool read_profile(const struct cw_spectrum *spectrum, const Cw__Cell__Profile *profile,
                         struct cw_cell *cell)
{
    size_t count = profile->n_user_keys, places = cw_cells_measure(spectrum) ? 0 : count;
    cell->at = (struct cw_point){profile->x_m, profile->y_m};
    if (profile->spectrum != spectrum_hash(spectrum) || !cw_point_is_valid(cell->at) ||
        count > CW_MAX_CELL_USERS || profile->n_user_x_m != places ||
        profile->n_user_y_m != places || !read_gains(profile, cell) ||
        profile->n_ceilings != spectrum->channels ||
        profile->jammed.len != cw_cell_jammed_bytes(spectrum, count))
        return false;
    for (size_t channel = 0; channel < spectrum->channels; channel++)
        if (profile->ceilings[channel] > spectrum->power_levels)
            return false;
    CW_RESERVE(cell->users, count);
    for (size_t i = 0; i < count; i++) {
        struct cw_point at =
            places ? (struct cw_point){profile->user_x_m[i], profile->user_y_m[i]} : cell->at;
        if (!cw_point_is_valid(at) || (i > 0 && profile->user_keys[i] <= profile->user_keys[i - 1]))
            return false;
        CW_PUSH(cell->users,
                (struct cw_cell_user){
                    profile->user_keys[i], at,
                    cw_cell_gain(spectrum, cell, (struct cw_terminal){profile->user_keys[i], at})});
    }
    cell->ceilings = cw_clone(profile->ceilings, spectrum->channels, sizeof *cell->ceilings);
    cell->jammed = cw_clone(profile->jammed.data, profile->jammed.len, 1);
    return true;
}

bool cw_profile_decode(const struct cw_spectrum *spectrum, uint64_t key, struct cw_bytes bytes,
                       struct cw_cell *cell, uint64_t *cycle)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Cell__Profile *profile =
        cw_wire_decode(&arena, &cw__cell__profile__descriptor, bytes);
    cw_cell_free(cell);
    cell->key = key;
    *cycle = profile ? profile->cycle : 0;
    bool is_valid = profile && read_profile(spectrum, profile, cell);
    cw_arena_close(&arena);
    return is_valid;
}

bool cw_holding_read(const struct cw_spectrum *spectrum, const struct cw_cell *cell,
                     const Cw__Cell__Holding *holding, cw_links *links)
{
    links->count = 0;
    if (holding->n_channels != holding->n_users || holding->n_levels != holding->n_users)
        return false;
    for (size_t i = 0; i < holding->n_users; i++) {
        struct cw_link link = {holding->users[i], holding->channels[i], holding->levels[i]};
        if (link.user >= cell->users.count || link.channel >= spectrum->channels ||
            (i > 0 && link.channel <= holding->channels[i - 1]) || link.level == 0 ||
            link.level > spectrum->power_levels)
            return false;
        CW_PUSH(*links, link);
    }
    return true;
}

bool cw_holding_decode(const struct cw_spectrum *spectrum, const struct cw_cell *cell,
                       struct cw_bytes bytes, cw_links *links)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Cell__Holding *holding =
        cw_wire_decode(&arena, &cw__cell__holding__descriptor, bytes);
    links->count = 0;
    bool is_valid = holding && cw_holding_read(spectrum, cell, holding, links);
    cw_arena_close(&arena);
    return is_valid;
}
