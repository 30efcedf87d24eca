#include "emulator/scenes/cell/links.h"

#include "radio/interference.h"

static double service_reach_m(const struct cw_spectrum *spectrum)
{
    return cw_radio_range_m(spectrum, spectrum->max_power_w, spectrum->receive_threshold_w);
}

static double harm_reach_m(const struct cw_spectrum *spectrum, double power_w)
{
    return cw_radio_range_m(spectrum, power_w, spectrum->interference_threshold_w);
}

void cw_downlinks_init(struct cw_downlinks *downlinks, const struct cw_world *world,
                       struct cw_served_users *users)
{
    const struct cw_spectrum *spectrum = &world->scenario->spectrum;
    *downlinks = (struct cw_downlinks){
        .world = world,
        .users = users,
        .stations = cw_alloc(world->scenario->nodes.count, sizeof *downlinks->stations),
        .primaries_version = 1};
    double service_m = service_reach_m(spectrum);
    cw_neighbours_init(&downlinks->neighbours, world->scenario,
                       service_m + fmax(service_m, harm_reach_m(spectrum, spectrum->max_power_w)));
}

void cw_downlinks_free(struct cw_downlinks *downlinks)
{
    for (size_t node = 0; node < downlinks->world->scenario->nodes.count; node++) {
        free(downlinks->stations[node].links.items);
        for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
            free(downlinks->stations[node].primaries[kind].items);
    }
    cw_neighbours_free(&downlinks->neighbours);
    free(downlinks->stations);
}

static const struct cw_site *user_of(const struct cw_downlinks *downlinks, struct cw_downlink link)
{
    return cw_world_site(downlinks->world, CW_USERS, downlinks->users->list.items[link.user].key);
}

static double gain_from(const struct cw_downlinks *downlinks, uint32_t node,
                        const struct cw_site *site)
{
    const struct cw_scenario *scenario = downlinks->world->scenario;
    return cw_spectrum_gain(&scenario->spectrum, CW_TERMINAL_OF(&scenario->nodes.items[node]),
                            CW_TERMINAL_OF(site));
}

static double rate_of(const struct cw_downlinks *downlinks, uint32_t node, struct cw_downlink link)
{
    const struct cw_site *user = user_of(downlinks, link);
    return user ? cw_radio_rate_bps(&downlinks->world->scenario->spectrum,
                                    gain_from(downlinks, node, user), link.level)
                : 0;
}

static bool harms(const struct cw_downlinks *downlinks, uint32_t node, struct cw_downlink link,
                  const struct cw_site *victim)
{
    const struct cw_spectrum *spectrum = &downlinks->world->scenario->spectrum;
    return victim && cw_radio_received_w(spectrum, gain_from(downlinks, node, victim),
                                         link.level) >= spectrum->interference_threshold_w;
}

static void set_rate(struct cw_served_user *user, double rate_bps, cw_time now)
{
    user->bits += user->rate_bps * cw_time_to_s(now - user->since);
    user->rate_bps = rate_bps;
    user->since = now;
}

void cw_downlinks_update_rates(struct cw_downlinks *downlinks, uint32_t node, cw_time now)
{
    struct cw_station_links *station = &downlinks->stations[node];
    double total_bps = 0;
    for (uint32_t i = 0; i < station->links.count; i++) {
        double rate_bps = rate_of(downlinks, node, station->links.items[i]);
        set_rate(&downlinks->users->list.items[station->links.items[i].user], rate_bps, now);
        total_bps += rate_bps;
    }
    downlinks->throughput_bps += total_bps - station->throughput_bps;
    station->throughput_bps = total_bps;
}

static bool covers(const struct cw_station_links *station, struct cw_downlink link)
{
    for (uint32_t i = 0; i < station->links.count; i++)
        if (station->links.items[i].user == link.user &&
            station->links.items[i].channel == link.channel &&
            station->links.items[i].level >= link.level)
            return true;
    return false;
}

static uint32_t enter_user(struct cw_served_users *users, const char *id)
{
    struct cw_served_user user = {.key = cw_id_key(id)};
    uint32_t position = cw_index_get(&users->of_key, user.key);
    if (position == CW_NONE) {
        position = (uint32_t)users->list.count;
        cw_id_copy(user.id, id);
        CW_PUSH(users->list, user);
        cw_index_put(&users->of_key, user.key, position);
    }
    return position;
}

bool cw_downlinks_set(struct cw_downlinks *downlinks, uint32_t node, cw_time now,
                      const Cw__Cell__Action__Transmit *transmit)
{
    struct cw_station_links *station = &downlinks->stations[node];
    struct cw_downlink *links = cw_alloc(transmit->n_links, sizeof *links);
    bool is_raised = false;
    for (size_t i = 0; i < transmit->n_links; i++) {
        links[i] = (struct cw_downlink){enter_user(downlinks->users, transmit->links[i]->user),
                                        (uint16_t)transmit->links[i]->channel,
                                        (uint16_t)transmit->links[i]->power_level};
        is_raised |= !covers(station, links[i]);
    }
    for (uint32_t i = 0; i < station->links.count; i++)
        set_rate(&downlinks->users->list.items[station->links.items[i].user], 0, now);
    free(station->links.items);
    station->links.items = links;
    station->links.count = station->links.capacity = transmit->n_links;
    cw_downlinks_update_rates(downlinks, node, now);
    return is_raised;
}

/* Whether a link harms a primary user, or is jammed by a primary station. */
static bool troubles(const struct cw_downlinks *downlinks, uint32_t node, struct cw_downlink link,
                     enum cw_site_kind kind, const struct cw_site *primary)
{
    const struct cw_spectrum *spectrum = &downlinks->world->scenario->spectrum;
    if (primary->channel != link.channel)
        return false;
    if (kind == CW_PRIMARY_USERS)
        return harms(downlinks, node, link, primary);
    const struct cw_site *user = user_of(downlinks, link);
    return user && primary->power_w * cw_spectrum_gain(spectrum, CW_TERMINAL_OF(primary),
                                                       CW_TERMINAL_OF(user)) >=
                       spectrum->interference_threshold_w;
}

static void find_primaries(const struct cw_downlinks *downlinks, uint32_t node,
                           enum cw_site_kind kind)
{
    const struct cw_scenario *scenario = downlinks->world->scenario;
    const struct cw_spectrum *spectrum = &scenario->spectrum;
    const cw_sites *sites = &downlinks->world->surroundings.sites[kind];
    cw_positions *found = &downlinks->stations[node].primaries[kind];
    double strongest_w = 0;
    for (size_t i = 0; kind == CW_PRIMARY_STATIONS && i < sites->count; i++)
        strongest_w = CW_MAX(strongest_w, sites->items[i].power_w);
    double range_m = kind == CW_PRIMARY_USERS
                         ? harm_reach_m(spectrum, spectrum->max_power_w)
                         : service_reach_m(spectrum) + harm_reach_m(spectrum, strongest_w);
    found->count = 0;
    for (uint32_t i = 0; i < sites->count; i++)
        if (cw_neighbours_are_within(scenario->nodes.items[node].at, sites->items[i].at, range_m))
            CW_PUSH(*found, i);
}

static bool troubles_primaries(struct cw_downlinks *downlinks, uint32_t node,
                               struct cw_downlink link)
{
    struct cw_station_links *station = &downlinks->stations[node];
    if (station->primaries_version != downlinks->primaries_version) {
        find_primaries(downlinks, node, CW_PRIMARY_USERS);
        find_primaries(downlinks, node, CW_PRIMARY_STATIONS);
        station->primaries_version = downlinks->primaries_version;
    }
    for (enum cw_site_kind kind = CW_PRIMARY_USERS; kind <= CW_PRIMARY_STATIONS; kind++) {
        const struct cw_site *sites = downlinks->world->surroundings.sites[kind].items;
        for (size_t i = 0; i < station->primaries[kind].count; i++)
            if (troubles(downlinks, node, link, kind, &sites[station->primaries[kind].items[i]]))
                return true;
    }
    return false;
}

bool cw_downlinks_is_at_fault(struct cw_downlinks *downlinks, uint32_t node)
{
    const struct cw_station_links *station = &downlinks->stations[node];
    for (uint32_t i = 0; i < station->links.count; i++) {
        struct cw_downlink link = station->links.items[i];
        if (rate_of(downlinks, node, link) == 0 || troubles_primaries(downlinks, node, link))
            return true;
        for (uint32_t j = 0; j < i; j++)
            if (station->links.items[j].user == link.user ||
                station->links.items[j].channel == link.channel)
                return true;
    }
    return false;
}

bool cw_downlinks_do_clash(const struct cw_downlinks *downlinks, uint32_t a, uint32_t b)
{
    for (uint32_t i = 0; i < downlinks->stations[a].links.count; i++) {
        for (uint32_t j = 0; j < downlinks->stations[b].links.count; j++) {
            struct cw_downlink of_a = downlinks->stations[a].links.items[i],
                               of_b = downlinks->stations[b].links.items[j];
            if (of_a.user == of_b.user || (of_a.channel == of_b.channel &&
                                           (harms(downlinks, a, of_a, user_of(downlinks, of_b)) ||
                                            harms(downlinks, b, of_b, user_of(downlinks, of_a)))))
                return true;
        }
    }
    return false;
}

void cw_downlinks_see_site(struct cw_downlinks *downlinks, const struct cw_incident *incident,
                           cw_positions *concerned)
{
    enum cw_site_kind kind = incident->site_kind;
    uint64_t key = cw_id_key(incident->site.id);
    const struct cw_site *site = cw_world_site(downlinks->world, kind, key);
    downlinks->primaries_version += kind != CW_USERS;
    concerned->count = 0;
    for (uint32_t node = 0; node < downlinks->world->scenario->nodes.count; node++) {
        for (size_t i = 0; i < downlinks->stations[node].links.count; i++) {
            struct cw_downlink link = downlinks->stations[node].links.items[i];
            if (kind == CW_USERS ? downlinks->users->list.items[link.user].key == key
                                 : site && troubles(downlinks, node, link, kind, site))
                CW_PUSH(*concerned, node);
        }
    }
}

void cw_downlinks_to_plan(const struct cw_downlinks *downlinks, struct cw_plan *plan)
{
    const struct cw_site *users = downlinks->world->surroundings.sites[CW_USERS].items;
    for (uint32_t node = 0; node < downlinks->world->scenario->nodes.count; node++) {
        for (uint32_t i = 0; i < downlinks->stations[node].links.count; i++) {
            struct cw_downlink link = downlinks->stations[node].links.items[i];
            const struct cw_site *user = user_of(downlinks, link);
            if (user)
                CW_PUSH(plan->links, (struct cw_plan_link){node, (uint32_t)(user - users),
                                                           link.channel, link.level});
        }
    }
}

double cw_downlinks_interference_w(const struct cw_world *world, const struct cw_plan *plan,
                                   const struct cw_site *primary)
{
    const struct cw_spectrum *spectrum = &world->scenario->spectrum;
    const struct cw_node *nodes = world->scenario->nodes.items;
    struct cw_reception reception = {0};
    for (size_t i = 0; i < plan->links.count; i++) {
        struct cw_plan_link link = plan->links.items[i];
        if (link.channel == primary->channel)
            cw_reception_add(
                &reception,
                cw_radio_received_w(spectrum,
                                    cw_spectrum_gain(spectrum, CW_TERMINAL_OF(&nodes[link.station]),
                                                     CW_TERMINAL_OF(primary)),
                                    link.level));
    }
    return reception.unwanted_w;
}

double *cw_downlinks_mean_rates_bps(struct cw_downlinks *downlinks, cw_time now)
{
    const cw_sites *users = &downlinks->world->surroundings.sites[CW_USERS];
    double *rates_bps = cw_alloc(users->count, sizeof *rates_bps);
    for (uint32_t i = 0; now > 0 && i < downlinks->users->list.count; i++) {
        const struct cw_site *user = user_of(downlinks, (struct cw_downlink){.user = i});
        set_rate(&downlinks->users->list.items[i], downlinks->users->list.items[i].rate_bps, now);
        if (user)
            rates_bps[user - users->items] =
                downlinks->users->list.items[i].bits / cw_time_to_s(now);
    }
    return rates_bps;
}
