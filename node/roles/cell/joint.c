#include "node/roles/cell/joint.h"

#include "node/roles/cell/sections.h"
#include "node/roles/cell/solve.h"

#define SHARE_PRIORITY 1e12
#define LEAD_PRIORITY 1e-12
/* Of a channel's width: what a station's part must add to be worth its round of claims. */
#define LEAST_GAIN_SHARE 0.15

enum {
    MAX_ROOM_LEVELS = 16384 /* so that an offer fits in a note */
};

void cw_joint_free(struct cw_joint *joint)
{
    free(joint->share.items);
}

void cw_joint_forget(struct cw_joint *joint)
{
    joint->leader = 0;
    joint->has_share = false;
}

void cw_joint_follow(struct cw_joint *joint, struct cw_station *station)
{
    const struct cw_tli *tli = &station->setting.mesh->tli;
    const struct cw_entry *leader = joint->leader ? cw_tli_find(tli, joint->leader) : NULL;
    const struct cw_section *section =
        leader ? cw_entry_section(leader, station->setting.first_kind + CW_CELL_JOINT_PLAN) : NULL;
    if (!section || section->changed <= joint->asked_at.sequence ||
        leader->version.incarnation != joint->asked_at.incarnation)
        return;
    joint->leader = 0;
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Cell__JointPlan *plan =
        cw_wire_decode(&arena, &cw__cell__joint_plan__descriptor, cw_section_bytes(section));
    for (size_t i = 0;
         plan && plan->number == joint->number && i < CW_MIN(plan->n_keys, plan->n_shares); i++)
        if (plan->keys[i] == tli->self->key)
            joint->has_share =
                cw_holding_read(station->spectrum, &station->cell, plan->shares[i], &joint->share);
    cw_arena_close(&arena);
    if (joint->has_share) {
        cw_station_break_for(station, &joint->share);
        joint->has_share = cw_joint_needs_claim(&station->cell.links, &joint->share) &&
                           cw_joint_share_bid(joint, station) > 0;
        cw_claim_withdraw(station->claim);
    }
}

static bool serves(const cw_links *links, uint32_t user)
{
    for (size_t i = 0; i < links->count; i++)
        if (links->items[i].user == user)
            return true;
    return false;
}

bool cw_joint_take_share(struct cw_joint *joint, struct cw_station *station, cw_links *move)
{
    struct cw_neighbourhood neighbourhood = cw_views_neighbourhood(&station->views);
    const struct cw_cell *cell = &station->cell;
    size_t channels = station->spectrum->channels;
    uint32_t *room = cw_alloc(cell->users.count * channels, sizeof *room);
    cw_move_room(&neighbourhood, NULL, room);
    move->count = 0;
    for (size_t i = 0; i < joint->share.count; i++) {
        struct cw_link link = joint->share.items[i];
        link.level = CW_MIN(link.level, room[link.user * channels + link.channel]);
        if (cw_radio_rate_bps(station->spectrum, cell->users.items[link.user].gain, link.level) >
                0 &&
            !serves(move, link.user))
            CW_PUSH(*move, link);
    }
    free(room);
    joint->has_share = false;
    return cw_move_gain_bps(&neighbourhood, move, 0) > 0;
}

double cw_joint_share_bid(const struct cw_joint *joint, const struct cw_station *station)
{
    return SHARE_PRIORITY *
           cw_cell_throughput_bps(&station->cell, station->spectrum, &joint->share);
}

/* Leaders go in a scrambled order. In the order of ids they would wait in long lines. */
double cw_joint_lead_bid(const struct cw_joint *joint, const struct cw_station *station)
{
    struct cw_random random = {station->setting.mesh->tli.self->key + joint->leads_done};
    if (joint->leads_left == 0 || station->views.rivals.count == 0)
        return 0;
    return LEAD_PRIORITY * (joint->leads_left + cw_random_unit(&random));
}

struct cw_bytes cw_joint_offer(struct cw_joint *joint, struct cw_station *station,
                               const struct cw_entry *leader, const Cw__Wire__Claim *claim,
                               struct cw_arena *arena)
{
    Cw__Cell__Room room = CW__CELL__ROOM__INIT;
    room.n_levels = station->cell.users.count * station->spectrum->channels;
    if (joint->has_share || room.n_levels > MAX_ROOM_LEVELS || cw_claim_is_stuck(station->claim))
        return (struct cw_bytes){0};
    joint->leader = leader->key;
    joint->asked_at = leader->version;
    joint->number = claim->number;
    struct cw_neighbourhood neighbourhood = cw_views_neighbourhood(&station->views);
    bool *is_inside = cw_arena_take(arena, neighbourhood.rival_count, sizeof *is_inside);
    for (size_t i = 0; i < neighbourhood.rival_count; i++) {
        const struct cw_entry *rival = station->views.entries.items[i];
        is_inside[i] = rival == leader;
        for (size_t j = 0; j < claim->n_asked; j++)
            is_inside[i] |= claim->asked[j] == (uint32_t)rival->key;
    }
    room.levels = cw_arena_take(arena, room.n_levels, sizeof *room.levels);
    cw_move_room(&neighbourhood, is_inside, room.levels);
    return cw_wire_encode(arena, &room.base);
}

/* NULL unless the rival has offered a room that fits its cell. */
static const uint32_t *room_of(struct cw_station *station, size_t rival, struct cw_arena *arena)
{
    const struct cw_cell *cell = station->views.rivals.items[rival].cell;
    size_t channels = station->spectrum->channels;
    Cw__Cell__Room *room =
        cw_wire_decode(arena, &cw__cell__room__descriptor,
                       cw_claim_offer(station->claim, station->views.entries.items[rival]));
    if (!room || room->n_levels == 0 || room->n_levels != cell->users.count * channels)
        return NULL;
    for (size_t i = 0; i < room->n_levels; i++)
        room->levels[i] = CW_MIN(room->levels[i], station->spectrum->power_levels);
    return room->levels;
}

static void publish_shares(struct cw_station *station, uint64_t number, const cw_links *shares,
                           struct cw_arena *arena)
{
    const struct cw_views *views = &station->views;
    Cw__Cell__JointPlan plan = CW__CELL__JOINT_PLAN__INIT;
    plan.number = number;
    plan.keys = cw_arena_take(arena, views->rivals.count, sizeof *plan.keys);
    plan.shares = cw_arena_take(arena, views->rivals.count, sizeof *plan.shares);
    for (size_t i = 0; i < views->rivals.count; i++) {
        const cw_links *held = &views->rivals.items[i].cell->links;
        if (cw_joint_needs_claim(held, &shares[i]) || cw_joint_needs_claim(&shares[i], held)) {
            plan.keys[plan.n_keys++] = views->entries.items[i]->key;
            plan.shares[plan.n_shares++] = cw_holding_encode(&shares[i], arena);
        }
    }
    cw_tli_publish(&station->setting.mesh->tli, station->setting.first_kind + CW_CELL_JOINT_PLAN,
                   &plan.base);
}

bool cw_joint_lead(struct cw_joint *joint, struct cw_station *station, uint64_t number,
                   cw_links *move)
{
    struct cw_neighbourhood neighbourhood = cw_views_neighbourhood(&station->views);
    size_t count = neighbourhood.rival_count;
    struct cw_arena arena;
    cw_arena_open(&arena);
    const uint32_t **rooms = cw_arena_take(&arena, count, sizeof *rooms);
    for (size_t i = 0; i < count; i++)
        rooms[i] = room_of(station, i, &arena);
    cw_links *links = cw_alloc(1 + count, sizeof *links);
    struct cw_cell_question question = {
        .request = {&neighbourhood, rooms, cw_random_next(&station->setting.mesh->random),
                    CW_JOINT_EFFORT, LEAST_GAIN_SHARE * station->spectrum->channel_width_hz},
        .claim = number};
    double gain_bps = 0;
    bool is_solved = cw_cell_solve(station, &question, links, &gain_bps), has_gain = gain_bps > 0;
    if (has_gain) {
        cw_links_copy(move, &links[0]);
        publish_shares(station, number, links + 1, &arena);
    }
    for (size_t i = 0; i <= count; i++)
        free(links[i].items);
    free(links);
    cw_arena_close(&arena);
    if (!is_solved) {
        cw_claim_postpone(station->claim);
        return false;
    }
    joint->leads_left -= joint->leads_left > 0;
    joint->leads_done++;
    return has_gain;
}
