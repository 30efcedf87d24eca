#include "solvers/cells/network.h"

#include "common/grid.h"

struct cw_sensing {
    struct cw_spectrum spectrum;
    const struct cw_surroundings *all;
    struct cw_grid *grids[CW_SITE_KINDS];
    double range_m[CW_SITE_KINDS]; /* the longest of each kind */
    cw_positions found;
};

static struct cw_grid *grid_of(const cw_sites *sites, double radius_m)
{
    return cw_grid_new(sites->count ? &sites->items->at : NULL, sites->count, sizeof *sites->items,
                       radius_m);
}

double cw_sensing_range_m(const struct cw_spectrum *spectrum, enum cw_site_kind kind,
                          const struct cw_site *site)
{
    double harm_w = cw_radio_harm_w(spectrum), receive_w = spectrum->receive_threshold_w;
    if (kind == CW_PRIMARY_STATIONS)
        return cw_radio_range_m(spectrum, spectrum->max_power_w, receive_w) +
               cw_radio_range_m(spectrum, site->power_w, harm_w);
    return cw_radio_range_m(spectrum, spectrum->max_power_w,
                            kind == CW_USERS ? fmin(harm_w, receive_w) : harm_w);
}

struct cw_sensing *cw_sensing_new(const struct cw_spectrum *spectrum,
                                  const struct cw_surroundings *all)
{
    struct cw_sensing *sensing = cw_alloc(1, sizeof *sensing);
    sensing->spectrum = *spectrum;
    sensing->all = all;
    for (enum cw_site_kind kind = 0; kind < CW_SITE_KINDS; kind++) {
        struct cw_site strongest = {0};
        for (size_t i = 0; i < all->sites[kind].count; i++)
            strongest.power_w = fmax(strongest.power_w, all->sites[kind].items[i].power_w);
        sensing->range_m[kind] = cw_sensing_range_m(spectrum, kind, &strongest);
        sensing->grids[kind] = grid_of(&all->sites[kind], sensing->range_m[kind]);
    }
    return sensing;
}

void cw_sensing_free(struct cw_sensing *sensing)
{
    if (!sensing)
        return;
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        cw_grid_free(sensing->grids[kind]);
    free(sensing->found.items);
    free(sensing);
}

void cw_sensing_at(struct cw_sensing *sensing, struct cw_point station,
                   struct cw_surroundings *sensed)
{
    for (enum cw_site_kind kind = 0; kind < CW_SITE_KINDS; kind++) {
        cw_grid_find(sensing->grids[kind], station, sensing->range_m[kind], &sensing->found);
        sensed->sites[kind].count = 0;
        for (size_t i = 0; i < sensing->found.count; i++) {
            const struct cw_site *site = &sensing->all->sites[kind].items[sensing->found.items[i]];
            if (kind != CW_PRIMARY_STATIONS ||
                sqrt(cw_point_distance_squared(site->at, station)) <=
                    cw_sensing_range_m(&sensing->spectrum, kind, site))
                CW_PUSH(sensed->sites[kind], *site);
        }
    }
}

/* The users near one station, with its gain to each. */
struct audience {
    cw_positions users;
    CW_LIST(double) gains;
};

static void hear(const struct cw_network *network, struct cw_point station,
                 struct audience *audience)
{
    const struct cw_site *users = network->surroundings.sites[CW_USERS].items;
    audience->gains.count = 0;
    for (size_t i = 0; i < audience->users.count; i++)
        CW_PUSH(audience->gains,
                cw_radio_gain(&network->spectrum, station, users[audience->users.items[i]].at));
}

static bool contests(const struct cw_network *network, const struct audience *audience,
                     struct cw_point other, double range_m)
{
    const struct cw_site *users = network->surroundings.sites[CW_USERS].items;
    for (size_t i = 0; i < audience->gains.count; i++) {
        struct cw_point user = users[audience->users.items[i]].at;
        if (cw_point_distance_squared(user, other) <= range_m * range_m &&
            cw_radio_is_contested(&network->spectrum, audience->gains.items[i],
                                  cw_radio_gain(&network->spectrum, other, user)))
            return true;
    }
    return false;
}

bool cw_network_rivals(const struct cw_network *network, size_t limit, cw_pairs *rivals)
{
    const struct cw_spectrum *spectrum = &network->spectrum;
    const struct cw_site *stations = network->stations.items;
    double range_m = cw_sensing_range_m(spectrum, CW_USERS, NULL);
    double apart_m =
        range_m + cw_radio_range_m(spectrum, spectrum->max_power_w, spectrum->receive_threshold_w);
    struct cw_grid *user_grid = grid_of(&network->surroundings.sites[CW_USERS], range_m);
    struct cw_grid *station_grid = grid_of(&network->stations, apart_m);
    struct audience audience = {0};
    cw_positions near = {0};
    for (uint32_t a = 0; a < network->stations.count && rivals->count <= limit; a++) {
        cw_grid_find(user_grid, stations[a].at, range_m, &audience.users);
        if (audience.users.count == 0)
            continue;
        hear(network, stations[a].at, &audience);
        cw_grid_find(station_grid, stations[a].at, apart_m, &near);
        for (size_t i = 0; i < near.count; i++)
            if (near.items[i] > a &&
                contests(network, &audience, stations[near.items[i]].at, range_m))
                CW_PUSH(*rivals, (struct cw_pair){a, near.items[i]});
    }
    free(near.items);
    free(audience.users.items);
    free(audience.gains.items);
    cw_grid_free(station_grid);
    cw_grid_free(user_grid);
    return rivals->count <= limit;
}
