#include "node/roles/cell/shared/service.h"

#include <string.h>

#include "node/roles/cell/shared/neighbourhood.h"
#include "solvers/shared_air/start.h"

/* A user that the station lists or serves. Those of the profile come first, in its order. */
struct standing {
    uint64_t key;
    uint32_t loss;               /* to this station, from the best source */
    bool is_listed;              /* by any live station */
    bool is_own;                 /* this is the loudest station that lists it */
    uint32_t link;               /* the own one, or CW_NONE */
    uint32_t epoch;              /* the latest of any link to it */
    struct cw_path_in_use other; /* a peer's link that stands; its power is 0 if there is none */
};

struct standings {
    CW_LIST(struct standing) list;
    struct cw_index position_of_user;
};

static bool is_baseline(const struct cw_shared_station *station)
{
    return station->settings->cell_algorithm != CW_CELL_COOPERATIVE;
}

static bool level_reaches(const struct cw_shared_station *station, uint32_t level, uint32_t loss)
{
    return cw_shared_reaches(station, cw_shared_power_w(station, level), loss);
}

static uint32_t top_ceiling(const struct cw_shared_station *station)
{
    uint32_t top = 0;
    for (size_t channel = 0; channel < station->profile->n_ceilings; channel++)
        top = CW_MAX(top, station->profile->ceilings[channel]);
    return top;
}

static void choose_wifi_channel(struct cw_shared_station *station)
{
    uint32_t algorithm = station->settings->cell_algorithm;
    enum cw_start_rule rule = algorithm == CW_CELL_RANDOM       ? CW_START_RANDOM
                              : algorithm == CW_CELL_FULL_REUSE ? CW_START_FULL_REUSE
                                                                : CW_START_LEAST_USED;
    CW_SCOPED(cw_local_air) local = cw_local_air_make(station, NULL, 0);
    cw_air_start_station(&local.air, rule, 0, local.ceilings, &station->random, &local.plan);
    memcpy(station->levels, local.plan.levels, station->spectrum->channels * sizeof(uint16_t));
}

static void keep_to_allowance(struct cw_shared_station *station)
{
    bool may_send = cw_shared_station_may_send(station);
    for (uint32_t channel = 0; channel < station->spectrum->channels; channel++) {
        uint32_t ceiling = may_send ? station->profile->ceilings[channel] : 0;
        if (station->levels[channel] > (is_baseline(station) ? 0 : ceiling))
            station->levels[channel] = (uint16_t)ceiling;
    }
    if (may_send && station->spectrum->air == CW_AIR_WIFI && top_ceiling(station) > 0 &&
        cw_top_level(station->spectrum, station->levels) == 0)
        choose_wifi_channel(station);
}

static struct standing *find(const struct standings *all, uint64_t key)
{
    uint32_t position = cw_index_get(&all->position_of_user, key);
    return position == CW_NONE ? NULL : &all->list.items[position];
}

static void enter(struct standings *all, struct standing standing)
{
    cw_index_put(&all->position_of_user, standing.key, (uint32_t)all->list.count);
    CW_PUSH(all->list, standing);
}

static void read_lists(const struct cw_shared_station *station, const struct cw_cell_peer *peer,
                       struct standings *all)
{
    for (size_t i = 0; i < peer->users.count; i++) {
        struct cw_listed_user listed = peer->users.items[i];
        struct standing *user = find(all, listed.key);
        if (!user)
            continue;
        user->is_listed = true;
        if (user >= all->list.items + station->profile->n_users)
            user->loss = listed.loss_here;
        else if (cw_lister_precedes(
                     (struct cw_lister){peer->key, peer->max_power_w, listed.loss},
                     (struct cw_lister){station->key, station->profile->max_power_w, user->loss}))
            user->is_own = false;
    }
}

/* Of two links to one user the later stands, or else that of the station with the lower key. */
static void read_links(const struct cw_shared_station *station, const struct cw_cell_peer *peer,
                       struct standings *all)
{
    for (size_t i = 0; i < peer->radios.links.count; i++) {
        struct cw_steered_link link = peer->radios.links.items[i];
        struct standing *user = find(all, link.user);
        if (!user)
            continue;
        struct cw_path_in_use use = {
            (uint32_t)(user - all->list.items), peer->key,
            peer->max_power_w *
                cw_level_share(station->spectrum, peer->radios.levels[link.channel])};
        uint32_t own = user->link == CW_NONE ? 0 : station->links.items[user->link].link.epoch;
        user->epoch = CW_MAX(user->epoch, link.epoch);
        if (user->link != CW_NONE &&
            (link.epoch != own ? link.epoch < own : peer->key > station->key))
            continue;
        if (!user->is_own ||
            cw_shared_reaches(
                station, use.power_w,
                cw_reported_loss(station->profile, station->profile->users[use.user], peer->key)))
            user->other = use;
    }
}

/* Without steering, a user joins whichever station is loudest. */
static void read_radios(const struct cw_shared_station *station, uint32_t position,
                        struct standing *standing)
{
    const Cw__Shared__Profile__User *user = station->profile->users[position];
    double loudest_w =
        cw_shared_power_w(station, cw_top_level(station->spectrum, station->levels)) *
        cw_loss_gain(user->loss) * (1 + CW_EQUALLY_LOUD);
    for (size_t i = 0; i < user->n_stations; i++) {
        struct cw_emitter other =
            cw_peers_emitter(&station->peers, station->profile->stations[user->stations[i]]);
        if (!other.is_live)
            continue;
        double power_w =
            other.max_power_w *
            cw_level_share(station->spectrum, cw_top_level(station->spectrum, other.levels));
        if (power_w * cw_loss_gain(user->losses[i]) > loudest_w &&
            cw_shared_reaches(station, power_w, user->losses[i])) {
            loudest_w = power_w * cw_loss_gain(user->losses[i]);
            standing->other = (struct cw_path_in_use){position, other.key, power_w};
        }
    }
}

static struct standings survey(const struct cw_shared_station *station)
{
    struct standings all = {0};
    for (size_t i = 0; i < station->profile->n_users; i++) {
        const Cw__Shared__Profile__User *user = station->profile->users[i];
        enter(&all,
              (struct standing){cw_id_key(user->id), user->loss, true, true, .link = CW_NONE});
    }
    for (uint32_t i = 0; i < station->links.count; i++) {
        const struct cw_own_link *own = &station->links.items[i];
        if (!find(&all, own->link.user))
            enter(&all, (struct standing){own->link.user, .loss = own->loss});
        find(&all, own->link.user)->link = i;
        find(&all, own->link.user)->epoch = own->link.epoch;
    }
    for (size_t i = 0; i < station->peers.live.count; i++)
        read_lists(station, station->peers.live.items[i], &all);
    for (size_t i = 0; i < station->peers.live.count; i++)
        read_links(station, station->peers.live.items[i], &all);
    for (uint32_t i = 0; !cw_air_is_steered(station->spectrum) && i < all.list.count; i++)
        read_radios(station, i, &all.list.items[i]);
    return all;
}

/* How long the records of one handover may take to arrive. */
static cw_time grace(const struct cw_shared_station *station)
{
    return station->setting.mesh->pace.heartbeat / 4;
}

static void end_links(struct cw_shared_station *station, struct standings *all, cw_time now,
                      cw_time *deadline)
{
    size_t kept = 0;
    for (size_t i = 0; i < station->links.count; i++) {
        struct cw_own_link own = station->links.items[i];
        struct standing *user = find(all, own.link.user);
        own.loss = user->loss;
        own.ends_at = user->is_listed ? CW_NEVER : CW_MIN(own.ends_at, now + grace(station));
        user->link = CW_NONE;
        if (user->other.power_w > 0 || now >= own.ends_at ||
            !level_reaches(station, station->levels[own.link.channel], own.loss))
            continue;
        cw_time_lower(deadline, own.ends_at);
        user->link = (uint32_t)kept;
        station->links.items[kept++] = own;
    }
    station->links.count = kept;
}

static void count_loads(const struct cw_shared_station *station, uint32_t loads[CW_MAX_CHANNELS])
{
    memset(loads, 0, station->spectrum->channels * sizeof *loads);
    for (size_t i = 0; i < station->links.count; i++)
        loads[station->links.items[i].link.channel]++;
}

/* Where it spreads its users, the emptiest channel that may reach this one. Otherwise the one that
 * disturbs the plan least: a radio as it is, a radio raised, or else a new radio. */
static uint32_t choose_channel(struct cw_shared_station *station, uint32_t loss, bool spreads)
{
    uint32_t loads[CW_MAX_CHANNELS], best = CW_NONE;
    double least = INFINITY;
    count_loads(station, loads);
    for (uint32_t channel = 0; channel < station->spectrum->channels; channel++) {
        uint32_t level = station->levels[channel], ceiling = station->profile->ceilings[channel];
        if (!level_reaches(station, ceiling, loss))
            continue;
        uint32_t upset = spreads || level_reaches(station, level, loss) ? 0 : level > 0 ? 1 : 2;
        double rank = ((double)upset * CW_MAX_STEERED + loads[channel]) * 2 * CW_MAX_POWER_LEVELS -
                      ceiling + cw_random_unit(&station->random);
        if (rank < least) {
            least = rank;
            best = channel;
        }
    }
    return best;
}

static void take(struct cw_shared_station *station, struct standing *user, const char *id,
                 bool spreads)
{
    uint32_t channel = choose_channel(station, user->loss, spreads);
    if (station->spectrum->air == CW_AIR_WIFI && station->levels[channel] == 0) {
        memset(station->levels, 0, station->spectrum->channels * sizeof *station->levels);
        for (size_t i = 0; i < station->links.count; i++)
            station->links.items[i].link.channel = channel;
    }
    if (station->levels[channel] == 0)
        station->levels[channel] = (uint16_t)station->profile->ceilings[channel];
    while (!level_reaches(station, station->levels[channel], user->loss))
        station->levels[channel]++;
    if (!cw_air_is_steered(station->spectrum) || station->links.count == CW_MAX_STEERED)
        return;
    user->link = (uint32_t)station->links.count;
    CW_PUSH(station->links, (struct cw_own_link){{user->key, channel, cw_next_epoch(user->epoch)},
                                                 .loss = user->loss,
                                                 .is_unplanned = true,
                                                 .ends_at = CW_NEVER});
    cw_id_copy(station->links.items[user->link].id, id);
}

/* The power that it has, or 0 if it does not serve this user. */
static double serving_power_w(const struct cw_shared_station *station, const struct standing *user)
{
    if (user->link != CW_NONE)
        return cw_shared_power_w(station,
                                 station->levels[station->links.items[user->link].link.channel]);
    double power_w = cw_shared_power_w(station, cw_top_level(station->spectrum, station->levels));
    return !cw_air_is_steered(station->spectrum) && cw_shared_reaches(station, power_w, user->loss)
               ? power_w
               : 0;
}

/* True if any own user is unserved, and could be served. */
static bool take_unserved(struct cw_shared_station *station, struct standings *all, bool takes)
{
    uint32_t algorithm = station->settings->cell_algorithm;
    uint32_t top = cw_shared_station_may_send(station) ? top_ceiling(station) : 0;
    bool spreads = station->spectrum->air == CW_AIR_SCHEDULED &&
                   (algorithm == CW_CELL_FULL_REUSE ||
                    (algorithm == CW_CELL_COOPERATIVE && station->links.count == 0));
    bool has_unserved = false;
    for (size_t i = 0; i < station->profile->n_users; i++) {
        struct standing *user = &all->list.items[i];
        if (!user->is_own || user->other.power_w > 0 || serving_power_w(station, user) > 0 ||
            !level_reaches(station, top, user->loss))
            continue;
        has_unserved = true;
        if (takes)
            take(station, user, station->profile->users[i]->id, spreads);
    }
    return has_unserved;
}

static void note_uses(struct cw_shared_station *station, const struct standings *all)
{
    double most_w = cw_shared_power_w(station, top_ceiling(station));
    station->uses.count = 0;
    for (uint32_t i = 0; i < station->profile->n_users; i++) {
        const struct standing *user = &all->list.items[i];
        struct cw_path_in_use use = user->other;
        if (use.power_w == 0)
            use = (struct cw_path_in_use){i, station->key, serving_power_w(station, user)};
        if (use.power_w == 0 && !cw_shared_reaches(station, most_w, user->loss))
            use.power_w = most_w;
        CW_PUSH(station->uses, use);
    }
}

static void end_idle_radios(struct cw_shared_station *station)
{
    uint32_t loads[CW_MAX_CHANNELS];
    count_loads(station, loads);
    for (uint32_t channel = 0; channel < station->spectrum->channels; channel++)
        if (loads[channel] == 0)
            station->levels[channel] = 0;
}

cw_time cw_service_tend(struct cw_shared_station *station, bool is_urgent, cw_time now,
                        bool *has_taken)
{
    cw_time deadline = CW_NEVER;
    keep_to_allowance(station);
    struct standings all = survey(station);
    end_links(station, &all, now, &deadline);
    bool takes = is_urgent || now >= station->take_at;
    bool has_unserved = take_unserved(station, &all, takes);
    *has_taken = has_unserved && takes;
    station->take_at =
        has_unserved && !takes ? CW_MIN(station->take_at, now + grace(station)) : CW_NEVER;
    if (station->spectrum->air == CW_AIR_SCHEDULED)
        end_idle_radios(station);
    note_uses(station, &all);
    free(all.list.items);
    cw_index_free(&all.position_of_user);
    station->is_changed = true;
    return CW_MIN(deadline, station->take_at);
}

static bool name_from(const Cw__Shared__Profile *profile, struct cw_own_link *own)
{
    for (size_t i = 0; profile && i < profile->n_users; i++) {
        if (cw_id_key(profile->users[i]->id) == own->link.user) {
            cw_id_copy(own->id, profile->users[i]->id);
            return true;
        }
    }
    return false;
}

/* Finds the user's id with whoever lists it. */
static bool name(const struct cw_shared_station *station, struct cw_own_link *own)
{
    bool is_named = name_from(station->profile, own);
    for (size_t i = 0; !is_named && i < station->peers.live.count; i++) {
        const struct cw_cell_peer *peer = station->peers.live.items[i];
        for (size_t k = 0; !is_named && k < peer->users.count; k++) {
            if (peer->users.items[k].key != own->link.user)
                continue;
            CW_SCOPED_ARENA(arena);
            is_named = name_from(cw_peer_profile(&station->peers, peer, &arena), own);
        }
    }
    return is_named;
}

void cw_service_adopt(struct cw_shared_station *station, const struct cw_on_air *radios,
                      uint32_t epoch)
{
    CW_SCOPED(cw_index) planned = {0}; /* the channel of each user that has no link yet */
    for (size_t i = 0; i < radios->links.count; i++)
        cw_index_put(&planned, radios->links.items[i].user, radios->links.items[i].channel);
    size_t kept = 0;
    for (size_t i = 0; i < station->links.count; i++) {
        struct cw_own_link own = station->links.items[i];
        uint32_t channel = cw_index_get(&planned, own.link.user);
        if (channel == CW_NONE && !own.is_unplanned)
            continue;
        cw_index_remove(&planned, own.link.user);
        own.link.channel = channel == CW_NONE ? own.link.channel : channel;
        station->links.items[kept++] = own;
    }
    station->links.count = kept;
    for (size_t i = 0; i < radios->links.count && station->links.count < CW_MAX_STEERED; i++) {
        struct cw_own_link own = {radios->links.items[i], .ends_at = CW_NEVER};
        own.link.epoch = epoch;
        if (cw_index_get(&planned, own.link.user) != CW_NONE && name(station, &own))
            CW_PUSH(station->links, own);
        cw_index_remove(&planned, own.link.user);
    }
    for (uint32_t channel = 0; channel < station->spectrum->channels; channel++)
        station->levels[channel] =
            (uint16_t)CW_MIN(radios->levels[channel], station->profile->ceilings[channel]);
}
