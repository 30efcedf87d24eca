#include "emulator/scenes/cell/links.h"

/* Beyond this a power delivers less than the threshold, with room to spare for rounding. */
static double reach_m(const struct cw_spectrum *spectrum, double power_w, double threshold_w)
{
    return spectrum->channels == 0
               ? 0
               : pow(power_w / threshold_w, 1 / spectrum->path_loss_exponent) * (1 + 1e-9);
}

static double service_reach_m(const struct cw_spectrum *spectrum)
{
    return reach_m(spectrum, spectrum->max_power_w, spectrum->receive_threshold_w);
}

static double harm_reach_m(const struct cw_spectrum *spectrum, double power_w)
{
    return reach_m(spectrum, power_w, spectrum->interference_threshold_w);
}

void cw_air_init(struct cw_air *air, const struct cw_world *world, const struct cw_journal *journal)
{
    const struct cw_spectrum *spectrum = &world->scenario->spectrum;
    *air =
        (struct cw_air){.world = world,
                        .journal = journal,
                        .stations = cw_alloc(world->scenario->nodes.count, sizeof *air->stations),
                        .meters = cw_alloc(journal->users.count, sizeof *air->meters),
                        .primaries_version = 1};
    double service_m = service_reach_m(spectrum);
    cw_neighbours_init(&air->neighbours, world->scenario,
                       service_m + fmax(service_m, harm_reach_m(spectrum, spectrum->max_power_w)));
}

void cw_air_free(struct cw_air *air)
{
    for (size_t node = 0; node < air->world->scenario->nodes.count; node++) {
        free(air->stations[node].links.items);
        for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
            free(air->stations[node].primaries[kind].items);
    }
    cw_neighbours_free(&air->neighbours);
    free(air->stations);
    free(air->meters);
}

static const struct cw_site *user_of(const struct cw_air *air, struct cw_journal_link link)
{
    return cw_world_site(air->world, CW_USERS, air->journal->users.items[link.user].key);
}

static double gain_from(const struct cw_air *air, uint32_t node, struct cw_point at)
{
    const struct cw_scenario *scenario = air->world->scenario;
    return cw_radio_gain(&scenario->spectrum, scenario->nodes.items[node].at, at);
}

static double rate_of(const struct cw_air *air, uint32_t node, struct cw_journal_link link)
{
    const struct cw_site *user = user_of(air, link);
    return user ? cw_radio_rate_bps(&air->world->scenario->spectrum, gain_from(air, node, user->at),
                                    link.level)
                : 0;
}

static bool harms(const struct cw_air *air, uint32_t node, struct cw_journal_link link,
                  const struct cw_site *victim)
{
    const struct cw_spectrum *spectrum = &air->world->scenario->spectrum;
    return victim && cw_radio_received_w(spectrum, gain_from(air, node, victim->at), link.level) >=
                         spectrum->interference_threshold_w;
}

static void set_meter(struct cw_meter *meter, double rate_bps, cw_time now)
{
    *meter = (struct cw_meter){meter->bits + meter->rate_bps * cw_time_to_s(now - meter->since),
                               rate_bps, now};
}

void cw_air_reckon(struct cw_air *air, uint32_t node, cw_time now)
{
    struct cw_air_station *station = &air->stations[node];
    double total_bps = 0;
    for (uint32_t i = 0; i < station->links.count; i++) {
        double rate_bps = rate_of(air, node, station->links.items[i]);
        set_meter(&air->meters[station->links.items[i].user], rate_bps, now);
        total_bps += rate_bps;
    }
    air->throughput_bps += total_bps - station->throughput_bps;
    station->throughput_bps = total_bps;
}

static bool covers(const struct cw_air_station *station, struct cw_journal_link link)
{
    for (uint32_t i = 0; i < station->links.count; i++)
        if (station->links.items[i].user == link.user &&
            station->links.items[i].channel == link.channel &&
            station->links.items[i].level >= link.level)
            return true;
    return false;
}

bool cw_air_set(struct cw_air *air, const struct cw_journal_entry *entry)
{
    struct cw_air_station *station = &air->stations[entry->node];
    const struct cw_journal_link *links = entry->air.links;
    bool is_raised = false;
    for (uint32_t i = 0; i < entry->air.count; i++)
        is_raised |= !covers(station, links[i]);
    for (uint32_t i = 0; i < station->links.count; i++)
        set_meter(&air->meters[station->links.items[i].user], 0, entry->time);
    station->links.count = 0;
    for (uint32_t i = 0; i < entry->air.count; i++)
        CW_PUSH(station->links, links[i]);
    cw_air_reckon(air, entry->node, entry->time);
    return is_raised;
}

/* Whether a link harms a primary user, or is jammed by a primary station. */
static bool troubles(const struct cw_air *air, uint32_t node, struct cw_journal_link link,
                     enum cw_site_kind kind, const struct cw_site *primary)
{
    const struct cw_spectrum *spectrum = &air->world->scenario->spectrum;
    if (primary->channel != link.channel)
        return false;
    if (kind == CW_PRIMARY_USERS)
        return harms(air, node, link, primary);
    const struct cw_site *user = user_of(air, link);
    return user && primary->power_w * cw_radio_gain(spectrum, primary->at, user->at) >=
                       spectrum->interference_threshold_w;
}

static void find_primaries(const struct cw_air *air, uint32_t node, enum cw_site_kind kind)
{
    const struct cw_scenario *scenario = air->world->scenario;
    const struct cw_spectrum *spectrum = &scenario->spectrum;
    const cw_sites *sites = &air->world->surroundings.sites[kind];
    cw_positions *found = &air->stations[node].primaries[kind];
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

static bool troubles_primaries(struct cw_air *air, uint32_t node, struct cw_journal_link link)
{
    struct cw_air_station *station = &air->stations[node];
    if (station->primaries_version != air->primaries_version) {
        find_primaries(air, node, CW_PRIMARY_USERS);
        find_primaries(air, node, CW_PRIMARY_STATIONS);
        station->primaries_version = air->primaries_version;
    }
    for (enum cw_site_kind kind = CW_PRIMARY_USERS; kind <= CW_PRIMARY_STATIONS; kind++) {
        const struct cw_site *sites = air->world->surroundings.sites[kind].items;
        for (size_t i = 0; i < station->primaries[kind].count; i++)
            if (troubles(air, node, link, kind, &sites[station->primaries[kind].items[i]]))
                return true;
    }
    return false;
}

bool cw_air_is_at_fault(struct cw_air *air, uint32_t node)
{
    const struct cw_air_station *station = &air->stations[node];
    for (uint32_t i = 0; i < station->links.count; i++) {
        struct cw_journal_link link = station->links.items[i];
        if (rate_of(air, node, link) == 0 || troubles_primaries(air, node, link))
            return true;
        for (uint32_t j = 0; j < i; j++)
            if (station->links.items[j].user == link.user ||
                station->links.items[j].channel == link.channel)
                return true;
    }
    return false;
}

bool cw_air_do_clash(const struct cw_air *air, uint32_t a, uint32_t b)
{
    for (uint32_t i = 0; i < air->stations[a].links.count; i++) {
        for (uint32_t j = 0; j < air->stations[b].links.count; j++) {
            struct cw_journal_link of_a = air->stations[a].links.items[i],
                                   of_b = air->stations[b].links.items[j];
            if (of_a.user == of_b.user ||
                (of_a.channel == of_b.channel && (harms(air, a, of_a, user_of(air, of_b)) ||
                                                  harms(air, b, of_b, user_of(air, of_a)))))
                return true;
        }
    }
    return false;
}

void cw_air_see_site(struct cw_air *air, const struct cw_incident *incident,
                     cw_positions *concerned)
{
    enum cw_site_kind kind = incident->site_kind;
    uint64_t key = cw_id_key(incident->site.id);
    const struct cw_site *site = cw_world_site(air->world, kind, key);
    air->primaries_version += kind != CW_USERS;
    concerned->count = 0;
    for (uint32_t node = 0; node < air->world->scenario->nodes.count; node++) {
        for (size_t i = 0; i < air->stations[node].links.count; i++) {
            struct cw_journal_link link = air->stations[node].links.items[i];
            if (kind == CW_USERS ? air->journal->users.items[link.user].key == key
                                 : site && troubles(air, node, link, kind, site))
                CW_PUSH(*concerned, node);
        }
    }
}

void cw_air_to_plan(const struct cw_air *air, struct cw_plan *plan)
{
    const struct cw_site *users = air->world->surroundings.sites[CW_USERS].items;
    for (uint32_t node = 0; node < air->world->scenario->nodes.count; node++) {
        for (uint32_t i = 0; i < air->stations[node].links.count; i++) {
            struct cw_journal_link link = air->stations[node].links.items[i];
            const struct cw_site *user = user_of(air, link);
            if (user)
                CW_PUSH(plan->links, (struct cw_plan_link){node, (uint32_t)(user - users),
                                                           link.channel, link.level});
        }
    }
}

double cw_air_interference_w(const struct cw_world *world, const struct cw_plan *plan,
                             const struct cw_site *primary)
{
    const struct cw_spectrum *spectrum = &world->scenario->spectrum;
    const struct cw_node *nodes = world->scenario->nodes.items;
    double sum_w = 0;
    for (size_t i = 0; i < plan->links.count; i++) {
        struct cw_plan_link link = plan->links.items[i];
        if (link.channel == primary->channel)
            sum_w += cw_radio_received_w(
                spectrum, cw_radio_gain(spectrum, nodes[link.station].at, primary->at), link.level);
    }
    return sum_w;
}

double *cw_air_mean_rates_bps(struct cw_air *air, cw_time now)
{
    const cw_sites *users = &air->world->surroundings.sites[CW_USERS];
    double *rates_bps = cw_alloc(users->count, sizeof *rates_bps);
    for (uint32_t i = 0; now > 0 && i < air->journal->users.count; i++) {
        const struct cw_site *user = user_of(air, (struct cw_journal_link){.user = i});
        set_meter(&air->meters[i], air->meters[i].rate_bps, now);
        if (user)
            rates_bps[user - users->items] = air->meters[i].bits / cw_time_to_s(now);
    }
    return rates_bps;
}
