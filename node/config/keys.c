#include "node/config/keys.h"

#include "node/config/measured.h"

#define COORDINATE_RANGE .least = -CW_MAX_COORDINATE_M, .most = CW_MAX_COORDINATE_M

const struct cw_field cw_keys_point[] = {
    {CW_KEY(struct cw_point, x_m, number), COORDINATE_RANGE},
    {CW_KEY(struct cw_point, y_m, number), COORDINATE_RANGE},
    {0},
};

const struct cw_field cw_keys_roles[] = {
    {.key = "roles", CW_ITEM(uint32_t, flags), .names = cw_role_names, .fallback = cw_default_role},
    {0},
};

const struct cw_field cw_keys_of_node[] = {
    {CW_INCLUDE(cw_keys_roles, offsetof(struct cw_node, roles))},
    {CW_KEY(struct cw_node, max_power_w, positive), CW_POWER_RANGE, .optional = true},
    {0},
};

const struct cw_field cw_keys_node[] = {
    {CW_KEY(struct cw_node, id, id)},
    {CW_INCLUDE(cw_keys_point, offsetof(struct cw_node, at))},
    {CW_INCLUDE(cw_keys_of_node, 0)},
    {0},
};

const struct cw_field cw_keys_backhaul[] = {
    {CW_KEY(struct cw_backhaul, bandwidth_hz, number), .least = 1e3, .most = 1e11,
     .optional = true},
    {CW_KEY(struct cw_backhaul, relay_power_w, number), CW_POWER_RANGE, .optional = true},
    {CW_KEY(struct cw_backhaul, user_power_w, number), CW_POWER_RANGE, .optional = true},
    {CW_KEY(struct cw_backhaul, noise_w, number), CW_POWER_RANGE, .optional = true},
    {CW_KEY(struct cw_backhaul, path_loss_exponent, number), .least = 1, .most = 10,
     .optional = true},
    {CW_KEY(struct cw_backhaul, gain_at_1_m, number), .least = 1e-30, .most = 1e6,
     .optional = true},
    {CW_KEY(struct cw_backhaul, sinr_threshold_db, number), .least = -30, .most = 60,
     .optional = true},
    {CW_KEY(struct cw_backhaul, packets_per_s, number), .most = 1e4, .optional = true},
    {CW_KEY(struct cw_backhaul, packet_bytes, integer), .least = 1, .most = 65535,
     .optional = true},
    {CW_KEY(struct cw_backhaul, retries, integer), .most = 100, .optional = true},
    {CW_KEY(struct cw_backhaul, queue_packets, integer), .least = 1, .most = 10000,
     .optional = true},
    {0},
};

const struct cw_field cw_keys_impairment[] = {
    {CW_KEY(struct cw_impairment, loss, number), .most = 1, .optional = true},
    {CW_KEY(struct cw_impairment, delay_ms, number), .most = 6e4, .optional = true},
    {CW_KEY(struct cw_impairment, jitter_ms, number), .most = 6e4, .optional = true},
    {CW_KEY(struct cw_impairment, duplicate, number), .most = 1, .optional = true},
    {CW_KEY(struct cw_impairment, rate_bps, positive), .least = 8000, .most = 1e10,
     .word = {"unlimited", INFINITY}, .optional = true},
    {0},
};

const struct cw_field cw_keys_demand[] = {
    {.key = "demand_bps", CW_ITEM(double, positive), .most = 1e13, .optional = true},
    {0},
};

const struct cw_field cw_keys_of_primary_user[] = {
    {CW_KEY(struct cw_site, channel, integer), .most = CW_MAX_CHANNELS - 1},
    {0},
};

const struct cw_field cw_keys_of_primary_station[] = {
    {CW_INCLUDE(cw_keys_of_primary_user, 0)},
    {CW_KEY(struct cw_site, power_w, number), .most = CW_MAX_POWER_W},
    {0},
};

static const struct cw_field site_keys[] = {
    {CW_KEY(struct cw_site, id, id)},
    {CW_INCLUDE(cw_keys_point, offsetof(struct cw_site, at))},
    {0},
};

const struct cw_field cw_keys_user[] = {
    {CW_INCLUDE(site_keys, 0)},
    {CW_INCLUDE(cw_keys_demand, offsetof(struct cw_site, demand_bps))},
    {CW_INCLUDE(cw_keys_measured_user, 0)},
    {0}};
const struct cw_field cw_keys_primary_user[] = {{CW_INCLUDE(site_keys, 0)},
                                                {CW_INCLUDE(cw_keys_of_primary_user, 0)},
                                                {CW_INCLUDE(cw_keys_measured_site, 0)},
                                                {0}};
const struct cw_field cw_keys_primary_station[] = {
    {CW_INCLUDE(site_keys, 0)}, {CW_INCLUDE(cw_keys_of_primary_station, 0)}, {0}};

const struct cw_field cw_keys_site[CW_SITE_KINDS] = {
    [CW_USERS] = {CW_ITEM(struct cw_site, map), .fields = cw_keys_user},
    [CW_PRIMARY_USERS] = {CW_ITEM(struct cw_site, map), .fields = cw_keys_primary_user},
    [CW_PRIMARY_STATIONS] = {CW_ITEM(struct cw_site, map), .fields = cw_keys_primary_station},
};

const char *const cw_keys_site_lists[CW_SITE_KINDS] = {
    [CW_USERS] = "users",
    [CW_PRIMARY_USERS] = "primary_users",
    [CW_PRIMARY_STATIONS] = "primary_stations",
};

const struct cw_field cw_keys_surroundings[] = {
    {CW_KEYS_SITE_LIST("users", CW_USERS, list, CW_MAX_USERS)},
    {CW_KEYS_SITE_LIST("primary_stations", CW_PRIMARY_STATIONS, list, CW_MAX_PRIMARIES)},
    {CW_KEYS_SITE_LIST("primary_users", CW_PRIMARY_USERS, list, CW_MAX_PRIMARIES)},
    {0},
};

bool cw_keys_check_channel(const struct cw_place *site, uint32_t channel,
                           const struct cw_spectrum *spectrum, struct cw_error *error)
{
    if (channel == 0 || channel < spectrum->channels)
        return true;
    struct cw_place place = cw_place_key(site, "channel");
    return cw_place_fail(&place, error,
                         "must be from 0 to %u, not %u: spectrum.channels is %u, counted from 0",
                         spectrum->channels - 1, channel, spectrum->channels);
}

bool cw_keys_check_sites(const struct cw_place *root, const struct cw_surroundings *surroundings,
                         const struct cw_spectrum *spectrum, struct cw_error *error)
{
    bool sound = true;
    for (size_t kind = 0; sound && kind < CW_SITE_KINDS; kind++) {
        const cw_sites *sites = &surroundings->sites[kind];
        struct cw_place list = cw_place_key(root, cw_keys_site_lists[kind]);
        struct cw_index ids = {0};
        for (size_t i = 0; sound && i < sites->count; i++) {
            struct cw_place entry = cw_place_item(&list, i);
            sound = cw_place_claim_id(&entry, sites->items[i].id, i, &ids, error) &&
                    cw_keys_check_channel(&entry, sites->items[i].channel, spectrum, error);
        }
        cw_index_free(&ids);
    }
    return sound;
}

bool cw_keys_check_spectrum(const struct cw_place *root, struct cw_error *error)
{
    struct cw_place spectrum = cw_place_key(root, "spectrum");
    return cw_place_is_given(&spectrum) ||
           cw_place_fail(&spectrum, error,
                         "is missing; stations and their users need a map with the keys "
                         "channels, channel_width_hz, power_levels and so on");
}
