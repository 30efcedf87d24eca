#include "node/roles/cell/shared/moves.h"

#include "node/roles/cell/sections.h"
#include "node/roles/cell/shared/search.h"
#include "node/roles/cell/shared/service.h"
#include "solvers/shared_air/coupling.h"

enum {
    MOVES_AT_START = 4, /* times agent.joint_moves */
    TEAM = 24,
    REPAIR_TEAM = 6,
    TEAM_USERS = 1500, /* no more members are added beyond this, so that the plan fits a record */
    OFFERED_RADIOS = 4096,
    REPAIRS_PER_MOVE = 16, /* repairs drift from the best plan, so a whole move follows this many */
    MOST_RESCUES = 2,
    DROWNED_RATIO = 5,

    /* In heartbeats. */
    SETTLING = 2,
    REPAIR_PAUSE = 1,
    RESTART = 4,
};

static cw_time heartbeats(const struct cw_moves *moves, int count)
{
    return count * moves->station->setting.mesh->pace.heartbeat;
}

static uint32_t owed_at_start(const struct cw_moves *moves)
{
    const struct cw_cell_settings *settings = moves->station->settings;
    return settings->cell_algorithm == CW_CELL_COOPERATIVE ? MOVES_AT_START * settings->joint_moves
                                                           : 0;
}

static void owe(struct cw_moves *moves, uint32_t count)
{
    moves->owed = CW_MAX(moves->owed, CW_MIN(count, owed_at_start(moves)));
    moves->station->setting.mesh->revision++;
}

void cw_moves_notice(struct cw_moves *moves, enum cw_change change, cw_time now)
{
    if (change == CW_CHANGE_RECORD) {
        if (owed_at_start(moves) > 0 && moves->rescues < MOST_RESCUES)
            cw_time_lower(&moves->check_at, now + heartbeats(moves, 1) / 2);
    } else if (change == CW_CHANGE_SMALL) {
        moves->rescues = 0;
        moves->needs_repair = owed_at_start(moves) > 0;
        moves->membership.is_current = false;
        owe(moves, moves->repairs >= REPAIRS_PER_MOVE);
    } else if (change == CW_CHANGE_GONE) {
        moves->review_at = now + heartbeats(moves, RESTART);
    } else if (change == CW_CHANGE_NEIGHBOUR) {
        owe(moves, moves->is_established ? 1 : owed_at_start(moves));
    } else {
        moves->membership.leader = 0;
        cw_claim_withdraw(moves->claim);
        owe(moves, moves->is_established ? 2 : owed_at_start(moves));
    }
}

static void adopt(struct cw_moves *moves, const Cw__Shared__Plan *plan)
{
    struct cw_shared_station *station = moves->station;
    const Cw__Shared__Plan__Share *share = NULL;
    for (size_t i = 0; i < plan->n_shares; i++)
        if (plan->shares[i]->key == station->key)
            share = plan->shares[i];
    moves->membership.leader = 0;
    if (!share)
        return;
    CW_SCOPED(cw_on_air) radios = cw_on_air_new(station->spectrum);
    if (cw_on_air_read(station->spectrum, share->holding, &radios))
        cw_service_adopt(station, &radios, plan->epoch);
    moves->has_adopted = true;
    moves->needs_repair &= !moves->membership.is_current;
    moves->repair_from = moves->now + heartbeats(moves, REPAIR_PAUSE);
    moves->repairs = plan->is_repair ? moves->repairs + 1 : 0;
    if (!plan->is_repair) {
        moves->owed -= moves->owed > 0;
        moves->moved_at = moves->now;
    }
    moves->lot = cw_random_unit(&station->random);
}

void cw_moves_follow(struct cw_moves *moves, cw_time now)
{
    const struct cw_shared_station *station = moves->station;
    const struct cw_cell_peer *leader =
        cw_peers_find_live(&station->peers, moves->membership.leader);
    moves->now = now;
    if (!leader || leader->entry->version.incarnation != moves->membership.incarnation)
        return;
    const struct cw_section *section =
        cw_entry_section(leader->entry, station->setting.first_kind + CW_CELL_JOINT_PLAN);
    CW_SCOPED_ARENA(arena);
    const Cw__Shared__Plan *plan =
        cw_wire_decode(&arena, &cw__shared__plan__descriptor, cw_section_bytes(section));
    if (plan && plan->number == moves->membership.number)
        adopt(moves, plan);
}

static void join(struct cw_moves *moves, const struct cw_entry *leader, uint64_t number)
{
    struct cw_joined_move *membership = &moves->membership;
    if (membership->leader == leader->key && membership->number == number &&
        membership->incarnation == leader->version.incarnation)
        return;
    *membership = (struct cw_joined_move){leader->key, leader->version.incarnation, number, true};
    for (size_t i = 0; i < moves->station->links.count; i++)
        moves->station->links.items[i].is_unplanned = false;
}

static enum cw_relation relation(void *context, const struct cw_entry *entry)
{
    const struct cw_moves *moves = context;
    return cw_peer_is_understood(cw_peers_of_entry(&moves->station->peers, entry)) ? CW_RIVAL
                                                                                   : CW_UNRELATED;
}

static bool wants_repair(const struct cw_moves *moves)
{
    return moves->needs_repair && moves->now >= moves->repair_from;
}

static struct cw_intent plan(void *context)
{
    const struct cw_moves *moves = context;
    if (!cw_shared_station_may_send(moves->station) || (moves->owed == 0 && !wants_repair(moves)))
        return (struct cw_intent){0};
    return (struct cw_intent){moves->owed + 0.1 + 0.8 * moves->lot, true};
}

/* A station at the edge of the scope would be planned with no regard for the users beyond it. */
static bool has_neighbours_in_scope(const struct cw_peers *peers, const struct cw_cell_peer *peer)
{
    const struct cw_entry *entry = peer->entry;
    for (size_t i = 0; i < entry->edges.count; i++)
        if (entry->edges.items[i].state == CW_LINK_UP &&
            entry->edges.items[i].to != peers->mesh->tli.self &&
            !cw_peers_of_entry(peers, entry->edges.items[i].to))
            return false;
    return true;
}

static void choose_team(void *context, cw_entries *asked)
{
    struct cw_moves *moves = context;
    const struct cw_shared_station *station = moves->station;
    CW_SCOPED(cw_local_air) local = cw_local_air_make(station, NULL, 0);
    CW_SCRATCH cw_positions coupled = {0};
    CW_PUSH(coupled, 0);
    for (size_t known = 0; known < coupled.count && coupled.count < 2 * (size_t)TEAM;) {
        known = coupled.count;
        cw_air_add_coupled(&local.air, &coupled, local.air.stations.count);
    }
    moves->leads_repair = moves->owed == 0;
    moves->team.count = 0;
    size_t users = station->profile->n_users, size = moves->leads_repair ? REPAIR_TEAM : TEAM;
    for (size_t i = 1; i < coupled.count && 1 + asked->count < size; i++) {
        if (coupled.items[i] >= local.live_count)
            continue;
        const struct cw_cell_peer *peer = station->peers.live.items[coupled.items[i] - 1];
        if (!has_neighbours_in_scope(&station->peers, peer))
            continue;
        users += peer->users.count;
        if (users > TEAM_USERS)
            break;
        CW_PUSH(*asked, (struct cw_entry *)peer->entry);
        CW_PUSH(moves->team, peer->key);
    }
}

static void add_mover(struct cw_shared_search *search, uint64_t key, bool is_established)
{
    uint32_t position = 0;
    while (search->local.station_keys.items[position] != key)
        position++;
    CW_PUSH(search->movers, position);
    if (!is_established && !search->is_repair)
        CW_PUSH(search->newcomers, position);
}

static uint32_t own_station(const struct cw_local_air *local, uint32_t user)
{
    return local->air.users.items[user].stations.items->to;
}

/* The users that get far less than is usual around them. A leader does not see the users beyond its
 * scope, so it can cause that. */
static cw_positions find_drowned(const struct cw_local_air *local)
{
    cw_positions drowned = {0};
    CW_SCRATCH double *rates_bps = cw_alloc(local->air.users.count, sizeof *rates_bps);
    cw_air_rates(&local->air, &local->plan, rates_bps, NULL);
    double least_bps = cw_air_score_bps(&local->air, rates_bps) / DROWNED_RATIO;
    for (uint32_t user = 0; user < local->air.users.count; user++) {
        double demand_bps = local->air.users.items[user].demand_bps;
        if (local->plan.radios[user] != CW_NONE && rates_bps[user] < least_bps &&
            (demand_bps == 0 || rates_bps[user] < demand_bps / 2))
            CW_PUSH(drowned, user);
    }
    return drowned;
}

static bool is_mover(const struct cw_shared_search *search, uint32_t station)
{
    for (size_t i = 0; i < search->movers.count; i++)
        if (search->movers.items[i] == station)
            return true;
    return false;
}

/* A search leaves a user with its server unless that is a mover, and a distant server may never be
 * in one team with the user's own station. So the movers plan for their drowned users as if those
 * were unserved, and the later link ends the distant one. */
static void recall_drowned(struct cw_shared_search *search)
{
    struct cw_local_air *local = &search->local;
    CW_SCRATCH cw_positions drowned = find_drowned(local);
    for (size_t i = 0; i < drowned.count; i++) {
        uint32_t *radio = &local->plan.radios[drowned.items[i]];
        if (is_mover(search, own_station(local, drowned.items[i])) &&
            !is_mover(search, *radio / search->spectrum.channels))
            *radio = CW_NONE;
    }
}

static struct cw_job *pose(void *context)
{
    struct cw_moves *moves = context;
    struct cw_shared_station *station = moves->station;
    const Cw__Shared__Offer *offers[TEAM];
    uint64_t keys[TEAM];
    size_t count = 0;
    CW_SCOPED_ARENA(arena);
    for (size_t i = 0; i < moves->team.count; i++) {
        const struct cw_cell_peer *peer = cw_peers_find_live(&station->peers, moves->team.items[i]);
        offers[count] = peer ? cw_wire_decode(&arena, &cw__shared__offer__descriptor,
                                              cw_claim_offer(moves->claim, peer->entry))
                             : NULL;
        if (offers[count] && offers[count]->joins)
            keys[count++] = moves->team.items[i];
    }
    struct cw_shared_search *search = cw_shared_search_new(
        station, cw_local_air_make(station, offers, count), moves->leads_repair);
    add_mover(search, station->key, moves->is_established);
    for (size_t i = 0; i < count; i++)
        add_mover(search, keys[i], offers[i]->is_established);
    if (search->is_repair && cw_air_is_steered(station->spectrum))
        recall_drowned(search);
    return &search->job;
}

/* The plan becomes visible together with the end of the claim, which follows in this step. */
static bool lead(void *context, uint64_t number, bool is_joint)
{
    (void)is_joint;
    struct cw_moves *moves = context;
    const struct cw_role_setting *setting = &moves->station->setting;
    join(moves, setting->mesh->tli.self, number);
    struct cw_shared_search *search =
        (struct cw_shared_search *)cw_job_solve(setting->jobs, true, number, pose, moves);
    if (!search) {
        cw_claim_postpone(moves->claim);
        return false;
    }
    CW_SCOPED_ARENA(arena);
    Cw__Shared__Plan outcome = cw_shared_search_plan(search, &arena);
    outcome.number = number;
    cw_tli_publish(&setting->mesh->tli, setting->first_kind + CW_CELL_JOINT_PLAN, &outcome.base);
    adopt(moves, &outcome);
    /* Among stations that keep their plan, more moves would find the same. */
    if (2 * search->newcomers.count < search->movers.count && !moves->is_established)
        moves->owed = CW_MIN(moves->owed, 1);
    search->job.release(&search->job);
    return false;
}

static void tell_of_stations(const struct cw_shared_station *station, Cw__Shared__Offer *offer,
                             struct cw_arena *arena)
{
    const Cw__Shared__Profile *profile = station->profile;
    offer->stations = cw_arena_take(arena, profile->n_stations, sizeof *offer->stations);
    for (size_t i = 0, radios = 0; i < profile->n_stations && radios < OFFERED_RADIOS; i++) {
        struct cw_emitter emitter = cw_peers_emitter(&station->peers, profile->stations[i]);
        if (!emitter.levels)
            continue;
        Cw__Shared__Offer__Station *told = cw_arena_take(arena, 1, sizeof *told);
        cw__shared__offer__station__init(told);
        told->key = emitter.key;
        told->max_power_w = (float)emitter.max_power_w;
        told->radios = cw_on_air_encode(station->spectrum,
                                        &(struct cw_on_air){.levels = emitter.levels}, arena);
        told->is_from_record = emitter.is_live;
        radios += told->radios->n_channels;
        offer->stations[offer->n_stations++] = told;
    }
}

static struct cw_bytes offer(void *context, const struct cw_entry *claimant,
                             const Cw__Wire__Claim *claim, struct cw_arena *arena)
{
    struct cw_moves *moves = context;
    if (owed_at_start(moves) == 0 || !cw_shared_station_may_send(moves->station))
        return (struct cw_bytes){0};
    join(moves, claimant, claim->number);
    Cw__Shared__Offer message = CW__SHARED__OFFER__INIT;
    message.joins = true;
    message.is_established = moves->is_established;
    tell_of_stations(moves->station, &message, arena);
    return cw_wire_encode(arena, &message.base);
}

static const struct cw_claim_methods methods = {.relation = relation,
                                                .plan = plan,
                                                .choose = lead,
                                                .offer = offer,
                                                .choose_asked = choose_team};

void cw_moves_init(struct cw_moves *moves, struct cw_shared_station *station)
{
    const struct cw_role_setting *setting = &station->setting;
    *moves = (struct cw_moves){.station = station,
                               .lot = cw_random_unit(&station->random),
                               .review_at = CW_NEVER,
                               .check_at = CW_NEVER};
    moves->owed = owed_at_start(moves);
    moves->claim = cw_claim_new(setting->mesh, setting->first_kind, &methods, moves, NULL);
    cw_claim_excuse_silent(moves->claim);
}

void cw_moves_free(struct cw_moves *moves)
{
    cw_claim_free(moves->claim);
    free(moves->team.items);
}

static bool has_drowned_user(const struct cw_shared_station *station)
{
    CW_SCOPED(cw_local_air) local = cw_local_air_make(station, NULL, 0);
    CW_SCRATCH cw_positions drowned = find_drowned(&local);
    for (size_t i = 0; i < drowned.count; i++)
        if (own_station(&local, drowned.items[i]) == 0)
            return true;
    return false;
}

static void check_users(struct cw_moves *moves)
{
    moves->check_at = CW_NEVER;
    if (moves->owed > 0 || moves->needs_repair || !cw_shared_station_may_send(moves->station) ||
        !has_drowned_user(moves->station))
        return;
    moves->rescues++;
    moves->needs_repair = true;
    moves->membership.is_current = false;
    moves->repair_from = moves->now;
}

cw_time cw_moves_update(struct cw_moves *moves, cw_time now)
{
    struct cw_shared_station *station = moves->station;
    moves->now = now;
    moves->is_established |=
        moves->owed == 0 && now >= moves->moved_at + heartbeats(moves, SETTLING);
    if (now >= moves->review_at) {
        moves->review_at = CW_NEVER;
        owe(moves, station->peers.gone_count > 0);
    }
    if (now >= moves->check_at)
        check_users(moves);
    if (wants_repair(moves) && moves->repair_from > 0) {
        moves->repair_from = 0;
        station->setting.mesh->revision++;
    }
    cw_time deadline = cw_claim_update(moves->claim, now);
    if (moves->needs_repair && moves->repair_from > now)
        cw_time_lower(&deadline, moves->repair_from);
    cw_time_lower(&deadline, moves->check_at);
    return CW_MIN(deadline, moves->review_at);
}

bool cw_moves_are_over(const struct cw_moves *moves)
{
    return cw_claim_is_settled(moves->claim) && moves->review_at == CW_NEVER &&
           moves->check_at == CW_NEVER &&
           (!moves->needs_repair || cw_claim_is_stuck(moves->claim) ||
            !cw_shared_station_may_send(moves->station));
}
