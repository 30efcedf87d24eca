#include "emulator/run/air.h"

void cw_air_init(struct cw_air *air, struct cw_world *world, const struct cw_journal *journal)
{
    *air = (struct cw_air){world, journal,
                           cw_alloc(world->scenario->nodes.count, sizeof *air->stations),
                           cw_alloc(journal->users.count, sizeof *air->meters), 0};
}

void cw_air_free(struct cw_air *air)
{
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
    for (uint32_t i = 0; i < station->count; i++) {
        double rate_bps = rate_of(air, node, station->links[i]);
        set_meter(&air->meters[station->links[i].user], rate_bps, now);
        total_bps += rate_bps;
    }
    air->throughput_bps += total_bps - station->throughput_bps;
    station->throughput_bps = total_bps;
}

static bool covers(const struct cw_air_station *station, struct cw_journal_link link)
{
    for (uint32_t i = 0; i < station->count; i++)
        if (station->links[i].user == link.user && station->links[i].channel == link.channel &&
            station->links[i].level >= link.level)
            return true;
    return false;
}

bool cw_air_set(struct cw_air *air, const struct cw_happening *happening)
{
    struct cw_air_station *station = &air->stations[happening->node];
    const struct cw_journal_link *links =
        happening->air.count ? air->journal->links.items + happening->air.first : NULL;
    bool is_raised = false;
    for (uint32_t i = 0; i < happening->air.count; i++)
        is_raised |= !covers(station, links[i]);
    for (uint32_t i = 0; i < station->count; i++)
        set_meter(&air->meters[station->links[i].user], 0, happening->time);
    station->links = links;
    station->count = happening->air.count;
    cw_air_reckon(air, happening->node, happening->time);
    return is_raised;
}

static bool troubles_primaries(const struct cw_air *air, uint32_t node, struct cw_journal_link link,
                               const struct cw_surroundings *near)
{
    const struct cw_spectrum *spectrum = &air->world->scenario->spectrum;
    for (size_t i = 0; i < near->sites[CW_PRIMARY_USERS].count; i++) {
        const struct cw_site *primary = &near->sites[CW_PRIMARY_USERS].items[i];
        if (primary->channel == link.channel && harms(air, node, link, primary))
            return true;
    }
    for (size_t i = 0; i < near->sites[CW_PRIMARY_STATIONS].count; i++) {
        const struct cw_site *primary = &near->sites[CW_PRIMARY_STATIONS].items[i];
        if (primary->channel == link.channel &&
            primary->power_w * cw_radio_gain(spectrum, primary->at, user_of(air, link)->at) >=
                spectrum->interference_threshold_w)
            return true;
    }
    return false;
}

bool cw_air_is_at_fault(struct cw_air *air, uint32_t node)
{
    const struct cw_air_station *station = &air->stations[node];
    const struct cw_surroundings *near = station->count ? cw_world_sense(air->world, node) : NULL;
    for (uint32_t i = 0; i < station->count; i++) {
        struct cw_journal_link link = station->links[i];
        if (rate_of(air, node, link) == 0 || troubles_primaries(air, node, link, near))
            return true;
        for (uint32_t j = 0; j < i; j++)
            if (station->links[j].user == link.user || station->links[j].channel == link.channel)
                return true;
    }
    return false;
}

bool cw_air_do_clash(const struct cw_air *air, uint32_t a, uint32_t b)
{
    for (uint32_t i = 0; i < air->stations[a].count; i++) {
        for (uint32_t j = 0; j < air->stations[b].count; j++) {
            struct cw_journal_link of_a = air->stations[a].links[i],
                                   of_b = air->stations[b].links[j];
            if (of_a.user == of_b.user ||
                (of_a.channel == of_b.channel && (harms(air, a, of_a, user_of(air, of_b)) ||
                                                  harms(air, b, of_b, user_of(air, of_a)))))
                return true;
        }
    }
    return false;
}

void cw_air_find_near(const struct cw_air *air, uint32_t node, cw_positions *near)
{
    const struct cw_scenario *scenario = air->world->scenario;
    const struct cw_spectrum *spectrum = &scenario->spectrum;
    cw_grid_find(
        air->world->node_grid, scenario->nodes.items[node].at,
        cw_sensing_range_m(spectrum, CW_USERS, NULL) +
            cw_radio_range_m(spectrum, spectrum->max_power_w, spectrum->receive_threshold_w),
        near);
}

void cw_air_to_plan(const struct cw_air *air, struct cw_plan *plan)
{
    const struct cw_site *users = air->world->surroundings.sites[CW_USERS].items;
    for (uint32_t node = 0; node < air->world->scenario->nodes.count; node++) {
        for (uint32_t i = 0; i < air->stations[node].count; i++) {
            struct cw_journal_link link = air->stations[node].links[i];
            const struct cw_site *user = user_of(air, link);
            if (user)
                CW_PUSH(plan->links, (struct cw_plan_link){node, (uint32_t)(user - users),
                                                           link.channel, link.level});
        }
    }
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
