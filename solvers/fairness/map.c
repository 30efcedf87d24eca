#include "solvers/fairness/map.h"

#include "common/number.h"

static cw_interference_share share_of(const struct cw_spectrum *spectrum, double received_w)
{
    return cw_interference_share_of(received_w, cw_radio_harm_w(spectrum));
}

static double gain_of(const struct cw_fair_map *map, size_t station, size_t listener)
{
    return map->gains[station * map->listeners + listener];
}

cw_interference_share cw_fair_map_share(const struct cw_fair_map *map, struct cw_plan_link link,
                                        size_t listener)
{
    const struct cw_spectrum *spectrum = &map->network->spectrum;
    double gain = gain_of(map, link.station, listener);
    return share_of(spectrum, cw_radio_received_w(spectrum, gain, link.level));
}

double cw_fair_map_rate_bps(const struct cw_fair_map *map, struct cw_plan_link link)
{
    return cw_radio_rate_bps(&map->network->spectrum, gain_of(map, link.station, link.user),
                             link.level);
}

struct cw_plan_link cw_fair_map_option(const struct cw_fair_map *map, struct cw_plan_link link)
{
    const struct cw_plan_link *option = &map->options.items[map->first_option[link.user]];
    while (option->station != link.station || option->channel != link.channel)
        option++;
    return *option;
}

uint32_t cw_fair_map_lowest_level(const struct cw_fair_map *map, struct cw_plan_link option,
                                  double floor_bps)
{
    uint32_t low = 1, high = option.level + 1;
    while (low < high) {
        option.level = (low + high) / 2;
        double rate_bps = cw_fair_map_rate_bps(map, option);
        if (rate_bps > 0 && rate_bps >= floor_bps)
            high = option.level;
        else
            low = option.level + 1;
    }
    return low;
}

static void measure(struct cw_fair_map *map)
{
    const struct cw_spectrum *spectrum = &map->network->spectrum;
    const cw_sites *sites = map->network->surroundings.sites;
    for (size_t listener = 0; listener < map->listeners; listener++) {
        bool primary = listener >= map->users;
        const struct cw_site *site = primary ? &sites[CW_PRIMARY_USERS].items[listener - map->users]
                                             : &sites[CW_USERS].items[listener];
        struct cw_terminal to = CW_TERMINAL_OF(site);
        for (size_t station = 0; station < map->stations; station++)
            map->gains[station * map->listeners + listener] = cw_spectrum_gain(
                spectrum, CW_TERMINAL_OF(&map->network->stations.items[station]), to);
        if (primary)
            CW_PUSH(map->guarded[site->channel], (uint32_t)listener);
        for (size_t i = 0; !primary && i < sites[CW_PRIMARY_STATIONS].count; i++) {
            const struct cw_site *tower = &sites[CW_PRIMARY_STATIONS].items[i];
            map->background[tower->channel * map->users + listener] += share_of(
                spectrum, tower->power_w * cw_spectrum_gain(spectrum, CW_TERMINAL_OF(tower), to));
        }
    }
}

static void find_clear_channels(struct cw_fair_map *map)
{
    const cw_sites *towers = &map->network->surroundings.sites[CW_PRIMARY_STATIONS];
    bool has_tower[CW_MAX_CHANNELS] = {0};
    for (size_t i = 0; i < towers->count; i++)
        has_tower[towers->items[i].channel] = true;
    for (uint32_t channel = 0; channel < map->channels; channel++)
        if (!has_tower[channel] && map->guarded[channel].count == 0)
            CW_PUSH(map->clear, channel);
}

/* The highest level that harms no primary user, by station and then channel. */
static uint32_t *find_ceilings(const struct cw_fair_map *map)
{
    uint32_t *ceilings = cw_alloc(map->stations * map->channels, sizeof *ceilings);
    for (uint32_t station = 0; station < map->stations; station++)
        for (uint32_t channel = 0; channel < map->channels; channel++) {
            struct cw_plan_link link = {station, 0, channel, map->network->spectrum.power_levels};
            const cw_positions *guarded = &map->guarded[channel];
            for (size_t i = 0; i < guarded->count; i++)
                while (cw_fair_map_share(map, link, guarded->items[i]) >= CW_INTERFERENCE_LIMIT)
                    link.level--;
            ceilings[station * map->channels + channel] = link.level;
        }
    return ceilings;
}

/* Lists the options and rates of a station and a user, and returns how many links they make. */
static size_t list_pair(struct cw_fair_map *map, uint32_t station, uint32_t user,
                        const uint32_t *ceilings)
{
    struct cw_plan_link link = {station, user, 0, map->network->spectrum.power_levels};
    bool reaches = cw_fair_map_rate_bps(map, link) > 0;
    if (reaches || cw_fair_map_share(map, link, user) >= CW_INTERFERENCE_LIMIT)
        CW_PUSH(map->near[user], station);
    if (!reaches)
        return 0;
    uint32_t lowest = cw_fair_map_lowest_level(map, link, 0), highest = 0;
    size_t links = 0;
    for (; link.channel < map->channels; link.channel++) {
        link.level = ceilings[station * map->channels + link.channel];
        if (link.level < lowest ||
            map->background[link.channel * map->users + user] >= CW_INTERFERENCE_LIMIT)
            continue;
        CW_PUSH(map->options, link);
        highest = CW_MAX(highest, link.level);
        links += link.level - lowest + 1;
    }
    for (link.level = lowest; link.level <= highest; link.level++)
        CW_PUSH(map->rates_bps, cw_fair_map_rate_bps(map, link));
    return links;
}

static bool list_options(struct cw_fair_map *map)
{
    CW_SCRATCH uint32_t *ceilings = find_ceilings(map);
    size_t links = 0;
    for (uint32_t user = 0; user < map->users; user++) {
        for (uint32_t station = 0; station < map->stations && links <= CW_FAIR_MAX_LINKS; station++)
            links += list_pair(map, station, user, ceilings);
        map->first_option[user + 1] = map->options.count;
    }
    return links <= CW_FAIR_MAX_LINKS;
}

static void sort_rates(struct cw_fair_map *map)
{
    double *rates_bps = map->rates_bps.items;
    cw_sort(rates_bps, map->rates_bps.count, sizeof *rates_bps, cw_number_compare);
    size_t kept = 0;
    for (size_t i = 0; i < map->rates_bps.count; i++)
        if (kept == 0 || rates_bps[i] > rates_bps[kept - 1])
            rates_bps[kept++] = rates_bps[i];
    map->rates_bps.count = kept;
}

bool cw_fair_map_init(struct cw_fair_map *map, const struct cw_network *network,
                      struct cw_error *error)
{
    const cw_sites *sites = network->surroundings.sites;
    *map = (struct cw_fair_map){.network = network,
                                .stations = network->stations.count,
                                .channels = network->spectrum.channels,
                                .users = sites[CW_USERS].count,
                                .listeners = sites[CW_USERS].count + sites[CW_PRIMARY_USERS].count};
    double gains = (double)(map->stations + sites[CW_PRIMARY_STATIONS].count + map->channels) *
                   (double)map->listeners;
    if (gains > CW_FAIR_MAX_GAINS)
        return cw_fail(error, CW_BAD_INPUT,
                       "too large for fairness: (stations + primary stations + channels) x (users "
                       "+ primary users) is %.0f, and the limit is %d; solve a part of the area",
                       gains, CW_FAIR_MAX_GAINS);
    map->gains = cw_alloc(map->stations * map->listeners, sizeof *map->gains);
    map->background = cw_alloc(map->channels * map->users, sizeof *map->background);
    map->guarded = cw_alloc(map->channels, sizeof *map->guarded);
    map->first_option = cw_alloc(map->users + 1, sizeof *map->first_option);
    map->near = cw_alloc(map->users, sizeof *map->near);
    measure(map);
    find_clear_channels(map);
    if (!list_options(map)) {
        cw_fair_map_free(map);
        return cw_fail(error, CW_BAD_INPUT,
                       "too large for fairness: the choices of station, user, channel and power "
                       "level pass the limit of %d; use fewer levels or channels",
                       CW_FAIR_MAX_LINKS);
    }
    sort_rates(map);
    return true;
}

void cw_fair_map_free(struct cw_fair_map *map)
{
    for (size_t channel = 0; channel < map->channels; channel++)
        free(map->guarded[channel].items);
    for (size_t user = 0; user < map->users; user++)
        free(map->near[user].items);
    free(map->near);
    free(map->clear.items);
    free(map->guarded);
    free(map->gains);
    free(map->background);
    free(map->options.items);
    free(map->first_option);
    free(map->rates_bps.items);
}

size_t cw_fair_map_rank(const struct cw_fair_map *map, double rate_bps)
{
    size_t low = 0, high = map->rates_bps.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (map->rates_bps.items[middle] <= rate_bps)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool cw_fair_map_reaches(const struct cw_fair_map *map, size_t user)
{
    struct cw_plan_link link = {0, (uint32_t)user, 0, map->network->spectrum.power_levels};
    for (; link.station < map->stations; link.station++)
        if (cw_fair_map_rate_bps(map, link) > 0)
            return true;
    return false;
}

size_t cw_fair_map_most_served(const struct cw_fair_map *map)
{
    CW_SCRATCH bool *usable = cw_alloc(map->stations * map->channels, sizeof *usable);
    size_t users = 0, radios = 0;
    for (size_t user = 0; user < map->users; user++)
        users += map->first_option[user + 1] > map->first_option[user];
    for (size_t i = 0; i < map->options.count; i++) {
        struct cw_plan_link option = map->options.items[i];
        bool *radio = &usable[option.station * map->channels + option.channel];
        radios += !*radio;
        *radio = true;
    }
    return CW_MIN(users, radios);
}

double cw_fair_map_bound_bps(const struct cw_fair_map *map, size_t served)
{
    CW_SCRATCH double *alone_bps = cw_alloc(map->users, sizeof *alone_bps);
    for (size_t i = 0; i < map->options.count; i++) {
        struct cw_plan_link option = map->options.items[i];
        alone_bps[option.user] = fmax(alone_bps[option.user], cw_fair_map_rate_bps(map, option));
    }
    cw_sort(alone_bps, map->users, sizeof *alone_bps, cw_number_compare);
    return served > 0 ? alone_bps[map->users - served] : 0;
}
