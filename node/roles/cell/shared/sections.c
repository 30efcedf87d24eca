#include "node/roles/cell/shared/sections.h"

#include <float.h>
#include <string.h>

#include "common/random.h"

struct cw_on_air cw_on_air_new(const struct cw_spectrum *spectrum)
{
    return (struct cw_on_air){.levels = cw_alloc(spectrum->channels, sizeof(uint16_t))};
}

void cw_on_air_free(struct cw_on_air *radios)
{
    free(radios->levels);
    free(radios->links.items);
}

uint32_t cw_top_level(const struct cw_spectrum *spectrum, const uint16_t *levels)
{
    uint32_t top = 0;
    for (uint32_t channel = 0; channel < spectrum->channels; channel++)
        top = CW_MAX(top, levels[channel]);
    return top;
}

uint32_t cw_loss_of_db(double loss_db)
{
    return (uint32_t)fmin(fmax(ceil(loss_db * 100 - 1e-6), 1), CW_MAX_LOSS);
}

double cw_loss_gain(uint32_t loss)
{
    return loss == 0 ? 0 : exp(loss * (-M_LN10 / 1000));
}

/* A power may have been typed in watts at one station and in dBm at another. */
static uint64_t hash_in(uint64_t hash, double value)
{
    float rounded = (float)value;
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    return cw_mix(hash ^ bits);
}

uint64_t cw_shared_spectrum_hash(const struct cw_spectrum *spectrum)
{
    const double values[] = {
        spectrum->air,
        spectrum->channels,
        spectrum->power_levels,
        spectrum->channel_width_hz,
        spectrum->noise_w,
        spectrum->receive_threshold_w,
        spectrum->power_step_db,
        cw_air_sense_w(spectrum),
        cw_air_is_steered(spectrum),
    };
    uint64_t hash = 0;
    for (size_t i = 0; i < CW_COUNT(values); i++)
        hash = hash_in(hash, values[i]);
    for (size_t i = 0; i < spectrum->rates.count; i++)
        hash =
            hash_in(hash_in(hash, spectrum->rates.steps[i].sinr_db), spectrum->rates.steps[i].bps);
    return hash;
}

static bool is_within(double value, double most)
{
    return value >= 0 && value <= most;
}

static bool are_at_most(const uint32_t *values, size_t count, uint32_t most)
{
    for (size_t i = 0; i < count; i++)
        if (values[i] > most)
            return false;
    return true;
}

static bool is_sound_user(const struct cw_spectrum *spectrum, const Cw__Shared__Profile *profile,
                          const Cw__Shared__Profile__User *user)
{
    if (!cw_id_is_valid(user->id) || user->loss == 0 || user->loss > CW_MAX_LOSS ||
        !is_within(user->demand_bps, FLT_MAX) || user->n_stations > CW_MAX_REPORTED ||
        user->n_losses != user->n_stations ||
        !are_at_most(user->losses, user->n_losses, CW_MAX_LOSS) ||
        (user->n_background != 0 && user->n_background != spectrum->channels))
        return false;
    bool is_listed[CW_MAX_HEARD] = {0};
    for (size_t i = 0; i < user->n_stations; i++) {
        if (user->stations[i] >= profile->n_stations || is_listed[user->stations[i]])
            return false;
        is_listed[user->stations[i]] = true;
    }
    for (size_t i = 0; i < user->n_background; i++)
        if (!is_within(user->background[i], FLT_MAX))
            return false;
    return true;
}

static bool are_distinct(const uint64_t *keys, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++)
            if (keys[i] == keys[j])
                return false;
    return true;
}

const Cw__Shared__Profile *cw_shared_profile_decode(const struct cw_spectrum *spectrum,
                                                    struct cw_bytes bytes, struct cw_arena *arena)
{
    const Cw__Shared__Profile *profile =
        cw_wire_decode(arena, &cw__shared__profile__descriptor, bytes);
    if (!profile || profile->spectrum != cw_shared_spectrum_hash(spectrum) ||
        !is_within(profile->max_power_w, 1e30) || !is_within(profile->error_db, 100) ||
        profile->n_stations > CW_MAX_HEARD || profile->n_losses != profile->n_stations ||
        !are_at_most(profile->losses, profile->n_losses, CW_MAX_LOSS) ||
        !are_distinct(profile->stations, profile->n_stations) ||
        profile->n_users > CW_MAX_OWN_USERS || profile->n_ceilings != spectrum->channels ||
        !are_at_most(profile->ceilings, profile->n_ceilings, spectrum->power_levels) ||
        (profile->place &&
         !cw_point_is_valid((struct cw_point){profile->place->x_m, profile->place->y_m})))
        return NULL;
    for (size_t i = 0; i < profile->n_users; i++)
        if (!is_sound_user(spectrum, profile, profile->users[i]) ||
            (i > 0 && cw_id_key(profile->users[i]->id) <= cw_id_key(profile->users[i - 1]->id)))
            return NULL;
    return profile;
}

uint32_t cw_reported_loss(const Cw__Shared__Profile *profile, const Cw__Shared__Profile__User *user,
                          uint64_t station)
{
    for (size_t i = 0; i < user->n_stations; i++)
        if (profile->stations[user->stations[i]] == station)
            return user->losses[i];
    return 0;
}

size_t cw_levels_encode(const struct cw_spectrum *spectrum, const uint16_t *by_channel,
                        uint32_t **channels, uint32_t **levels, struct cw_arena *arena)
{
    size_t count = 0;
    *channels = cw_arena_take(arena, spectrum->channels, sizeof **channels);
    *levels = cw_arena_take(arena, spectrum->channels, sizeof **levels);
    for (uint32_t channel = 0; channel < spectrum->channels; channel++) {
        if (by_channel[channel] > 0) {
            (*channels)[count] = channel;
            (*levels)[count++] = by_channel[channel];
        }
    }
    return count;
}

Cw__Shared__Holding *cw_on_air_encode(const struct cw_spectrum *spectrum,
                                      const struct cw_on_air *radios, struct cw_arena *arena)
{
    size_t count = radios->links.count;
    Cw__Shared__Holding *holding = cw_arena_take(arena, 1, sizeof *holding);
    cw__shared__holding__init(holding);
    holding->n_channels = holding->n_levels =
        cw_levels_encode(spectrum, radios->levels, &holding->channels, &holding->levels, arena);
    holding->n_users = holding->n_user_channels = holding->n_epochs = count;
    holding->users = cw_arena_take(arena, count, sizeof *holding->users);
    holding->user_channels = cw_arena_take(arena, count, sizeof *holding->user_channels);
    holding->epochs = cw_arena_take(arena, count, sizeof *holding->epochs);
    for (size_t i = 0; i < count; i++) {
        holding->users[i] = radios->links.items[i].user;
        holding->user_channels[i] = radios->links.items[i].channel;
        holding->epochs[i] = radios->links.items[i].epoch;
    }
    return holding;
}

static void turn_off(const struct cw_spectrum *spectrum, struct cw_on_air *radios)
{
    memset(radios->levels, 0, spectrum->channels * sizeof *radios->levels);
    radios->links.count = 0;
}

static bool read_holding(const struct cw_spectrum *spectrum, const Cw__Shared__Holding *holding,
                         struct cw_on_air *radios)
{
    if (holding->n_levels != holding->n_channels ||
        (spectrum->air == CW_AIR_WIFI && holding->n_channels > 1) ||
        holding->n_users > (cw_air_is_steered(spectrum) ? CW_MAX_STEERED : 0) ||
        holding->n_user_channels != holding->n_users ||
        (holding->n_epochs != 0 && holding->n_epochs != holding->n_users))
        return false;
    for (size_t i = 0; i < holding->n_channels; i++) {
        if (holding->channels[i] >= spectrum->channels || holding->levels[i] == 0 ||
            holding->levels[i] > spectrum->power_levels)
            return false;
        radios->levels[holding->channels[i]] = (uint16_t)holding->levels[i];
    }
    for (size_t i = 0; i < holding->n_users; i++) {
        struct cw_steered_link link = {holding->users[i], holding->user_channels[i],
                                       holding->n_epochs ? holding->epochs[i] : 0};
        if (link.channel >= spectrum->channels || radios->levels[link.channel] == 0)
            return false;
        CW_PUSH(radios->links, link);
    }
    return true;
}

bool cw_on_air_read(const struct cw_spectrum *spectrum, const Cw__Shared__Holding *holding,
                    struct cw_on_air *radios)
{
    turn_off(spectrum, radios);
    if (holding && read_holding(spectrum, holding, radios))
        return true;
    turn_off(spectrum, radios);
    return false;
}
