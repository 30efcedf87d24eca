#include "emulator/scenes/cell/shared/audit.h"

#include <string.h>

#include "emulator/scenes/cell/shared/budget.h"
#include "emulator/scenes/cell/shared/fixes.h"
#include "radio/air_of_network.h"

enum {
    FEWEST_SAMPLES = 4,
    MOST_SAMPLES = 500,
    SAMPLED_PAIRS = 30000000, /* of a station and a user, in all samples together */
    LISTED_STATIONS = 128,    /* the most that a user counts for in a sample, while none moves */
};

/* A link that a station has announced. */
struct wanted_link {
    uint64_t user;  /* its key */
    uint64_t since; /* the number of the first transmit that had it */
    uint32_t channel;
};

typedef CW_LIST(struct wanted_link) wanted_links;

struct replay {
    struct cw_shared_audit *audit;
    const struct cw_air_watcher *watcher;
    struct cw_world world;
    struct cw_movers *movers;
    struct cw_stations stations;
    struct cw_budget budget;
    wanted_links *wanted; /* by station */
    uint64_t transmits;
    size_t off_air; /* running access points */
    cw_time now;
    bool have_sites_changed; /* since the audit's air was made */

    cw_time long_gap;
    size_t changes, most_changes; /* since the last sample */
};

static bool is_running(const struct replay *replay, uint32_t station)
{
    return replay->world.nodes[replay->stations.node[station]].state != CW_NODE_STOPPED;
}

static bool is_off_air(const struct replay *replay, uint32_t station)
{
    return station != CW_NONE && replay->stations.spectrum->air == CW_AIR_WIFI &&
           is_running(replay, station) && replay->stations.top_levels[station] == 0;
}

static void make_air(struct replay *replay)
{
    struct cw_shared_audit *audit = replay->audit;
    cw_air_free(&audit->air);
    cw_surroundings_free(&audit->network.surroundings);
    audit->network.surroundings = cw_surroundings_clone(&replay->world.surroundings);
    cw_sites *users = &audit->network.surroundings.sites[CW_USERS];
    audit->fixed_users = users->count;
    for (size_t mover = 0; mover < cw_movers_count(replay->movers); mover++) {
        struct cw_site user;
        if (cw_fix_of(replay->world.scenario, replay->movers, mover, replay->now, &user))
            CW_PUSH(*users, user);
    }
    cw_air_of_network(&audit->air, &audit->network);
    replay->have_sites_changed = false;
}

/* Of two stations that announce a link to one user, the later has it. */
static void steer(const struct replay *replay, struct cw_air_plan *plan)
{
    const cw_sites *users = &replay->audit->network.surroundings.sites[CW_USERS];
    uint32_t channels = replay->stations.spectrum->channels;
    CW_SCOPED(cw_index) user_of_key = {0};
    CW_SCRATCH uint64_t *since = cw_alloc(users->count, sizeof *since);
    for (uint32_t user = 0; user < users->count; user++)
        cw_index_put(&user_of_key, cw_id_key(users->items[user].id), user);
    for (uint32_t station = 0; station < replay->stations.sites.count; station++) {
        for (size_t i = 0; i < replay->wanted[station].count; i++) {
            struct wanted_link link = replay->wanted[station].items[i];
            uint32_t user = cw_index_get(&user_of_key, link.user);
            if (user == CW_NONE || link.since < since[user] || link.channel >= channels)
                continue;
            since[user] = link.since;
            plan->radios[user] = station * channels + link.channel;
        }
    }
}

/* Only the last sample sums the stations that are too faint for a user's list. */
static void sample(struct replay *replay, bool is_last)
{
    struct cw_shared_audit *audit = replay->audit;
    if (replay->have_sites_changed)
        make_air(replay);
    struct cw_air air = audit->air;
    if (!is_last)
        air.all_stations = (struct cw_air_summer){0};
    cw_air_plan_free(&audit->plan);
    audit->plan = cw_air_plan_new(&air);
    memcpy(audit->plan.levels, replay->stations.levels,
           cw_air_radio_count(&air) * sizeof(uint16_t));
    if (cw_air_is_steered(air.spectrum))
        steer(replay, &audit->plan);
    cw_air_associate(&air, &audit->plan);
    CW_SCRATCH double *rates_bps = cw_alloc(air.users.count, sizeof *rates_bps);
    cw_air_rates(&air, &audit->plan, rates_bps, NULL);
    struct cw_air_sample taken = {replay->now, .score_bps = cw_air_score_bps(&air, rates_bps)};
    for (size_t user = 0; user < air.users.count; user++) {
        taken.throughput_bps += rates_bps[user];
        taken.users_served += rates_bps[user] > 0;
    }
    CW_PUSH(audit->samples, taken);
    if (replay->watcher)
        replay->watcher->see(
            replay->watcher->context,
            &(struct cw_air_snapshot){replay->now, &audit->network, &air, &audit->plan});
    replay->changes = 0;
}

/* Every change of the present instant has been seen. */
static void step_to(struct replay *replay, cw_time time)
{
    const struct cw_scenario *scenario = replay->world.scenario;
    const struct cw_shared_audit *audit = replay->audit;
    if (replay->changes > 0 &&
        (audit->samples.count == 0 || replay->changes > replay->most_changes ||
         time - audit->samples.items[audit->samples.count - 1].time > replay->long_gap))
        sample(replay, false);
    replay->audit->has_skipped |= replay->changes > 0;
    if (cw_fix_before(scenario, time) > replay->now) {
        replay->have_sites_changed = true;
        replay->changes++;
    }
    replay->audit->off_air += (cw_time)replay->off_air * (time - replay->now);
    replay->now = time;
    cw_breaches_pass_time(&replay->audit->breaches, time);
}

static void pass_time(struct replay *replay, cw_time time)
{
    while (replay->now < time) {
        cw_time fix = cw_fix_after(replay->world.scenario, replay->now);
        step_to(replay, CW_MIN(time, fix));
    }
}

static void note_links(struct replay *replay, uint32_t station,
                       const Cw__Cell__Action__TransmitShared *transmit)
{
    CW_SCRATCH wanted_links old = replay->wanted[station];
    CW_SCOPED(cw_index) old_of_key = {0};
    for (uint32_t i = 0; i < old.count; i++)
        cw_index_put(&old_of_key, old.items[i].user, i);
    replay->wanted[station] = (wanted_links){0};
    replay->transmits++;
    for (size_t i = 0; i < transmit->n_links; i++) {
        uint64_t user = cw_id_key(transmit->links[i]->user);
        uint32_t before = cw_index_get(&old_of_key, user);
        CW_PUSH(replay->wanted[station],
                (struct wanted_link){
                    user, before < old.count ? old.items[before].since : replay->transmits,
                    transmit->links[i]->channel});
    }
}

/* Whether all of its radios went on air, and each link is on one of them. */
static bool is_allowed(const struct cw_stations *stations, uint32_t station,
                       const Cw__Cell__Action__TransmitShared *transmit)
{
    const uint16_t *levels = cw_stations_levels(stations, station);
    size_t radios = 0;
    for (uint32_t channel = 0; channel < stations->spectrum->channels; channel++)
        radios += levels[channel] > 0;
    for (size_t i = 0; i < transmit->n_links; i++) {
        const Cw__Cell__Action__Link *link = transmit->links[i];
        if (link->channel >= stations->spectrum->channels || link->power_level == 0 ||
            link->power_level != levels[link->channel])
            return false;
    }
    return radios == transmit->n_radios;
}

static void see_transmit(struct replay *replay, uint32_t node,
                         const Cw__Cell__Action__TransmitShared *transmit)
{
    struct cw_stations *stations = &replay->stations;
    uint32_t station = stations->of_node[node];
    uint16_t before[CW_MAX_CHANNELS];
    memcpy(before, cw_stations_levels(stations, station),
           stations->spectrum->channels * sizeof *before);
    replay->off_air -= is_off_air(replay, station);
    if (cw_stations_tune(stations, station, transmit))
        cw_budget_see_radios(&replay->budget, station, before);
    replay->off_air += is_off_air(replay, station);
    if (!is_allowed(stations, station, transmit))
        cw_breaches_count(&replay->audit->breaches,
                          (struct cw_breach){node, node, CW_BREACH_PROTOCOL, replay->now});
    note_links(replay, station, transmit);
    replay->changes++;
}

static void see_incident(struct replay *replay, const struct cw_incident *incident)
{
    uint32_t station =
        cw_incident_ends_life(incident) ? replay->stations.of_node[incident->node] : CW_NONE;
    CW_SCRATCH cw_positions told = {0};
    replay->off_air -= is_off_air(replay, station);
    cw_world_apply(&replay->world, incident, &told);
    replay->off_air += is_off_air(replay, station);
    if (!cw_incident_is_of_site(incident))
        return;
    if (incident->site_kind == CW_PRIMARY_USERS)
        cw_budget_place(&replay->budget, &incident->site, incident->kind != CW_INCIDENT_REMOVE);
    replay->have_sites_changed = true;
    replay->changes++;
}

static void see(void *context, const struct cw_journal_entry *entry)
{
    struct replay *replay = context;
    CW_SCOPED_ARENA(arena);
    const Cw__Cell__Action *action = cw_journal_decode(entry, CW_ROLE_CELL, &arena);
    if (action && entry->action.changes_air) {
        pass_time(replay, entry->time);
        see_transmit(replay, entry->node, action->transmit_shared);
    } else if (entry->kind == CW_JOURNAL_INCIDENT) {
        pass_time(replay, entry->time);
        see_incident(replay, &replay->world.scenario->incidents.items[entry->incident]);
    } else if (entry->kind == CW_JOURNAL_SENSED &&
               replay->stations.of_node[entry->node] != CW_NONE) {
        pass_time(replay, entry->time);
        cw_budget_see_sensed(&replay->budget, replay->stations.of_node[entry->node]);
    }
}

static void plan_samples(struct replay *replay, const struct cw_journal *journal, cw_time duration)
{
    const struct cw_scenario *scenario = replay->world.scenario;
    size_t users = scenario->surroundings.sites[CW_USERS].count + scenario->mobility.count;
    size_t stations = replay->stations.sites.count;
    bool do_sites_change = scenario->mobility.count > 0;
    for (size_t i = 0; i < scenario->incidents.count; i++)
        do_sites_change |= cw_incident_is_of_site(&scenario->incidents.items[i]);
    size_t cost = do_sites_change ? 4 * stations * (stations + users)
                                  : CW_MIN(stations, (size_t)LISTED_STATIONS) * users;
    size_t most =
        replay->watcher ? CW_MIN(replay->watcher->most_samples, MOST_SAMPLES) : MOST_SAMPLES;
    size_t samples = CW_MAX(CW_MIN(SAMPLED_PAIRS / (cost + 1), most), FEWEST_SAMPLES);
    replay->long_gap = duration / (cw_time)samples;
    replay->most_changes = journal->action_count / samples;
}

static void find_unserved(const struct replay *replay)
{
    struct cw_shared_audit *audit = replay->audit;
    const struct cw_air *air = &audit->air;
    for (uint32_t user = 0; user < air->users.count; user++) {
        const cw_air_paths *paths = &air->users.items[user].stations;
        bool is_in_reach = false;
        for (size_t i = 0; audit->plan.radios[user] == CW_NONE && i < paths->count; i++)
            is_in_reach |=
                is_running(replay, paths->items[i].to) &&
                cw_air_loudness_w(air, paths->items[i]) >= air->spectrum->receive_threshold_w;
        if (is_in_reach)
            CW_PUSH(audit->unserved, user);
    }
}

/* The last sample is taken again, exactly. */
static void conclude(struct replay *replay, cw_time duration)
{
    struct cw_shared_audit *audit = replay->audit;
    cw_time changed_at = CW_MAX(replay->now, cw_fix_before(replay->world.scenario, duration));
    pass_time(replay, duration);
    replay->now = changed_at;
    while (audit->samples.count > 0 &&
           audit->samples.items[audit->samples.count - 1].time >= changed_at)
        audit->samples.count--;
    sample(replay, true);
    find_unserved(replay);
    audit->access_points_off = replay->off_air;
}

void cw_shared_audit_replay(struct cw_shared_audit *audit, const struct cw_scenario *scenario,
                            const struct cw_journal *journal, cw_time duration,
                            const struct cw_air_watcher *watcher)
{
    *audit = (struct cw_shared_audit){
        .network = {.spectrum = scenario->spectrum, .stations = cw_station_sites(scenario)}};
    struct replay replay = {.audit = audit,
                            .watcher = watcher,
                            .movers = cw_movers_new(scenario),
                            .have_sites_changed = true,
                            .changes = 1};
    cw_world_init(&replay.world, scenario);
    replay.world.hides_sites = true;
    cw_stations_init(&replay.stations, scenario);
    cw_budget_init(&replay.budget, &replay.stations,
                   &scenario->surroundings.sites[CW_PRIMARY_USERS], &audit->breaches);
    size_t count = replay.stations.sites.count;
    replay.wanted = cw_alloc(count, sizeof *replay.wanted);
    replay.off_air = scenario->spectrum.air == CW_AIR_WIFI ? count : 0;
    plan_samples(&replay, journal, duration);
    cw_journal_replay(journal, see, &replay);
    conclude(&replay, duration);

    for (size_t station = 0; station < count; station++)
        free(replay.wanted[station].items);
    free(replay.wanted);
    cw_budget_free(&replay.budget);
    cw_stations_free(&replay.stations);
    cw_world_free(&replay.world);
    cw_movers_free(replay.movers);
}

void cw_shared_audit_free(struct cw_shared_audit *audit)
{
    free(audit->breaches.open.items);
    free(audit->samples.items);
    free(audit->unserved.items);
    cw_air_plan_free(&audit->plan);
    cw_air_free(&audit->air);
    cw_surroundings_free(&audit->network.surroundings);
    free(audit->network.stations.items);
}
